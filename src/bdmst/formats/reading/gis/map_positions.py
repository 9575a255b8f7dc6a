"""The choice of whether a map's positions are degrees, for a map that may not say."""

from collections.abc import Iterable, Sequence
from typing import Any

from bdmst.formats.reading.ambiguity import Alternative, Evidence, decide
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.gis.coordinate_systems import system_of

# No longitude or latitude is greater, even if the two are swapped.
GREATEST_DEGREES = 360


def is_in_degrees(sample: Iterable[Sequence[Any]], declared: str | None, context: Context) -> bool:
    """Tell whether positions like those in `sample` are longitudes and latitudes.

    A known coordinate system decides, and is passed on as the option `crs`. A map that declares
    none is in degrees, as GeoJSON requires, unless its numbers are too great. One that declares an
    unknown system lies in a plane.
    """
    if system := system_of(context, declared):
        context.settle(crs=system.name)
        return system.is_in_degrees
    metric = context.options.metric
    if metric is not None:
        return declared is None or metric.lower() == "haversine"
    fits = [
        all(isinstance(each, int | float) and abs(each) <= GREATEST_DEGREES for each in position)
        for position in sample
    ]
    could_be = 2 * sum(fits) >= len(fits)
    if declared is None and could_be:
        return True
    context.settle(metric="euclidean")
    if declared is None or could_be:
        alternatives = [
            Alternative(False, "a point in the plane", "--metric euclidean", Evidence.GUESS, True),
            Alternative(True, "a place in degrees", "--metric haversine", Evidence.GUESS),
        ]
        decide(
            "without a known coordinate system, each position",
            alternatives[: 1 + could_be],
            context,
        )
    return False
