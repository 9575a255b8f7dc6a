"""The reader of a table whose rows are lines or polygons in well-known text (WKT)."""

import json

import numpy as np

from bdmst.errors import InputError
from bdmst.formats import gis_extra
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.gis.features import read_map
from bdmst.formats.reading.gis.geojson import map_of
from bdmst.formats.reading.instance_building.places import parse_column, shared_system
from bdmst.formats.reading.table_parsing.number_syntax import is_absent
from bdmst.formats.reading.table_parsing.place_syntax import WKT_GEOMETRY
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.problem.instance import Instance


def read_shapes(table: Table, column: int, context: Context) -> Instance:
    """Read the rows as a map's features, whose shapes are in this column."""
    gis_extra.require("reading WKT lines or areas")
    import shapely

    matches = parse_column(
        table,
        column,
        lambda text: WKT_GEOMETRY.fullmatch("POINT EMPTY" if is_absent(text) else text),
        "WKT",
    )
    shapes = shapely.from_wkt([match["shape"] for match in matches], on_invalid="ignore")
    for row in np.flatnonzero(shapely.is_missing(shapes))[:1]:
        raise InputError(f"{table.sheet.location(row)}: its WKT is not a valid line or area")
    shapes[shapely.is_empty(shapes)] = None
    others = {table.heading(at): table.sheet.texts(at) for at in range(table.width) if at != column}
    features = [
        {
            "type": "Feature",
            "geometry": geometry and json.loads(geometry),
            "properties": {heading: cells[row] or None for heading, cells in others.items()},
        }
        for row, geometry in enumerate(shapely.to_geojson(shapes))
    ]
    context.columns["place"] = table.heading(column)
    collection = {"features": features, "crs": shared_system(table, matches)}
    return read_map(map_of(collection, is_converted=True), context)
