"""The result of detection, which says what a table holds and in which columns."""

from collections.abc import Mapping
from typing import NamedTuple

BY_COLUMNS = "--columns"
"""The option of a proposed layout that only its columns can choose. `choice` adds them."""


class Layout(NamedTuple):
    """What a table holds, and the role of each column that is used."""

    kind: str
    """One of "points", "edges", "matrix" and "shapes", which are lines or polygons in WKT."""
    columns: Mapping[str, int] = {}
    """The index of the column for each role. Coordinates after z have the roles "axis 4" and up."""
