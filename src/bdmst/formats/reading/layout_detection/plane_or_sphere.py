"""The choice of metric for positions that may be points in a plane or degrees on the Earth."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bdmst.formats.reading.ambiguity import Alternative, Evidence, decide
from bdmst.formats.reading.context import Context
from bdmst.problem.arrays import Floats

# Points that fill a square from the origin lie about as far from it as from each other. Points that
# lie more than this many times their extent from the origin look like a region on a map.
LEAST_REMOTENESS = 2


def metric_of_numbers(
    points: Floats, has_names: bool, option: Callable[[], str], context: Context
) -> str:
    """Return "euclidean" for coordinates not headed as degrees, with a note if they look like them.

    `has_names` says that the table has no header but has a column of text, as a list of towns does.
    `option` gives the option that reads them as degrees.
    """
    alternatives = [_plane(is_default=True)]
    if points.shape[1] == 2 and looks_like_degrees(points, has_names):
        alternatives.append(replace(_sphere(is_default=False), option=option()))
    return decide("each position", alternatives, context)


def metric_of_place(points: Floats, context: Context) -> str:
    """Return the metric for positions in one cell each, given as latitude and longitude or y and x.

    It is "haversine" if they lie in the range of degrees, and otherwise "euclidean".
    """
    alternatives = [_plane(is_default=False)]
    if fit_degrees(points):
        is_clear = looks_like_degrees(points, has_names=False)
        alternatives = [_sphere(is_default=True), *([] if is_clear else alternatives)]
    return decide("each position", alternatives, context)


def fit_degrees(points: Floats) -> bool:
    """Tell whether the points lie in the range of latitudes and longitudes, in that order."""
    return bool((np.abs(points) <= (90, 360)).all())


def looks_like_degrees(points: Floats, has_names: bool) -> bool:
    """Tell whether the points, in either order, look like named places or a region of the Earth."""
    low, high = (np.array([extreme(axis) for axis in points.T]) for extreme in (np.min, np.max))
    reach = np.maximum(-low, high)
    if reach.min() > 90 or reach.max() > 180 or reach.max() <= 1 or not (points[:100] % 1).any():
        return False
    return has_names or bool(reach.max() > LEAST_REMOTENESS * (high - low).max() > 0)


def _plane(is_default: bool) -> Alternative[str]:
    description = "a point in the plane"
    return Alternative("euclidean", description, "--metric euclidean", Evidence.SHAPE, is_default)


def _sphere(is_default: bool) -> Alternative[str]:
    description = "a place in degrees"
    return Alternative("haversine", description, "--metric haversine", Evidence.SHAPE, is_default)
