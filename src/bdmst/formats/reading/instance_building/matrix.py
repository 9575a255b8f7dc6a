"""Construction of an instance from a weight matrix or its triangle, with or without names."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context, format_count
from bdmst.formats.reading.instance_building.weights import from_weight_matrix
from bdmst.formats.reading.table_parsing.matrix_names import caseless, name_column, split_names
from bdmst.formats.reading.table_parsing.node_names import note_lookalikes
from bdmst.formats.reading.table_parsing.number_blocks import Block, read_with_gaps
from bdmst.formats.reading.table_parsing.sheet import Sheet
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.problem.arrays import Floats, Mask
from bdmst.problem.instance import Instance
from bdmst.problem.validation import MAX_MATRIX_NODES, check_size

Locate = Callable[[int, int], str]
"""A function that says where the weight of a given row and column stands in the input."""


def read_matrix(table: Table, context: Context) -> Instance:
    """Build the instance whose weight matrix is the table.

    If both rows and columns are named, the columns may stand in any order and among columns of
    text.
    """
    check_size(len(table) - 1, MAX_MATRIX_NODES, "nodes in a weight matrix")
    if (column := name_column(table)) is not None:
        return _read_by_names(table, column, context)
    names, sheet = split_names(table)
    n, widest = len(sheet), int(sheet.widths.argmax())
    if sheet.widths[widest] > n:
        raise InputError(
            f"{sheet.location(widest)} has {sheet.widths[widest]} weights, but there are {n} rows: "
            "the matrix is truncated or not square"
        )
    if names is None and len(table.headings) == n:
        names = table.headings
    block = Block(sheet, 0, n, "weight")
    weights, gaps = _parse_square(block, n, table.decimal)
    if sheet.separator is None and n > 1 and sheet.widths[0] == n:
        _align_upper_rows(sheet, weights, gaps)
    return from_cells(weights, gaps, names, lambda a, b: block.location(a * n + b), context)


def read_wrapped_matrix(sheet: Sheet, n: int, context: Context) -> Instance:
    """Build the instance from n * n weights, however they are broken into lines."""
    check_size(n, MAX_MATRIX_NODES, "nodes in a weight matrix")
    block = Block.whole(sheet)
    weights, gaps = _parse_square(block, n, context.options.decimal)
    return from_cells(weights, gaps, None, lambda a, b: block.location(a * n + b), context)


def from_cells(
    weights: Floats, gaps: Mask, names: Sequence[Hashable] | None, locate: Locate, context: Context
) -> Instance:
    """Build the instance from a square of weights, in which `gaps` marks the absent cells.

    If all cells on one side of the diagonal are absent, the other triangle is mirrored. Any other
    gap is a missing edge. `locate` describes a row and column for a message. Both arrays are
    changed.
    """
    has_zero_diagonal = not weights.diagonal()[~gaps.diagonal()].any()
    np.fill_diagonal(gaps, False)
    np.fill_diagonal(weights, 0)
    if not (weights >= 0).all():
        a, b = divmod(int(np.argmin(weights >= 0)), len(weights))
        raise InputError(f"{locate(a, b)}: {weights[a, b]:g} is negative or not a number")
    if gaps.any():
        _mirror_triangle(weights, gaps, has_zero_diagonal)
        _mark_missing(weights, gaps, locate, context)
    note_lookalikes(names or (), context)
    return from_weight_matrix(weights, names, context)


def _parse_square(block: Block, n: int, decimal: str | None) -> tuple[Floats, Mask]:
    weights, gaps = read_with_gaps(block, decimal, unneeded=range(0, n * n, n + 1))
    return weights.reshape(n, n), gaps.reshape(n, n)


def _read_by_names(table: Table, names_at: int, context: Context) -> Instance:
    names = table.sheet.texts(names_at)
    order = _columns_of(table, names, names_at)
    for column in sorted(set(table.numeric_columns) - {names_at, *order})[:1]:
        raise InputError(f"the matrix has no row for column {column + 1}: is it truncated?")
    context.ignore(map(table.heading, sorted(set(range(table.width)) - {names_at, *order})))
    n, sheet = len(names), table.sheet
    if order == list(range(order[0], order[0] + n)):
        block = Block(sheet, order[0], n, "weight")
    else:
        rows = ([cells[at] for at in order] for cells in _padded_rows(table))
        block = Block(_with_cells_replaced(sheet, rows), 0, n, "weight")
    weights, gaps = _parse_square(block, n, table.decimal)
    return from_cells(weights, gaps, names, lambda a, b: block.location(a * n + b), context)


def _padded_rows(table: Table) -> Iterator[list[str]]:
    for row in range(len(table)):
        cells = table.sheet.cells(row)
        yield cells + [""] * (table.width + 1 - len(cells))


def _with_cells_replaced(sheet: Sheet, rows: Iterable[list[str]]) -> Sheet:
    """Return a sheet of `rows` with the line numbers of `sheet`."""
    other = Sheet.from_rows(rows, sheet.row_word, 1, keeps_blank_rows=True)
    return replace(other, separator=sheet.separator, lines=sheet.lines)


def _columns_of(table: Table, names: list[str], names_at: int) -> list[int]:
    # Where spaces separate cells, the header's empty corner is lost, so its names shift left.
    shift = table.sheet.separator is None and len(table.headings) < table.width
    headings = [""] * shift + table.headings
    headings[names_at : names_at + 1] = [""]
    spell = str if set(names) <= set(headings) else caseless
    columns = {spell(heading): column for column, heading in enumerate(headings)}
    for row, name in enumerate(names):
        if spell(name) not in columns:
            raise InputError(f"{table.sheet.location(row)}: the matrix has no column for {name!r}")
    return [columns[spell(name)] for name in names]


def _align_upper_rows(sheet: Sheet, weights: Floats, gaps: Mask) -> None:
    """Shift the rows of an upper triangle right, as splitting at spaces drops their indentation."""
    for row in np.flatnonzero(sheet.widths == np.arange(len(sheet), 0, -1)):
        weights[row], gaps[row] = np.roll(weights[row], row), np.roll(gaps[row], row)


def _mirror_triangle(weights: Floats, gaps: Mask, has_zero_diagonal: bool) -> None:
    lower = np.tri(len(weights), k=-1, dtype=bool)
    for half in (lower, lower.T):
        if gaps[half].all():
            # Without its diagonal, every weight would be given to the wrong pair of nodes.
            if not has_zero_diagonal:
                raise InputError("a triangle of weights must include its diagonal of zeros")
            weights[half], gaps[half] = weights.T[half], gaps.T[half]
            return


def _mark_missing(weights: Floats, gaps: Mask, locate: Locate, context: Context) -> None:
    is_one_sided = gaps & ~gaps.T & np.isfinite(weights.T)
    if is_one_sided.any() and not context.options.asymmetric:
        a, b = divmod(int(is_one_sided.argmax()), len(weights))
        raise InputError(
            f"{locate(a, b)}: a number is missing, though the opposite direction has one; "
            "--asymmetric min takes that"
        )
    if count := int((gaps & gaps.T).sum()) // 2:
        context.note(
            f"{format_count(count, 'pair')} of nodes without a weight counted as having no edge"
        )
    weights[gaps] = np.inf
