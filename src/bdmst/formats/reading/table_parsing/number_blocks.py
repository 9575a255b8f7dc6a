"""Many cells as numbers. Plain ones take the compiled path, and only the others reach Python."""

from collections.abc import Container, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bdmst.errors import InputError
from bdmst.formats.reading.table_parsing.number_syntax import as_number, is_absent, marks_fitting
from bdmst.formats.reading.table_parsing.sheet import MOST_CELLS_AT_ONCE, Mask, Sheet, cell
from bdmst.problem.arrays import Floats

# The kinds of cell in _decimal.pxd.
BLANK, WHOLE, PLAIN, OTHER = range(4)
MARK_SAMPLE_CELLS = 10_000


class Scan(NamedTuple):
    values: Floats
    kinds: NDArray[np.uint8]


class Block:
    """Of each row, `counts` cells from column `first` on, one row after another."""

    def __init__(self, sheet: Sheet, first: int, counts: ArrayLike, cell_word: str = "") -> None:
        self.sheet, self.first, self._cell_word = sheet, first, cell_word
        self._counts = np.broadcast_to(counts, len(sheet))

    @classmethod
    def whole(cls, sheet: Sheet) -> Self:
        """Every cell, however the rows are broken."""
        return cls(sheet, 0, sheet.widths)

    @cached_property
    def plain(self) -> Scan:
        """With a point as the decimal mark."""
        return self.scan(".")

    def scan(self, mark: str) -> Scan:
        """Cells of the kind OTHER or BLANK get the value 0."""
        first = self.sheet.margin + self.first
        return Scan(*self.sheet.scanner.numbers(self.sheet.starts, first, self._offsets(), mark))

    def texts_where(self, wanted: Mask) -> Iterator[tuple[int, str]]:
        """The index and text of each wanted cell."""
        offsets, cells, start, stop = self._offsets(), [""], 0, 0
        for index in _indices(wanted):
            if index >= stop:
                row = int(offsets.searchsorted(index, "right")) - 1
                start, stop = index, min(offsets[row + 1], index + MOST_CELLS_AT_ONCE)
                cells = self.sheet.cells(row, self.first + index - offsets[row])
            yield index, cell(cells, index - start)

    def location(self, index: int) -> str:
        """Where a cell stands, such as "line 7" or "line 7, weight 3"."""
        offsets = self._offsets()
        row = int(offsets.searchsorted(index, "right")) - 1
        detail = f", {self._cell_word} {index - offsets[row] + 1}" if self._cell_word else ""
        return self.sheet.location(row) + detail

    def _offsets(self) -> NDArray[np.int64]:
        offsets = np.zeros(len(self.sheet) + 1, dtype=np.int64)
        np.cumsum(self._counts, out=offsets[1:])
        return offsets


def read_numbers(blocks: Sequence[Block], decimal: str | None) -> list[Floats]:
    """All cells share one decimal mark, and none may be absent."""
    mark = decimal or decimal_mark(blocks)
    return [_parse_block(block, mark, allow_gaps=False)[0] for block in blocks]


def read_with_gaps(
    block: Block, decimal: str | None, unneeded: Container[int] = ()
) -> tuple[Floats, Mask]:
    """The numbers, and which cells are absent. Text at an `unneeded` index gives NaN."""
    return _parse_block(block, decimal or decimal_mark([block]), True, unneeded)


def decimal_mark(blocks: Sequence[Block]) -> str:
    """The first cell that can be read only one way decides. Failing that, custom does."""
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
    """A stretch at a time, since the first is often the only one that is needed."""
    for start in range(0, len(mask), step):
        yield from (np.flatnonzero(mask[start : start + step]) + start).tolist()
