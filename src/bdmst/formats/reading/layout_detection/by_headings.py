"""The readings that a table's headings, or marks in its cells, support."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, product

from bdmst.formats.reading.ambiguity import Evidence, Reading
from bdmst.formats.reading.layout_detection.layout import Layout
from bdmst.formats.reading.table_parsing.headings import (
    hinted_role,
    role_of,
    shapes_in,
    subdivision_of,
)
from bdmst.formats.reading.table_parsing.place_syntax import AXES, as_angle
from bdmst.formats.reading.table_parsing.table import Table

MOST_ALTERNATIVES = 4


def named_readings(table: Table) -> list[Reading[Layout]]:
    """Whole headings are the rule. Parts of headings, and marks, compete with them as equals."""
    exact = list(map(role_of, table.headings))
    hinted = [_plausible_role(table, column) for column in range(len(table.headings))]
    readings = list(_headed(table, exact, shapes_in(exact), is_customary=True))
    shapes = [shape for shape in shapes_in(hinted) if shape not in shapes_in(exact)]
    if any(reading.value.kind == "edges" for reading in readings) and "weight" in exact:
        shapes = []  # coordinates beside complete edges describe their ends
    readings += _headed(table, hinted, shapes, is_customary=False)
    if not any("lat" in each.value.columns or each.value.kind == "edges" for each in readings):
        readings += _marked(table)
    points = [reading for reading in readings if reading.value.kind == "points"]
    if not points or "weight" in exact:
        return readings
    # Without a weight, columns such as start and end rarely make edges beside coordinates.
    are_points_sure = any(reading.is_customary for reading in points)
    edges = [reading for reading in readings if reading.value.kind == "edges"]
    if "weight" not in hinted:
        edges = [reading for reading in edges if reading.is_customary and not are_points_sure]
    return [*points, *(replace(each, is_customary=False) for each in edges)]


def _plausible_role(table: Table, column: int) -> str | None:
    """A hint at a coordinate counts only above cells that can be one."""
    role = hinted_role(table.headings[column])
    if role in ("x", "y") and table.kinds.get(column) != "number":
        return None
    if role in ("lat", "lon"):
        is_part = column > 0 and subdivision_of(table.headings[column])
        is_angle = any(map(as_angle, table.sampled(column)))
        follows_own = hinted_role(table.headings[column - 1]) == role
        return role if is_angle and not (is_part and follows_own) else None
    return role


def _headed(
    table: Table, roles: Sequence[str | None], shapes: list[tuple[str, str]], is_customary: bool
) -> Iterator[Reading[Layout]]:
    for shape in shapes:
        wanted = (*shape, "z") if shape[0] == "x" and "z" in roles else shape
        choices = [[at for at, role in enumerate(roles) if role == each] for each in wanted]
        is_paired = len(set(map(len, choices))) == 1
        pairs = zip(*choices, strict=True) if is_paired else product(*choices)
        for pair in islice(pairs, MOST_ALTERNATIVES):
            yield _reading(table, dict(zip(wanted, pair, strict=True)), is_customary)


def _marked(table: Table) -> Iterator[Reading[Layout]]:
    """Columns whose cells say by themselves that they are places."""
    for column, kind in table.kinds.items():
        if kind in ("wkt", "pair"):
            yield _reading(table, {"place": column})
    axes = {_axis_of(table, column): column for column in reversed(table.kinds)}
    if "lat" in axes and "lon" in axes:
        yield _reading(table, {"lat": axes["lat"], "lon": axes["lon"]})


def _axis_of(table: Table, column: int) -> str | None:
    """From the hemispheres in the column's cells, or in the next column."""
    if table.kinds[column] == "angle":
        axes = {angle.axis for angle in filter(None, map(as_angle, table.sampled(column)))} - {None}
    else:
        axes = {AXES.get(text.upper()) for text in table.sampled(column + 1)}
        if column - 1 in table.kinds:  # then these would be minutes or seconds
            return None
    return axes.pop() if len(axes) == 1 else None


def _reading(table: Table, columns: dict[str, int], is_customary: bool = False) -> Reading[Layout]:
    kind = "edges" if "source" in columns else "points"
    noun = "places" if {"lat", "place"} & set(columns) else kind
    meaning = f"{noun} in {' and '.join(map(table.heading, columns.values()))}"
    option = table.option(**columns)
    return Reading(Layout(kind, columns), meaning, option, Evidence.NAMED, is_customary)
