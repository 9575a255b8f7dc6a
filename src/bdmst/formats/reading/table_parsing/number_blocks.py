"""Conversion of many cells to numbers at once.

The compiled scanner converts ordinary numbers. Only the other cells, such as "1,234.5" or "n/a",
become Python strings, which `number_syntax` interprets.
"""

from collections.abc import Container, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bdmst.errors import InputError
from bdmst.formats.reading.table_parsing.number_syntax import as_number, is_absent, marks_fitting
from bdmst.formats.reading.table_parsing.sheet import MOST_CELLS_AT_ONCE, Sheet, cell
from bdmst.problem.arrays import Floats, Mask

# These must match the enum Kind in _decimal.pxd, which explains them.
BLANK, WHOLE, PLAIN, OTHER = range(4)
MARK_SAMPLE_CELLS = 10_000


class Scan(NamedTuple):
    """The value and the kind (BLANK, WHOLE, PLAIN or OTHER) of each cell of a block."""

    values: Floats
    kinds: NDArray[np.uint8]


class Block:
    """A flat sequence of cells: from each row of a sheet, `counts` cells from column `first` on.

    `counts` is one number, or one for each row. With a `cell_word` such as "weight", a message
    names the cell as well as the row.
    """

    def __init__(self, sheet: Sheet, first: int, counts: ArrayLike, cell_word: str = "") -> None:
        self.sheet, self.first, self._cell_word = sheet, first, cell_word
        self._counts = np.broadcast_to(counts, len(sheet))

    @classmethod
    def whole(cls, sheet: Sheet) -> Self:
        """Return the block of all the sheet's cells, whatever the lengths of its rows."""
        return cls(sheet, 0, sheet.widths)

    @cached_property
    def plain(self) -> Scan:
        """The scan with a point as the decimal mark."""
        return self.scan(".")

    def scan(self, mark: str) -> Scan:
        """Convert the cells with this decimal mark. Those of the kind OTHER or BLANK get 0."""
        first = self.sheet.margin + self.first
        return Scan(*self.sheet.scanner.numbers(self.sheet.starts, first, self._offsets(), mark))

    def texts_where(self, wanted: Mask) -> Iterator[tuple[int, str]]:
        """Yield the index and the text of each cell that `wanted` marks."""
        offsets, cells, start, stop = self._offsets(), [""], 0, 0
        for index in _indices(wanted):
            if index >= stop:
                row = int(offsets.searchsorted(index, "right")) - 1
                start, stop = index, min(offsets[row + 1], index + MOST_CELLS_AT_ONCE)
                cells = self.sheet.cells(row, self.first + index - offsets[row])
            yield index, cell(cells, index - start)

    def location(self, index: int) -> str:
        """Return where a cell stands in the input, such as "line 7" or "line 7, weight 3"."""
        offsets = self._offsets()
        row = int(offsets.searchsorted(index, "right")) - 1
        detail = f", {self._cell_word} {index - offsets[row] + 1}" if self._cell_word else ""
        return self.sheet.location(row) + detail

    def _offsets(self) -> NDArray[np.int64]:
        offsets = np.zeros(len(self.sheet) + 1, dtype=np.int64)
        np.cumsum(self._counts, out=offsets[1:])
        return offsets


def read_numbers(blocks: Sequence[Block], decimal: str | None) -> list[Floats]:
    """Return the numbers of each block, and refuse any cell that is not a number.

    All blocks share one decimal mark, which is detected if `decimal` is None.
    """
    mark = decimal or decimal_mark(blocks)
    return [_parse_block(block, mark, allow_gaps=False)[0] for block in blocks]


def read_with_gaps(
    block: Block, decimal: str | None, unneeded: Container[int] = ()
) -> tuple[Floats, Mask]:
    """Return the block's numbers, and a mask of the cells that are blank or say "no value".

    Other text is refused, except at an `unneeded` index, where it gives NaN.
    """
    return _parse_block(block, decimal or decimal_mark([block]), True, unneeded)


def decimal_mark(blocks: Sequence[Block]) -> str:
    """Detect the decimal mark from the first cell that is a number with only one of the two.

    Without such a cell, the mark is a comma where semicolons separate cells, and otherwise a point.
    If a cell such as "1,234" then holds the other mark, the input is refused as ambiguous.
    """
    is_continental = blocks[0].sheet.separator == ";"
    if not is_continental and all(block.plain.kinds.max(initial=0) < OTHER for block in blocks):
        return "."
    unusual, doubt = "." if is_continental else ",", None
    for block in blocks:
        sample = islice(block.texts_where(block.plain.kinds > WHOLE), MARK_SAMPLE_CELLS)
        for index, text in sample:
            if len(fitting := marks_fitting(text)) == 1:
                return fitting[0]
            if fitting and unusual in text and doubt is None:
                doubt = f"{block.location(index)}: {text!r}"
    if doubt:
        raise InputError(
            f"{doubt} may have a decimal mark or grouped thousands; "
            "give the decimal mark with --decimal . or --decimal ,"
        )
    return "," if is_continental else "."


def _parse_block(
    block: Block, mark: str, allow_gaps: bool, unneeded: Container[int] = ()
) -> tuple[Floats, Mask]:
    values, kinds = block.plain if mark == "." else block.scan(mark)
    gaps = kinds == BLANK
    for index, text in block.texts_where((kinds == OTHER) | (gaps & (not allow_gaps))):
        if allow_gaps and is_absent(text):
            gaps[index] = True
            continue
        try:
            values[index] = as_number(text, mark)
        except ValueError as fault:
            if index not in unneeded:
                raise InputError(f"{block.location(index)}: {fault}") from None
            values[index] = np.nan
    return values, gaps


def _indices(mask: Mask, step: int = 2**16) -> Iterator[int]:
    """Yield the marked indices `step` cells at a time, as callers often need only the first."""
    for start in range(0, len(mask), step):
        yield from (np.flatnonzero(mask[start : start + step]) + start).tolist()
