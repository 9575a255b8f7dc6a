"""Rows of cells. They stay in the file's bytes until they are asked for."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from bdmst.errors import InputError
from bdmst.formats.reading.size_limits import MAX_LINES
from bdmst.formats.reading.table_parsing._scanner import Scanner
from bdmst.problem.arrays import Ints
from bdmst.problem.validation import check_size

# Enough for any row of a weight matrix.
MOST_CELLS_AT_ONCE = 20_000

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Sheet:
    """No row is blank or ends in a blank cell."""

    scanner: Scanner
    separator: str | None
    """None for runs of white space."""
    starts: Ints
    widths: Ints
    lines: Ints
    initials: NDArray[np.uint8]
    """The first byte of each row's first cell."""
    margin: int = 0
    """Columns on the left that do not count."""
    row_word: str = "line"

    @classmethod
    def from_text(cls, data: bytes, separator: str | None) -> Self:
        """`data` is as `text.as_utf8` gives it."""
        scanner = Scanner(data, separator)
        most = scanner.count_lines()
        check_size(most - 1, MAX_LINES, "lines")
        arrays, open_quote = scanner.rows(most)
        if arrays is None:
            raise InputError(f"line {open_quote}: a quote is never closed")
        if not len(arrays[0]):
            raise InputError("it holds no data")
        starts, widths, lines, initials = arrays
        return cls(scanner, separator, starts, widths, lines, initials)

    @classmethod
    def from_rows(cls, rows: Iterable[Sequence[object]], row_word: str, first_number: int) -> Self:
        """For cells that come from something other than text. None is a blank cell."""
        text = io.StringIO()
        writer, numbers = csv.writer(text, lineterminator="\n"), []
        for number, row in enumerate(rows, first_number):
            cells = ["" if cell is None else str(cell).strip() for cell in row]
            if any(cells):
                writer.writerow(cells)
                numbers.append(number)
        sheet = cls.from_text(text.getvalue().replace("\0", " ").encode(errors="replace"), ",")
        return replace(sheet, lines=np.array(numbers, dtype=np.int32), row_word=row_word)

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, rows: slice | NDArray[Any]) -> Self:
        return replace(
            self,
            starts=self.starts[rows],
            widths=self.widths[rows],
            lines=self.lines[rows],
            initials=self.initials[rows],
        )

    def without(self, rows: Sequence[int]) -> Self:
        """Itself if there are none, so that a clean file's rows are never copied."""
        return self[np.delete(np.arange(len(self)), rows)] if len(rows) else self

    def without_first_column(self) -> Self:
        """Without the first column."""
        return replace(self, margin=self.margin + 1, widths=self.widths - 1)

    def cells(self, row: int, first: int = 0) -> list[str]:
        """The row from column `first` on, up to MOST_CELLS_AT_ONCE."""
        count = min(int(self.widths[row]) - first, MOST_CELLS_AT_ONCE)
        return self.scanner.cells(self.starts[row], self.margin + first, count)

    def rows(self) -> list[list[str]]:
        """All cells: for a few rows only."""
        return [self.cells(row) for row in range(len(self))]

    def texts(self, column: int) -> list[str]:
        """One column's cells."""
        return self.scanner.texts(self.starts, self.margin + column)

    def line(self, row: int) -> str:
        """The row as it stands in the file."""
        return self.scanner.line_at(self.starts[row])

    def location(self, row: int) -> str:
        """Such as "line 7"."""
        return f"{self.row_word} {self.lines[row]}"

    def starting_with(self, initials: str) -> Mask:
        """Which rows begin with one of these characters, judged by their first byte."""
        wanted = np.zeros(256, dtype=bool)
        wanted[list(initials.encode())] = True
        return wanted.take(self.initials)


def cell(row: Sequence[str], column: int) -> str:
    """Blank beyond the row's end."""
    return row[column] if column < len(row) else ""
