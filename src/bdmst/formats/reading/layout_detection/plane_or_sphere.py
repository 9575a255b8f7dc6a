"""The choice of metric for positions that may be points in a plane or degrees on the Earth."""

import numpy as np

from bdmst.formats.reading.ambiguity import Alternative, Evidence, decide
from bdmst.formats.reading.context import Context
from bdmst.problem.arrays import Floats

# Points that fill a square from the origin lie about as far from it as from each other. Points that
# lie more than this many times their extent from the origin look like a region on a map.
LEAST_REMOTENESS = 2


def metric_of_numbers(points: Floats, has_names: bool, context: Context) -> str:
    """Return "euclidean" for coordinates not headed as degrees, with a note if they look like them.

    `has_names` says that the table has no header but has a column of text, as a list of towns does.
    """
    alternatives = [_plane(is_default=True)]
    if points.shape[1] == 2 and _looks_like_degrees(points, has_names):
        alternatives.append(_sphere(is_default=False))
    return decide("each position", alternatives, context)


def metric_of_place(points: Floats, is_marked: bool, context: Context) -> str:
    """Return the metric for positions in one cell each, given as latitude and longitude or y and x.

    It is "haversine" if the input marks them as degrees or they lie in the range of degrees, and
    otherwise "euclidean".
    """
    if is_marked:
        return "haversine"
    alternatives = [_plane(is_default=False)]
    if (np.abs(points) <= (90, 360)).all():
        is_clear = _looks_like_degrees(points, has_names=False)
        alternatives = [_sphere(is_default=True), *([] if is_clear else alternatives)]
    return decide("each position", alternatives, context)


def _looks_like_degrees(points: Floats, has_names: bool) -> bool:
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
