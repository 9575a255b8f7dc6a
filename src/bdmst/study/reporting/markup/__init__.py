"""Pages of tables, with a module for each markup language."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby


@dataclass(frozen=True)
class FormattedTable:
    """A table whose cells are plain text, not yet escaped for any markup language."""

    title: str
    groups: Sequence[str]
    """The heading above each column's own, which neighbours share. It may be empty."""
    headings: Sequence[str]
    is_text: Sequence[bool]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str]

    def spans(self) -> list[tuple[str, int]]:
        """Return each group's heading and number of columns, or nothing if there is no group."""
        spans = [(group, len(list(columns))) for group, columns in groupby(self.groups)]
        return spans if any(self.groups) else []
