"""The layouts that a table's headings, or marks such as 59°N in its cells, support."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, product

from bdmst.formats.reading.ambiguity import Alternative, Evidence
from bdmst.formats.reading.layout_detection.layout import BY_COLUMNS, Layout
from bdmst.formats.reading.table_parsing.headings import (
    hinted_role,
    role_of,
    role_pairs_in,
    subdivision_of,
)
from bdmst.formats.reading.table_parsing.number_syntax import is_number
from bdmst.formats.reading.table_parsing.place_syntax import AXES, as_angle
from bdmst.formats.reading.table_parsing.table import Table

MOST_ALTERNATIVES = 4
POSITION_WORDS = re.compile("coord|pos|loc|geo|gps|point|place|lat|lon|lng|xyz", re.IGNORECASE)


def named_alternatives(table: Table) -> list[Alternative[Layout]]:
    """Return the layouts of points or edges that headings or marks name.

    Exact headings such as x and y are the default. Headings that only hint, such as stop_lat, and
    marks in the cells have the same evidence, so a table with both kinds gets a note.
    """
    exact = list(map(role_of, table.headings))
    hinted = [_plausible_role(table, column) for column in range(len(table.headings))]
    alternatives = list(_from_roles(table, exact, role_pairs_in(exact), is_default=True))
    role_pairs = [
        role_pair for role_pair in role_pairs_in(hinted) if role_pair not in role_pairs_in(exact)
    ]
    if any(alternative.value.kind == "edges" for alternative in alternatives) and "weight" in exact:
        role_pairs = []  # Coordinates beside weighted edges only describe their ends.
    alternatives += _from_roles(table, hinted, role_pairs, is_default=False)
    if not any("lat" in each.value.columns or each.value.kind == "edges" for each in alternatives):
        alternatives += _from_cell_marks(table)
    points = [alternative for alternative in alternatives if alternative.value.kind == "points"]
    if not points or "weight" in exact:
        return alternatives
    # Without a weight, columns such as start and end rarely make edges beside coordinates.
    are_points_sure = any(alternative.is_default for alternative in points)
    edges = [alternative for alternative in alternatives if alternative.value.kind == "edges"]
    if "weight" not in hinted:
        edges = [
            alternative for alternative in edges if alternative.is_default and not are_points_sure
        ]
    return [*points, *(replace(each, is_default=False) for each in edges)]


def _plausible_role(table: Table, column: int) -> str | None:
    """Return the role that a heading hints at, but a coordinate only if its cells can be one."""
    role = hinted_role(table.headings[column])
    if role in ("x", "y") and table.kinds.get(column) != "number":
        return None
    if role in ("lat", "lon"):
        is_part = column > 0 and subdivision_of(table.headings[column])
        is_angle = any(as_angle(text) or is_number(text) for text in table.sampled(column))
        follows_own = hinted_role(table.headings[column - 1]) == role
        return role if is_angle and not (is_part and follows_own) else None
    return role


def _from_roles(
    table: Table, roles: Sequence[str | None], role_pairs: list[tuple[str, str]], is_default: bool
) -> Iterator[Alternative[Layout]]:
    """Yield the choices of columns for each pair of roles, up to `MOST_ALTERNATIVES` of them."""
    for role_pair in role_pairs:
        wanted = (*role_pair, "z") if role_pair[0] == "x" and "z" in roles else role_pair
        choices = [[at for at, role in enumerate(roles) if role == each] for each in wanted]
        is_paired = len(set(map(len, choices))) == 1
        pairs = zip(*choices, strict=True) if is_paired else product(*choices)
        for pair in islice(pairs, MOST_ALTERNATIVES):
            yield _alternative(table, dict(zip(wanted, pair, strict=True)), is_default)


def _from_cell_marks(table: Table) -> Iterator[Alternative[Layout]]:
    """Yield the layouts of columns whose cells show by themselves that they are places."""
    for column, kind in table.kinds.items():
        # Three numbers may as well be a colour or three neighbours, unless the heading says.
        is_position = not table.headings or POSITION_WORDS.search(table.heading(column))
        if kind in ("wkt", "pair") or (kind == "triple" and is_position):
            yield _alternative(table, {"place": column})
    axes = {_axis_of(table, column): column for column in reversed(table.kinds)}
    if "lat" in axes and "lon" in axes:
        yield _alternative(table, {"lat": axes["lat"], "lon": axes["lon"]})


def _axis_of(table: Table, column: int) -> str | None:
    """Return "lat" or "lon" if hemispheres in this column or the next say so, or else None."""
    if table.kinds[column] == "angle":
        axes = {angle.axis for angle in filter(None, map(as_angle, table.sampled(column)))} - {None}
    else:
        axes = {AXES.get(text.upper()) for text in table.sampled(column + 1)}
        if column - 1 in table.kinds:  # After another number, this one may be minutes or seconds.
            return None
    return axes.pop() if len(axes) == 1 else None


def _alternative(
    table: Table, columns: dict[str, int], is_default: bool = False
) -> Alternative[Layout]:
    kind = "edges" if "source" in columns else "points"
    noun = "places" if {"lat", "place"} & set(columns) else kind
    description = f"{noun} in {' and '.join(map(table.heading, columns.values()))}"
    return Alternative(Layout(kind, columns), description, BY_COLUMNS, Evidence.NAMED, is_default)
