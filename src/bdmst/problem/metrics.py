"""The metrics that turn coordinates into edge weights, and their table of names.

Every metric is a non-decreasing function of a norm on embedded coordinates, so a k-d tree finds
nearest neighbours for all of them. `_weights.pxd` computes the distances.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from bdmst.errors import InputError, unknown_name
from bdmst.problem.arrays import Floats

MEAN_EARTH_RADIUS_KM = 6371.0088
TSPLIB_EARTH_RADIUS_KM = 6378.388
TSPLIB_PI = 3.141592
# TSPLIB's ATT distance is the Euclidean one times the square root of 0.1, rounded up. The factor
# is made slightly smaller, so that a rounding error cannot lift a whole distance to the next.
ATT_SCALE = 0.1**0.5 * (1 - 1e-15)


class Norm(IntEnum):
    """The norm that a metric applies to the difference of two points."""

    MAXIMUM = 0
    MANHATTAN = 1
    EUCLIDEAN = 2


class Rounding(IntEnum):
    """How a metric rounds a distance. NEXT_WHOLE adds 1 and then rounds down."""

    UNROUNDED = 0
    NEAREST = 1
    UP = 2
    NEXT_WHOLE = 3


@dataclass(frozen=True)
class Metric:
    """A rule for the distance between two points, as `Instance.metric` holds it.

    Functions that take a metric take its name. Only `name` is public: the other fields and the
    methods are internal.

    Attributes:
        name: "euclidean", "manhattan", "chebyshev", "haversine" (great-circle kilometres), or one
            of TSPLIB's whole-number metrics "tsplib-euc", "tsplib-ceil", "tsplib-att",
            "tsplib-man", "tsplib-max" and "tsplib-geo".
        norm: The norm of the difference of two points. Internal.
        rounding: How the scaled distance is rounded. Internal.
        scale: The factor on the distance, such as the Earth's radius. Internal.
        on_sphere: Whether the points are latitudes and longitudes. Internal.
    """

    name: str
    norm: Norm = Norm.EUCLIDEAN
    rounding: Rounding = Rounding.UNROUNDED
    scale: float = 1.0
    on_sphere: bool = False

    def embed(self, points: Floats) -> Floats:
        """Return the coordinates to which the norm applies: on a sphere, unit vectors."""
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
        """Return a spherical metric's points as latitudes and longitudes in decimal degrees."""
        if self.name != "tsplib-geo":
            return points
        whole = np.trunc(points)  # TSPLIB writes the minutes after the decimal point.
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
    """Return the metric of this name, in either case, or raise `InputError`."""
    if not isinstance(name, str):
        raise InputError(f"the metric must be a name such as 'euclidean', not {name!r}")
    if name.lower() not in METRICS:
        raise unknown_name("metric", name, METRICS)
    return METRICS[name.lower()]
