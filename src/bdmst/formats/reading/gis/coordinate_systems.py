"""Coordinate reference systems, which say whether positions are degrees or lie in a plane.

pyproj knows them all. Without it, only the common systems in degrees are known.
"""

import math
import re
from functools import cache
from typing import NamedTuple

from bdmst.errors import InputError
from bdmst.formats import gis_extra
from bdmst.formats.reading.context import Context
from bdmst.formats.wgs84 import WGS84, to_wgs84
from bdmst.problem.arrays import Floats
from bdmst.problem.metrics import metric_named

# These are in degrees, and within two metres of WGS 84: itself, ETRS89, NAD83, GDA94 and GDA2020.
LIKE_WGS84 = re.compile(r"(.*\W)?(CRS84h?|4326|4258|4269|4283|7844)(/.*)?", re.IGNORECASE)


class System(NamedTuple):
    """A coordinate reference system, by a name that pyproj takes."""

    name: str
    is_geographic: bool
    is_in_degrees: bool = False


class Positions(NamedTuple):
    """The coordinates of points, in the order that their metric takes."""

    points: Floats
    metric: str
    crs: str | None = None
    """Their coordinate system, if it is known and is not WGS 84."""
    is_mirrored: bool = False
    """Whether they lie in a plane, but have the latitude first, unlike a map."""


def system_of(context: Context, declared: str | None = None) -> System | None:
    """Return the user's coordinate system, or else the one that the input `declared`, or None.

    A declared system that cannot be looked up counts as none, and is reported as ignored.
    """
    if (given := context.options.crs) is not None:
        name = f"EPSG:{given}" if str(given).isdecimal() else str(given)
        if (system := _look_up(name)) is None:
            gis_extra.require(f"the coordinate system {name}")
            raise InputError(f"unknown coordinate system {name[:60]!r}; give one like EPSG:25832")
        return system
    if declared is None:
        return None
    if (system := _look_up(declared)) is None:
        cause = "unknown" if gis_extra.is_installed() else "known only with bdmst[gis]"
        context.ignore([f"the coordinate system {declared[:60]} ({cause})"])
    return system


@cache
def _look_up(name: str) -> System | None:
    if LIKE_WGS84.fullmatch(name) and not re.search(r"[\[=]", name):
        return System(WGS84, is_geographic=True, is_in_degrees=True)
    if not gis_extra.is_installed():
        return None
    import pyproj

    try:
        crs = pyproj.CRS.from_user_input(name)
    except pyproj.exceptions.CRSError:
        return None
    if crs.is_geocentric or len(crs.axis_info) < 2:
        return None
    is_in_degrees = math.isclose(crs.axis_info[0].unit_conversion_factor, math.radians(1))
    return System(name, crs.is_geographic, crs.is_geographic and is_in_degrees)


def in_system(points: Floats, system: System, metric: str | None) -> Positions:
    """Return the positions of points that begin with the easting or the longitude.

    The default metric is the great circle in a geographic system, and otherwise the Euclidean
    distance in the system's own unit.
    """
    metric = metric or ("haversine" if system.is_geographic else "euclidean")
    is_on_sphere = metric_named(metric).on_sphere
    if system.is_in_degrees:
        is_kept = is_on_sphere and system.name != WGS84
        return Positions(
            points[:, 1::-1], metric, system.name if is_kept else None, not is_on_sphere
        )
    if is_on_sphere:
        return Positions(to_wgs84(points, system.name)[:, ::-1], metric)
    return Positions(points, metric, system.name)
