"""The choice of whether a map's positions are degrees, for a map that may not say."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bdmst.formats.reading.ambiguity import Alternative, Evidence, decide
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.gis.coordinate_systems import system_of
from bdmst.formats.reading.gis.geojson import Map
from bdmst.formats.reading.layout_detection.plane_or_sphere import metric_of_place
from bdmst.problem.arrays import Floats

# No longitude or latitude is greater, even if the two are swapped.
GREATEST_DEGREES = 360
SAMPLE_POSITIONS = 1000


def is_in_degrees(positions: Sequence[Any] | Floats, source: Map, context: Context) -> bool:
    """Tell whether these positions of the map `source` are longitudes and latitudes.

    A known coordinate system decides, and is passed on as the option `crs`. Otherwise the metric
    does, and is passed on if it had to be guessed.
    """
    if system := system_of(context, source.declared_system):
        context.settle(crs=system.name)
        return system.is_in_degrees
    if context.options.metric is None:
        sample = [each[:2] for each in positions[:SAMPLE_POSITIONS] if _is_position(each)]
        context.settle(metric=_guess_metric(np.reshape(sample, (-1, 2)), source, context))
    return str(context.options.metric).lower() == "haversine"


def _is_position(values: Sequence[Any]) -> bool:
    return len(values) > 1 and all(
        isinstance(each, float | int) and abs(each) < 1e300 for each in values[:2]
    )


def _guess_metric(sample: Floats, source: Map, context: Context) -> str:
    """Guess by the numbers. GeoJSON is in degrees by its standard, unless it says otherwise."""
    if not source.is_geojson and source.declared_system is None and len(sample):
        return metric_of_place(sample[:, ::-1], context)
    could_be_degrees = 2 * (np.abs(sample) <= GREATEST_DEGREES).all(axis=1).sum() >= len(sample)
    if could_be_degrees == (source.declared_system is None):
        return "haversine" if could_be_degrees else "euclidean"
    plane = Alternative(
        "euclidean", "a point in the plane", "--metric euclidean", Evidence.GUESS, True
    )
    sphere = Alternative("haversine", "a place in degrees", "--metric haversine", Evidence.GUESS)
    alternatives = [plane, sphere] if could_be_degrees else [plane]
    return decide("without a known coordinate system, each position", alternatives, context)
