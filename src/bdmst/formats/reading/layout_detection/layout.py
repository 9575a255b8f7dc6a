"""What a table holds, and in which columns."""

from collections.abc import Mapping
from typing import NamedTuple


class Layout(NamedTuple):
    kind: str
    """ "points", "edges" or "matrix"."""
    columns: Mapping[str, int] = {}
    """By role. Beside those of --columns there are "axis 4" and up."""
