"""Conversion to WGS 84, the system of longitudes and latitudes that GPS, GeoJSON and KML use."""

import numpy as np

from bdmst.errors import InputError
from bdmst.formats import gis_extra
from bdmst.problem.arrays import Floats

WGS84 = "EPSG:4326"


def to_wgs84(points: Floats, crs: str) -> Floats:
    """Convert points that begin with the easting or the longitude to longitudes and latitudes."""
    gis_extra.require("converting between coordinate systems")
    import pyproj

    try:
        transformer = pyproj.Transformer.from_crs(crs, WGS84, always_xy=True)
        places = np.column_stack(
            transformer.transform(points[:, 0].tolist(), points[:, 1].tolist())
        )
    except pyproj.exceptions.ProjError:
        raise InputError(f"the coordinate system {crs[:60]} is not tied to the Earth") from None
    for x, y, *_ in points[~np.isfinite(places).all(axis=1)][:1]:
        raise InputError(f"the position {x:g}, {y:g} lies outside the system {crs[:60]}")
    return places
