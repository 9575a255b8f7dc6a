"""A table of data under its headings, and the kind of cells that each column holds."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.table_parsing.number_blocks import PLAIN, WHOLE, Block, read_numbers
from bdmst.formats.reading.table_parsing.number_syntax import is_absent, is_number, is_whole
from bdmst.formats.reading.table_parsing.place_syntax import (
    WKT_GEOMETRY,
    WKT_POINT,
    as_pair,
    as_triple,
    is_marked_angle,
)
from bdmst.formats.reading.table_parsing.sheet import Sheet, cell
from bdmst.problem.arrays import Floats

SAMPLE_ROWS, SAMPLE_CELLS = 200, 20_000
# A column's kind is the first of these whose test at least half of its filled cells pass. So one
# faulty cell is reported as an error, and does not turn the column into names.
KINDS: dict[str, Callable[[str], object]] = {
    "number": is_number,
    "angle": lambda text: is_marked_angle(text) or is_number(text),
    "wkt": WKT_POINT.fullmatch,
    "shape": WKT_GEOMETRY.fullmatch,
    "triple": as_triple,
    "pair": as_pair,
}

Rows = Sequence[Sequence[str]]


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of data with their headings, and the decimal mark if it is known."""

    headings: list[str]
    """The cells of the header, or an empty list if there is none."""
    sheet: Sheet
    decimal: str | None = None
    _blocks: dict[int, Block] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.sheet)

    @cached_property
    def width(self) -> int:
        """The number of columns in the header or in the widest row, whichever is greater."""
        return max(len(self.headings), int(self.sheet.widths.max()))

    @cached_property
    def sample(self) -> Rows:
        """The last rows, from which the kinds of the columns are judged."""
        return last_rows(self.sheet)

    @cached_property
    def kinds(self) -> dict[int, str]:
        """The kind, a key of `KINDS`, of each column that holds numbers or places."""
        return column_kinds(self.sample)

    @property
    def numeric_columns(self) -> list[int]:
        """The columns of the kind "number"."""
        return [column for column, kind in self.kinds.items() if kind == "number"]

    def sampled(self, column: int) -> list[str]:
        """Return the column's cells in the sample, without the blank ones."""
        return [text for row in self.sample if (text := cell(row, column))]

    def heading(self, column: int) -> str:
        """Return the column's heading for a message, or words like "column 3" if it has none."""
        return cell(self.headings, column) or f"column {column + 1}"

    def block(self, column: int) -> Block:
        """Return the column as a block, which is kept so that its scan is reused."""
        return self._blocks.setdefault(column, Block(self.sheet, column, 1))

    def numbers(self, columns: Sequence[int]) -> Floats:
        """Return these columns as an array, and refuse any cell that is not a number."""
        return np.column_stack(read_numbers(list(map(self.block, columns)), self.decimal))

    def whole_numbers(self, column: int) -> Floats | None:
        """Return the column's values if every cell holds digits alone, and otherwise None."""
        if not all(is_whole(cell(row, column)) for row in self.sample):
            return None
        values, kinds = (block := self.block(column)).plain
        is_digits = all(is_whole(text) for _, text in block.texts_where(kinds != WHOLE))
        return values if is_digits else None

    def whole_values(self, column: int) -> Floats | None:
        """Return the column's values if all are whole and from 0 up, even as 1.0e+00."""
        values, kinds = self.block(column).plain
        is_whole = np.isin(kinds, (WHOLE, PLAIN)) & (values >= 0) & (values == np.floor(values))
        return values if is_whole.all() else None

    def counts_rows(self, column: int) -> bool:
        """Tell whether the column runs 0, 1, 2, ... or 1, 2, 3, ... over three or more rows."""
        values = self.whole_numbers(column)
        if values is None or len(values) <= 2:
            return False
        return values[0] in (0, 1) and bool((np.diff(values) == 1).all())

    def check_widths(self, used: Iterable[int] = ()) -> None:
        """Refuse a row with too many cells, or with too few where spaces separate them.

        In either case its other cells may be in the wrong columns, as after an unquoted comma.
        That is ruled out if the columns that are `used` all come before a text with spaces in it.
        """
        widths, usual = self.sheet.widths, self.sheet.usual_width()
        if self.sheet.has_fixed_columns or self._ends_in_free_text(max(used, default=self.width)):
            return
        expected = len(self.headings) or usual
        least = min(usual, expected) if self.sheet.separator is None else 0
        # Without a header, the blank cells at the end of most rows show that there is a column.
        written = 0 if self.headings else self.sheet.usual_written_width()
        for row in np.flatnonzero((widths > expected) | (widths < least)).tolist():
            if self.sheet.written_width(row) != written:
                location = self.sheet.location(row)
                raise InputError(f"{location}: expected {expected} cells, found {widths[row]}")

    def _ends_in_free_text(self, last_used: int) -> bool:
        if self.sheet.separator is not None or not last_used < self.sheet.widths.min():
            return False
        texts = (at for at in range(self.width) if at not in self.kinds)
        return last_used < next(texts, -1)

    def key(self, column: int) -> str:
        """Return what --columns takes for the column: a simple, unique heading, or its number."""
        heading = cell(self.headings, column)
        is_usable = heading.isidentifier() and self.headings.count(heading) == 1
        return heading if is_usable else str(column + 1)


def last_rows(sheet: Sheet) -> Rows:
    """Return a sample of rows from the end of the sheet, away from any title or header."""
    count = SAMPLE_CELLS // max(1, int(sheet.widths[-SAMPLE_ROWS:].max(initial=1)))
    return sheet[-min(max(count, 3), SAMPLE_ROWS) :].rows()


def column_kinds(rows: Rows) -> dict[int, str]:
    """Return the kind, a key of `KINDS`, of each column that holds numbers or places."""
    rows = [row for row in rows if any(map(is_value, row))]
    kinds = {}
    for column in range(max(map(len, rows), default=0)):
        filled = [text for row in rows if not is_absent(text := cell(row, column))]
        for kind, passes in KINDS.items():
            if filled and 2 * sum(map(bool, map(passes, filled))) >= len(filled):
                kinds[column] = kind
                break
    return kinds


def is_value(text: str) -> bool:
    """Tell whether the cell is a number, an angle or a place, rather than other text."""
    return any(passes(text) for passes in KINDS.values())
