"""Distances between points.

Every metric is a non-decreasing function of a norm on embedded coordinates, so one k-d tree finds
nearest neighbours for all of them.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from bdmst.errors import InputError, unknown_name
from bdmst.problem.arrays import Floats

MEAN_EARTH_RADIUS_KM = 6371.0088
TSPLIB_EARTH_RADIUS_KM = 6378.388
TSPLIB_PI = 3.141592
# A hair less than the root of 0.1, so that a whole distance is not rounded up to the next.
ATT_SCALE = 0.1**0.5 * (1 - 1e-15)


class Norm(IntEnum):
    MAXIMUM = 0
    MANHATTAN = 1
    EUCLIDEAN = 2


class Rounding(IntEnum):
    UNROUNDED = 0
    NEAREST = 1
    UP = 2
    NEXT_WHOLE = 3


@dataclass(frozen=True)
class Metric:
    name: str
    norm: Norm = Norm.EUCLIDEAN
    rounding: Rounding = Rounding.UNROUNDED
    scale: float = 1.0
    on_sphere: bool = False

    def embed(self, points: Floats) -> Floats:
        """The coordinates that the norm applies to: unit vectors for latitude and longitude."""
        if not self.on_sphere:
            return points
        if points.shape[1] != 2:
            raise InputError(
                f"the metric {self.name} needs latitude and longitude, "
                f"not {points.shape[1]} coordinates"
            )
        latitude, longitude = self._radians(points).T
        ring = np.cos(latitude)
        return np.column_stack(
            [ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)]
        )

    def degrees(self, points: Floats) -> Floats:
        """Latitudes and longitudes in decimal degrees, for a metric on the sphere."""
        if self.name != "tsplib-geo":
            return points
        whole = np.trunc(points)  # TSPLIB writes degrees.minutes
        return whole + 5 * (points - whole) / 3

    def _radians(self, points: Floats) -> Floats:
        if self.name != "tsplib-geo":
            return np.radians(points)
        return TSPLIB_PI * self.degrees(points) / 180


METRICS = {
    metric.name: metric
    for metric in (
        Metric("euclidean"),
        Metric("manhattan", Norm.MANHATTAN),
        Metric("chebyshev", Norm.MAXIMUM),
        Metric("haversine", scale=MEAN_EARTH_RADIUS_KM, on_sphere=True),
        Metric("tsplib-euc", rounding=Rounding.NEAREST),
        Metric("tsplib-ceil", rounding=Rounding.UP),
        Metric("tsplib-att", rounding=Rounding.UP, scale=ATT_SCALE),
        Metric("tsplib-man", Norm.MANHATTAN, Rounding.NEAREST),
        Metric("tsplib-max", Norm.MAXIMUM, Rounding.NEAREST),
        Metric(
            "tsplib-geo", rounding=Rounding.NEXT_WHOLE, scale=TSPLIB_EARTH_RADIUS_KM, on_sphere=True
        ),
    )
}


def metric_named(name: str) -> Metric:
    if name.lower() not in METRICS:
        raise unknown_name("metric", name, METRICS)
    return METRICS[name.lower()]
