"""Conversion of a table's position columns to coordinates.

A position may be plain numbers, angles with minutes, seconds and hemispheres in one or several
columns, or a whole place in one cell, which `places` reads.
"""

import re
from functools import partial

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.gis.coordinate_systems import Positions, in_system, system_of
from bdmst.formats.reading.instance_building.places import in_degrees, parse_column, read_places
from bdmst.formats.reading.layout_detection.choice import columns_option
from bdmst.formats.reading.layout_detection.layout import Layout
from bdmst.formats.reading.layout_detection.plane_or_sphere import fit_degrees, metric_of_numbers
from bdmst.formats.reading.options import PLACE_ROLES
from bdmst.formats.reading.table_parsing.headings import hinted_role, subdivision_of, words_of
from bdmst.formats.reading.table_parsing.number_blocks import OTHER
from bdmst.formats.reading.table_parsing.number_syntax import is_number
from bdmst.formats.reading.table_parsing.place_syntax import (
    AXES,
    NEGATIVE,
    as_angle,
)
from bdmst.formats.reading.table_parsing.sheet import cell
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.problem.arrays import Floats

AXIS_NAMES = {"lat": "latitude", "lon": "longitude"}
QUADRANT = re.compile(r"[NS]\W*[EW]")
COMPASS = {"NORTH": "N", "SOUTH": "S", "EAST": "E", "WEST": "W"}


def read_positions(table: Table, columns: dict[str, int], context: Context) -> Positions:
    """Return the coordinates of every row, with their metric and coordinate system.

    Any columns of minutes, seconds or hemispheres that are used are added to `columns`.
    """
    metric = context.options.metric
    for role in set(PLACE_ROLES) & set(columns):
        return read_places(table, role, columns[role], context)
    if "lat" in columns:
        return in_degrees(_latitudes_and_longitudes(table, columns, context), context)
    axes = [at for role, at in columns.items() if role.startswith("axis")]
    axes = [columns[role] for role in "xyz" if role in columns] + axes
    if system := system_of(context):
        return in_system(table.numbers(axes), system, metric)
    is_x_first = hinted_role(cell(table.headings, axes[0])) == "x"
    # On a map, x is the longitude.
    as_degrees = [*axes[1::-1], *axes[2:]] if is_x_first else axes
    if metric:
        return Positions(
            table.numbers(as_degrees if metric.lower() == "haversine" else axes), metric
        )
    points, is_bare = table.numbers(axes), not table.headings and len(table.kinds) < table.width
    option = partial(_option_for_degrees, table, as_degrees, context)
    return Positions(points, metric_of_numbers(points, is_bare, option, context))


def _option_for_degrees(table: Table, columns: list[int], context: Context) -> str:
    """Return the option that reads two columns as degrees, in the order in which they fit."""
    if fit_degrees(table.numbers(columns)):
        return "--metric haversine"
    layout = Layout("points", {"lon": columns[0], "lat": columns[1]})
    return columns_option(layout, table, context.options)


def _latitudes_and_longitudes(table: Table, columns: dict[str, int], context: Context) -> Floats:
    if any(_has_marks(table, columns[axis]) for axis in AXIS_NAMES):
        points = np.column_stack([_angles(table, columns[axis], axis) for axis in AXIS_NAMES])
    else:
        points = table.numbers([columns[axis] for axis in AXIS_NAMES])
    for degrees, axis in zip(points.T, AXIS_NAMES, strict=True):
        _add_subdivisions(table, columns, axis, degrees, context)
        _apply_hemispheres(table, columns, axis, degrees, context)
    for column in set(range(table.width)) - set(columns.values()):
        if (cells := table.sampled(column)) and all(map(QUADRANT.fullmatch, cells)):
            context.note(
                f"{table.heading(column)} was ignored, but may hold hemispheres; "
                "if so, split it into two columns headed NS and EW"
            )
    return points


