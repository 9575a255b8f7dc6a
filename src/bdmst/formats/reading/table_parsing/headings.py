"""The vocabulary of headings, from which a column's role is recognized.

A role is what a column is used for, such as x, lat, source, weight or name.
"""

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
ROLE_PAIRS = (("x", "y"), ("lat", "lon"), ("source", "target"))
UNIT = re.compile(r"[(\[].*[)\]]")
FILLER = re.compile(r"coord(inate)?s?|pos(ition)?|deg(rees)?|[^a-z0-9]")


# These words suggest a role inside a longer heading, such as stop_lat or FromNodeId. If a heading
# suggests several roles, the one listed first wins.
HINTS = {
    "lat": "lat latitude latitud latitudine breite breitengrad",
    "lon": "lon lng long longitude longitud longitudine länge laenge längengrad",
    "x": "x easting eastings rechtswert",
    "y": "y northing northings hochwert",
    "weight": "weight cost distance dist length len km miles",
    "source": "source from src origin orig start tail init von",
    "target": "target to dst dest destination end head term nach",
    "name": "name label id code no nr number key index idx fid objectid osmid",
}
# These patterns find a role in a heading that cannot be split into words, as INTPTLAT or fromnode.
JOINED = {
    "lat": re.compile(r"(lat|latitude)[0-9]*$|^lat(d|m|s|deg|min|sec)$"),
    "lon": re.compile(r"(lon|long|lng|longitude)[0-9]*$|^long?(d|m|s|deg|min|sec)$"),
    "source": re.compile(r"^(from|source)(node|id)"),
    "target": re.compile(r"^(to|target)(node|id)"),
}
# A last word can mark the ends of an edge, as in city1 and city2, or TownA and TownB.
LAST_WORDS = {"1": "source", "a": "source", "2": "target", "b": "target"}
WORD = re.compile(r"[A-Z]+(?![^\W\d_A-Z])|[A-Z]?[^\W\d_A-Z]+|[0-9]+")
AXIS_WORD = re.compile(r".*(lat(itude)?|lon(g(itude)?)?|lng)|[0-9]+$")
SUBDIVISIONS = (
    ("min", "mins", "minute", "minutes", "m"),
    ("sec", "secs", "second", "seconds", "s"),
)


def role_of(heading: str) -> str | None:
    """Return the role that the whole heading names, ignoring letter case and units, or None."""
    return ROLE_OF_WORD.get(FILLER.sub("", UNIT.sub("", heading.lower())))


def hinted_role(heading: str) -> str | None:
    """Return the role that the heading names or that a part of it suggests, or None.

    A heading with both axes, such as lat_lon, has no role.
    """
    words = words_of(heading)
    hinted = [role for role, hints in HINTS.items() if set(words) & set(hints.split())]
    if {"lat", "lon"} <= set(hinted) or {"x", "y"} <= set(hinted):
        return None
    joined = (role for role, pattern in JOINED.items() if pattern.search("".join(words)))
    paired = LAST_WORDS.get(words[-1]) if len(words) == 2 and len(words[0]) > 2 else None
    return role_of(heading) or next(iter(hinted), None) or next(joined, None) or paired


def is_identifier(heading: str) -> bool:
    """Tell whether the heading marks a name or key, as edge_id does but no_of_lanes does not."""
    words = words_of(heading)
    is_last = bool(words) and words[-1] in HINTS["name"].split()
    return role_of(heading) == "name" or is_last or "id" in words


def words_of(heading: str) -> list[str]:
    """Split the heading into words in lower case, at punctuation, digits and inner capitals."""
    return [word.lower() for word in WORD.findall(heading[:200])]


def subdivision_of(heading: str) -> int:
    """Return 1 for a heading of minutes, such as lat_min, 2 for one of seconds, and otherwise 0."""
    unit = AXIS_WORD.sub("", "".join(words_of(heading)))
    return next((power for power, names in enumerate(SUBDIVISIONS, 1) if unit in names), 0)


def role_pairs_in(roles: Sequence[str | None]) -> list[tuple[str, str]]:
    """Return those of the pairs x and y, lat and lon, source and target that are among `roles`."""
    return [pair for pair in ROLE_PAIRS if set(pair) <= set(roles)]


def suggests_role_pair(headings: Sequence[str]) -> bool:
    """Tell whether the headings name or suggest two coordinates, or the two ends of an edge."""
    return bool(role_pairs_in([hinted_role(heading) for heading in headings]))


def has_headings(cells: Sequence[str], headings: Sequence[str]) -> bool:
    """Tell whether there are some `headings`, and all are among the cells in any letter case."""
    wanted = {heading.strip().casefold() for heading in headings}
    return bool(wanted) and wanted <= {text.casefold() for text in cells}


def find_column(column: str | int, headings: Sequence[str], width: int) -> int:
    """Return the index of a column that is given by its heading or by its number from 1.

    A string of digits is a number only if no heading equals it. A string is also tried without the
    spaces at its ends, because a file's headings have lost theirs.
    """
    known = ", ".join(headings) or f"1 to {width}"
    if not isinstance(column, str):
        if not 1 <= column <= width:
            named = f" ({known})" if headings else ""
            raise InputError(f"there is no column {column}; they count from 1 to {width}{named}")
        return int(column) - 1
    for text in (column, column.strip()):
        for spell in (str, str.casefold):
            if spell(text) in (spelt := list(map(spell, headings))):
                return spelt.index(spell(text))
    if column.isascii() and column.isdigit() and len(column) < 9 and 1 <= int(column) <= width:
        return int(column) - 1
    raise InputError(f"there is no column {column!r}; the columns are {known}")
