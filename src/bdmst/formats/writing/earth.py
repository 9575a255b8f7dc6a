"""Coordinates and edges for maps, where longitudes wrap around at the 180th meridian."""

import numpy as np

from bdmst.problem.arrays import Floats
from bdmst.problem.instance import Instance

# Places that leave no wider band empty get the usual map of the world.
NARROWEST_CUT = 90

Line = list[list[float]]


def longitudes_and_latitudes(
    instance: Instance, west: float = -180, points: Floats | None = None
) -> Floats:
    """Return the places in decimal degrees, with longitudes from `west` to `west` + 360.

    The places are the instance's, unless other `points` of the same kind are given.
    """
    assert instance.points is not None and instance.metric is not None
    latitudes, longitudes = instance.metric.degrees(instance.points if points is None else points).T
    is_outside = (longitudes < west) | (longitudes > west + 360)
    wrapped = np.where(is_outside, (longitudes - west) % 360 + west, longitudes)
    return np.column_stack([wrapped, latitudes])


def best_west(instance: Instance) -> float:
    """Choose a map's left edge: the middle of the widest band of longitude that has no place."""
    longitudes = np.sort(longitudes_and_latitudes(instance)[:, 0])
    gaps = np.diff(longitudes, append=longitudes[0] + 360)
    widest = len(gaps) - 1 - int(gaps[::-1].argmax())
    if gaps[widest] < NARROWEST_CUT:
        return -180.0
    middle = float(longitudes[widest] + gaps[widest] / 2)
    return middle - 360 if widest == len(gaps) - 1 else middle


def short_way(first: list[float], second: list[float], west: float = -180) -> list[Line]:
    """Join two places by one line, or by two if the short way crosses the edge of the map."""
    if abs(first[0] - second[0]) <= 180:
        return [[first, second]]
    left, right = sorted([first, second])
    span = left[0] + 360 - right[0]
    latitude = right[1] + (left[1] - right[1]) * ((west + 360 - right[0]) / span if span else 0)
    return [[right, [west + 360, latitude]], [[west, latitude], left]]
