"""Conversion of a column that has a whole position in each cell: WKT, or two or three numbers."""

import re
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.ambiguity import Alternative, Evidence, decide
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.gis.coordinate_systems import Positions, in_system, system_of
from bdmst.formats.reading.layout_detection.choice import columns_option
from bdmst.formats.reading.layout_detection.layout import Layout
from bdmst.formats.reading.layout_detection.plane_or_sphere import (
    fit_degrees,
    looks_like_degrees,
    metric_of_place,
)
from bdmst.formats.reading.table_parsing.headings import words_of
from bdmst.formats.reading.table_parsing.place_syntax import WKT_POINT, as_pair, as_triple
from bdmst.formats.reading.table_parsing.sheet import cell
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.problem.arrays import Floats
from bdmst.problem.metrics import metric_named

ORDERS = {"lat_lon": "latitude, then longitude", "lon_lat": "longitude, then latitude"}
ORDERS_IN_HEADINGS = {"lon_lat": "(lon|lng).*lat", "lat_lon": "lat.*(lon|lng)"}

Value = TypeVar("Value")


def read_places(table: Table, role: str, column: int, context: Context) -> Positions:
    """Return the positions in a column that has one of the `options.PLACE_ROLES`."""
    if table.kinds.get(column) == "wkt":
        return _wkt_points(table, column, context)
    letters = "".join(words_of(cell(table.headings, column)))
    headed = (order for order, pattern in ORDERS_IN_HEADINGS.items() if re.search(pattern, letters))
    numbers, order = _numbers(table, column, next(headed, None) if role == "place" else role)
    metric, system = context.options.metric, system_of(context)
    if order is None and system and not system.is_geographic:
        return in_system(numbers, system, metric)
    if order is None:
        order = "lon_lat" if letters.endswith("xy") else _likely_order(numbers)
        degrees = _latitude_first(numbers, order)
        metric = metric or ("haversine" if system else metric_of_place(degrees, context))
        if not system and metric.lower() != "haversine":
            return Positions(numbers if numbers.shape[1] == 3 else degrees[:, ::-1], metric)
        if context.options.metric is None and not letters.endswith("xy"):
            _note_order(table, column, numbers, order, context)
    context.ignore(["heights"] if numbers.shape[1] == 3 else [])
    return in_degrees(_latitude_first(numbers, order), context)


def in_degrees(degrees: Floats, context: Context) -> Positions:
    """Return latitudes and longitudes as positions, in the user's coordinate system if any."""
    metric, system = context.options.metric, system_of(context)
    if system is None:
        is_mirrored = metric is not None and not metric_named(metric).on_sphere
        return Positions(degrees, metric or "haversine", is_mirrored=is_mirrored)
    if not system.is_geographic:
        raise InputError(f"it has latitudes and longitudes, but the system {system.name} has none")
    return in_system(degrees[:, ::-1], system, metric)


def _numbers(table: Table, column: int, order: str | None) -> tuple[Floats, str | None]:
    """Return each cell's numbers and their order, which hemispheres in the cells override."""
    if table.kinds.get(column) == "triple":
        return np.array(parse_column(table, column, as_triple, "a position with a height")), order
    pairs = parse_column(table, column, as_pair, "a latitude and a longitude")
    order = order or ("lat_lon" if pairs[0][0].axis else None)
    wrong_axis = "lat" if order == "lon_lat" else "lon"
    ordered = [(b, a) if a.axis == wrong_axis else (a, b) for a, b in pairs]
    return np.array([(a.degrees, b.degrees) for a, b in ordered]), order


def _likely_order(numbers: Floats) -> str:
    """Guess the order. People put the latitude first, but GeoJSON and KML, with heights, do not."""
    usual, other = ("lon_lat", "lat_lon") if numbers.shape[1] == 3 else ("lat_lon", "lon_lat")
    if fit_degrees(_latitude_first(numbers, usual)):
        return usual
    return other if looks_like_degrees(numbers[:, :2], has_names=False) else usual


def _latitude_first(numbers: Floats, order: str) -> Floats:
    return numbers[:, :2] if order == "lat_lon" else numbers[:, 1::-1]


def _note_order(table: Table, column: int, numbers: Floats, likely: str, context: Context) -> None:
    alternatives = [
        Alternative(
            order,
            description,
            columns_option(Layout("points", {order: column}), table, context.options),
            Evidence.GUESS,
            is_default=order == likely,
        )
        for order, description in ORDERS.items()
        if order == likely or fit_degrees(_latitude_first(numbers, order))
    ]
    decide(table.heading(column), alternatives, context)


def _wkt_points(table: Table, column: int, context: Context) -> Positions:
    matches = parse_column(table, column, WKT_POINT.fullmatch, "a WKT point")
    context.ignore(["heights"] if any(match["rest"] for match in matches) else [])
    texts = [(match["x"], match["y"]) for match in matches]
    points = np.char.replace(texts, "\u2212", "-").astype(float)
    if system := system_of(context, shared_system(table, matches)):
        return in_system(points, system, context.options.metric)
    metric = context.options.metric or metric_of_place(points[:, ::-1], context)
    return Positions(points[:, ::-1] if metric.lower() == "haversine" else points, metric)


def shared_system(table: Table, matches: list[re.Match[str]]) -> str | None:
    """Return the coordinate system that the cells of WKT name, which must be one for all."""
    codes = [match["system"] if match["system"] != "0" else None for match in matches]
    first = next(filter(None, codes), None)
    for row, code in enumerate(codes):
        if code not in (None, first):
            raise InputError(f"{table.sheet.location(row)}: its SRID is {code}, and not {first}")
    return first and f"EPSG:{first}"


def parse_column(
    table: Table, column: int, parse: Callable[[str], Value | None], what: str
) -> list[Value]:
    """Return `parse` of each cell. If that is None, the error says that the cell is not `what`."""
    values = []
    for row, text in enumerate(table.sheet.texts(column)):
        if (value := parse(text)) is None:
            raise InputError(f"{table.sheet.location(row)}: {text[:40]!r} is not {what}")
        values.append(value)
    return values
