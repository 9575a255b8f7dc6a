"""What a column's heading says about its role."""

import re
from collections.abc import Sequence

from bdmst.errors import InputError

SYNONYMS = {
    "x": "x easting east",
    "y": "y northing north",
    "z": "z",
    "lat": "lat latitude",
    "lon": "lon lng long longitude",
    "source": "source from src u tail origin node1 nodea start i",
    "target": "target to dst dest v head destination node2 nodeb end j",
    "weight": "weight cost distance dist length w km",
    "name": "name label id node site city point",
}
ROLE_OF_WORD = {word: role for role, words in SYNONYMS.items() for word in words.split()}
SHAPES = (("x", "y"), ("lat", "lon"), ("source", "target"))
UNIT = re.compile(r"[(\[].*[)\]]")
FILLER = re.compile(r"coord(inate)?s?|pos(ition)?|deg(rees)?|[^a-z0-9]")


def role_of(heading: str) -> str | None:
    return ROLE_OF_WORD.get(FILLER.sub("", UNIT.sub("", heading.lower())))


def shapes_in(roles: Sequence[str | None]) -> list[tuple[str, str]]:
    return [shape for shape in SHAPES if set(shape) <= set(roles)]


def columns_by_heading(headings: Sequence[str]) -> dict[str, int]:
    """The column of each role but the name; empty if the headings name no pair of columns."""
    roles = [role_of(heading) for heading in headings]
    shapes = shapes_in(roles)
    if not shapes:
        return {}
    if len(shapes) > 1:
        shapes = [shape for shape in shapes if shape != SHAPES[2] or "weight" in roles]
    if len(shapes) > 1:
        both = " and ".join("/".join(shape) for shape in shapes)
        first, second = shapes[0]
        raise InputError(
            f"it has columns for both {both}; choose, as in --columns "
            f"{first}={headings[roles.index(first)]},{second}={headings[roles.index(second)]}"
        )
    wanted = {*shapes[0], {"x": "z", "source": "weight"}.get(shapes[0][0])}
    columns: dict[str, int] = {}
    for column, role in enumerate(roles):
        if role is not None and role in wanted and columns.setdefault(role, column) != column:
            raise InputError(
                f"both {headings[columns[role]]!r} and {headings[column]!r} could be the {role}; "
                "choose with --columns"
            )
    return columns


def find_column(column: str, headings: Sequence[str], width: int) -> int:
    """A column given by its heading or by its number, counted from 1."""
    folded = [heading.casefold() for heading in headings]
    if column.casefold() in folded:
        return folded.index(column.casefold())
    if column.isascii() and column.isdigit() and len(column) < 9 and 1 <= int(column) <= width:
        return int(column) - 1
    known = ", ".join(headings) or f"1 to {width}"
    raise InputError(f"there is no column {column!r}; the columns are {known}")
