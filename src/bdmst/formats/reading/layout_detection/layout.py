"""The result of detection, which says what a table holds and in which columns."""

from collections.abc import Mapping
from typing import NamedTuple


class Layout(NamedTuple):
    """What a table holds, and the role of each column that is used."""

    kind: str
    """One of "points", "edges" and "matrix"."""
    columns: Mapping[str, int] = {}
    """The index of the column for each role. Coordinates after z have the roles "axis 4" and up."""
