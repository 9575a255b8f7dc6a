"""The syntax of places and angles in one cell: WKT, "lat, lon", and degrees with minutes.

WKT is the well-known text of geometry, such as "POINT (10.75 59.91)".
"""

import re
from typing import NamedTuple

from bdmst.formats.reading.table_parsing.number_syntax import is_number

DECIMAL = r"[-+\u2212]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
WKT_POINT = re.compile(
    rf"(?:SRID=(?P<system>[0-9]{{1,9}});)?POINT\s*(?:Z|M|ZM)?\s*"
    rf"\(\s*(?P<x>{DECIMAL})\s+(?P<y>{DECIMAL})(?P<rest>(?:\s+{DECIMAL}){{0,2}})\s*\)",
    re.IGNORECASE,
)
WKT_GEOMETRY = re.compile(
    r"(?:SRID=(?P<system>[0-9]{1,9});)?"
    r"(?P<shape>(?:(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)"
    r"\s*(?:Z|M|ZM)?\s*(?:\(.*\)|EMPTY))",
    re.IGNORECASE,
)
# A position with a height. Whole numbers, as in "1, 2, 3", are more often some other list.
TRIPLE = re.compile(rf"(?=[^,]*\.[^,]*,[^,]*\.)({DECIMAL}), ?({DECIMAL}), ?({DECIMAL})")
PART = r"[0-9]{1,3}(?:[.,][0-9]+)?"
ANGLE = re.compile(
    rf"(?P<before>[NSEW])?\s*(?P<sign>[-+\u2212])?(?P<degrees>{PART})"
    rf"(?:(?:\s*[°ºd:]\s*|[\s-])(?P<minutes>{PART})"
    rf"(?:(?:\s*['\u2032\u2019m:]\s*|[\s-])(?P<seconds>{PART}))?)?"
    r"""\s*(?P<unit>[°º'"\u2032\u2033\u2019\u201d]{0,2}|s(?=\s*[NSEW]))\s*(?P<after>[NSEW])?""",
    re.IGNORECASE,
)
PAIR_BREAK = re.compile(r"\s*[,;/]\s*|\s+")
LONGEST_PLACE = 120
AXES = {"N": "lat", "S": "lat", "E": "lon", "W": "lon"}
NEGATIVE = ("S", "W")


class Angle(NamedTuple):
    """An angle in decimal degrees, which is negative to the south and to the west."""

    degrees: float
    axis: str | None
    """The axis, "lat" or "lon", if the cell gives a hemisphere."""


def as_angle(cell: str) -> Angle | None:
    """Parse an angle such as 59°54'36"N or a plain number, or return None if it is neither."""
    if re.fullmatch(DECIMAL, cell):
        return Angle(_float(cell), None)
    match = ANGLE.fullmatch(cell) if len(cell) < LONGEST_PLACE else None
    if not match or (match["before"] and match["after"]):
        return None
    hemisphere = (match["before"] or match["after"] or "").upper()
    written = [part for part in match.group("degrees", "minutes", "seconds") if part]
    parts = list(map(_float, written))
    is_negative = match["sign"] in ("-", "\u2212")
    if any(part > 60 for part in parts[1:]) or not all(part.isdigit() for part in written[:-1]):
        return None
    if is_negative and hemisphere:
        return None
    size = sum(part / 60**power for power, part in enumerate(parts))
    return Angle(-size if is_negative or hemisphere in NEGATIVE else size, AXES.get(hemisphere))


def is_marked_angle(cell: str) -> bool:
    """Tell whether the cell can only be an angle, unlike the name N12 or the time 12:30."""
    has_mark = re.search(
        r"[°º]|[.,:\s'-][0-9]+\W*[NSEWnsew]$|[0-9]s[NSEW]$|^[NSEW].*[0-9][.,:\s'][0-9]", cell
    )
    return bool(has_mark) and as_angle(cell) is not None


def as_pair(cell: str) -> tuple[Angle, Angle] | None:
    """Parse two angles such as "48.86, 2.35" or "(48°51'N 2°21'E)" in order, or return None."""
    inner = cell.strip("()[] ")
    if len(cell) > LONGEST_PLACE or is_number(cell) or is_marked_angle(cell):
        return None
    for gap in PAIR_BREAK.finditer(inner):
        first, second = as_angle(inner[: gap.start()]), as_angle(inner[gap.end() :])
        if first and second and bool(first.axis) == bool(second.axis):
            is_clear = first.axis != second.axis or "," in gap[0] or re.search(r"[.°]", inner)
            return (first, second) if is_clear else None
    return None


def as_triple(cell: str) -> tuple[float, ...] | None:
    """Parse a position with a height, such as "[2.35, 48.86, 35]", or return None."""
    match = TRIPLE.fullmatch(cell.strip("()[] "))
    return tuple(map(_float, match.groups())) if match else None


def _float(text: str) -> float:
    return float(text.replace(",", ".").replace("\u2212", "-"))
