"""The grid of cells that every table is read from, before its header is known."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from bdmst.errors import InputError
from bdmst.formats.reading.size_limits import MAX_LINES
from bdmst.formats.reading.table_parsing._scanner import Scanner
from bdmst.problem.arrays import Ints, Mask
from bdmst.problem.validation import check_size

# This exceeds the width of the largest weight matrix that is allowed.
MOST_CELLS_AT_ONCE = 20_000


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows of cells, which stay in the input's bytes until they are asked for.

    For each row, `starts` has its offset in the bytes, `widths` its number of cells and `lines` its
    number in the input. Blank rows and blank cells at the end of a row are left out. Indexing
    selects rows, and gives another sheet.
    """

    scanner: Scanner
    separator: str | None
    """The character between cells, or None for runs of white space."""
    starts: Ints
    widths: Ints
    lines: Ints
    initials: NDArray[np.uint8]
    """The first byte of each row's first cell."""
    margin: int = 0
    """The number of columns on the left that are skipped."""
    row_word: str = "line"
    row_names: Sequence[object] | None = None
    """What messages call each row in place of its number from 1, such as a node's id."""
    has_fixed_columns: bool = False
    """Whether cells cannot slip into another column, as they do after an unquoted comma."""

    @classmethod
    def from_text(cls, data: bytes, separator: str | None) -> Self:
        """Split text from `decoding.as_utf8` at the separator, or at white space for None."""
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
    def from_rows(
        cls,
        rows: Iterable[Sequence[object]],
        row_word: str,
        first_number: int,
        keeps_blank_rows: bool = False,
    ) -> Self:
        """Make a sheet of Python values, in which None is a blank cell.

        Messages call each row a `row_word`, and count the rows from `first_number`. A blank row
        that is kept gets a dash, which means no value, in its first cell.
        """
        kept, numbers = [], []
        for number, row in enumerate(rows, first_number):
            cells = ["" if cell is None else str(cell).strip() for cell in row]
            if (is_filled := any(cells)) or keeps_blank_rows:
                kept.append(_csv_line(cells) if is_filled else "-")
                numbers.append(number)
        sheet = cls.from_text(
            "\n".join(kept).replace("\0", " ").encode(errors="replace") + b"\n", ","
        )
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
        """Return the sheet without these rows. If there are none, nothing is copied."""
        return self[np.delete(np.arange(len(self)), rows)] if len(rows) else self

    def without_first_column(self) -> Self:
        """Return the sheet that begins one column further to the right."""
        return replace(self, margin=self.margin + 1, widths=self.widths - 1)

    def cells(self, row: int, first: int = 0) -> list[str]:
        """Return a row's cells from column `first` on, but at most `MOST_CELLS_AT_ONCE`."""
        count = min(int(self.widths[row]) - first, MOST_CELLS_AT_ONCE)
        return self.scanner.cells(self.starts[row], self.margin + first, count)

    def rows(self) -> list[list[str]]:
        """Return the cells of every row. This is slow for a large sheet."""
        return [self.cells(row) for row in range(len(self))]

    def texts(self, column: int) -> list[str]:
        """Return one column's cell in every row."""
        return self.scanner.texts(self.starts, self.margin + column)

    def line(self, row: int) -> str:
        """Return the row's first line as it stands in the text."""
        return self.scanner.line_at(self.starts[row])

    def location(self, row: int) -> str:
        """Return where the row stands in the input, such as "line 7"."""
        number = self.lines[row]
        return f"{self.row_word} {repr(self.row_names[number - 1]) if self.row_names else number}"

    def usual_width(self) -> int:
        """Return the most common number of cells in a row."""
        return int(np.bincount(self.widths).argmax() if np.ptp(self.widths) else self.widths[0])

    def usual_written_width(self) -> int:
        """Return the `written_width` of a row that has the most common number of cells."""
        return self.written_width(int(np.argmax(self.widths == self.usual_width())))

    def written_width(self, row: int) -> int:
        """Return the number of a row's cells together with the blank ones at its end."""
        if self.separator is None:
            return int(self.widths[row])
        line = self.line(row)
        ending = line[len(line.rstrip(f"{self.separator} ")) :]
        return int(self.widths[row]) + ending.count(self.separator)

    def starting_with(self, initials: str) -> Mask:
        """Mark the rows whose first cell begins with one of these characters, by its first byte."""
        wanted = np.zeros(256, dtype=bool)
        wanted[list(initials.encode())] = True
        return wanted.take(self.initials)


def _csv_line(cells: list[str]) -> str:
    """Join cells by commas. Most rows need no quotes, and then this is far quicker than `csv`."""
    line = ",".join(cells)
    if line.count(",") < len(cells) and '"' not in line and "\n" not in line:
        return line
    return ",".join('"' + text.replace('"', '""') + '"' if text else "" for text in cells)


def cell(row: Sequence[str], column: int) -> str:
    """Return the row's cell in this column, or a blank one beyond the row's end."""
    return row[column] if column < len(row) else ""