def _has_marks(table: Table, column: int) -> bool:
    block = table.block(column)
    others = block.texts_where(block.plain.kinds == OTHER)
    return any(not is_number(text) and as_angle(text) for _, text in others)


def _angles(table: Table, column: int, axis: str) -> list[float]:
    def degrees(text: str) -> float | None:
        angle = as_angle(text)
        return angle.degrees if angle and angle.axis in (None, axis) else None

    return parse_column(table, column, degrees, f"a {AXIS_NAMES[axis]}")


def _add_subdivisions(
    table: Table, columns: dict[str, int], axis: str, degrees: Floats, context: Context
) -> None:
    """Add the minutes and seconds from their own columns to whole `degrees`, in place."""
    for power, unit in enumerate(("minutes", "seconds"), 1):
        column = _subdivision_column(table, columns, axis, power)
        if column is None or (power == 1 and (np.modf(degrees)[0] != 0).any()):
            return
        parts = table.numbers([column])[:, 0]
        is_in_range = (parts >= 0) & (parts <= 60)
        if subdivision_of(cell(table.headings, column)) != power:
            if is_in_range.all():
                context.note(
                    f"{table.heading(column)} was ignored, but may hold {unit} of "
                    f"{AXIS_NAMES[axis]}; if so, head it {axis}_{unit}"
                )
            return
        for row in np.flatnonzero(~is_in_range)[:1]:
            raise InputError(f"{table.sheet.location(row)}: {parts[row]:g} {unit} are not 0 to 60")
        degrees += np.copysign(parts / 60**power, degrees)
        columns[f"{axis} {unit}"] = column


def _subdivision_column(table: Table, columns: dict[str, int], axis: str, power: int) -> int | None:
    free = [at for at in table.numeric_columns if at not in columns.values()]
    for at in free:
        heading = cell(table.headings, at)
        if hinted_role(heading) == axis and subdivision_of(heading) == power:
            return at
    beside = columns[axis] + power
    return beside if beside in free and _axes_have_columns_between(columns) else None


def _axes_have_columns_between(columns: dict[str, int]) -> bool:
    """Tell whether each axis has room for its own minutes or hemisphere after it.

    If latitude and longitude are adjacent, a column that follows them belongs to neither.
    """
    return abs(columns["lat"] - columns["lon"]) > 1


def _apply_hemispheres(
    table: Table, columns: dict[str, int], axis: str, degrees: Floats, context: Context
) -> None:
    """Give `degrees` their signs, in place, from a column of N and S, or of E and W.

    That column must stand beside the angle, or have a heading that ties it to the axis.
    """
    own = [at for role, at in columns.items() if role.startswith(axis)]
    for column in range(table.width):
        letters = set(map(_letter, table.sampled(column)))
        if column in columns.values() or {AXES.get(letter) for letter in letters} != {axis}:
            continue
        heading = cell(table.headings, column)
        is_headed = hinted_role(heading) == axis or "".join(words_of(heading)) in ("ns", "ew")
        if is_headed or (
            column in (max(own) + 1, min(own) - 1) and _axes_have_columns_between(columns)
        ):
            signs = parse_column(table, column, lambda text: _sign(text, axis), "a hemisphere")
            for row in np.flatnonzero((degrees < 0) & (np.array(signs) > 0))[:1]:
                raise InputError(
                    f"{table.sheet.location(row)}: the sign and the hemisphere disagree"
                )
            degrees[:] = np.abs(degrees) * signs
            columns[f"{axis} hemisphere"] = column
            return
        if letters & set(NEGATIVE):
            context.note(
                f"{table.heading(column)} was ignored, but may hold hemispheres; "
                f"if so, head it {axis}_hemisphere"
            )


def _letter(text: str) -> str:
    return COMPASS.get(text.upper(), text.upper())


def _sign(text: str, axis: str) -> int | None:
    letter = _letter(text)
    return None if AXES.get(letter) != axis else -1 if letter in NEGATIVE else 1
