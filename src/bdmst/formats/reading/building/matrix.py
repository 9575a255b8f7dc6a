"""Tables that are a weight matrix: whole or a triangle, with or without names."""

from dataclasses import replace

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.cells.headings import columns_by_heading
from bdmst.formats.reading.cells.numbers import is_number, parse_numbers
from bdmst.formats.reading.cells.sheet import Row
from bdmst.formats.reading.cells.table import Table
from bdmst.problem.instance import Instance
from bdmst.problem.validation import MAX_MATRIX_NODES, check_size

# Up to this size, a square table may also be a few points or edges.
SMALL = 4
NO_WEIGHT = ("", "-")


def looks_like_matrix(table: Table) -> bool:
    if _name_column(table) is not None:
        return True
    rows = _split_names(table)[1]
    n = len(rows)
    if max(len(row.cells) for row in rows) != n or columns_by_heading(table.headings):
        return False
    if n > SMALL:
        return True
    if n < 2 or not all(_is_zero(row.cell(index)) for index, row in enumerate(rows)):
        return False
    halves = [(rows[a].cell(b), rows[b].cell(a)) for a in range(n) for b in range(a)]
    if n == SMALL or all(forth == back or "" in (forth, back) for forth, back in halves):
        return True
    raise InputError(
        f"{n} rows of {n} numbers may be points or an asymmetric matrix; "
        "if they are points, say so with --format points"
    )


def read_matrix(table: Table) -> Instance:
    column = _name_column(table)
    names, rows = _split_names(table) if column is None else _match_names(table, column)
    n = len(rows)
    check_size(n, MAX_MATRIX_NODES, "nodes in a weight matrix")
    widest = max(range(n), key=lambda row: len(rows[row].cells))
    if len(rows[widest].cells) > n:
        raise InputError(
            f"{table.row_word} {rows[widest].line} has {len(rows[widest].cells)} weights, but "
            f"there are {n} rows: the matrix is truncated or not square"
        )
    if names is None and len(table.headings) == n:
        names = table.headings
    return Instance.from_matrix(_weights(replace(table, rows=rows)), labels=names)


def _weights(table: Table) -> np.typing.NDArray[np.float64]:
    n = len(table.rows)
    cells = np.full((n, n), "", dtype=object)
    for index, row in enumerate(table.rows):
        is_upper_row = table.separator is None and len(table.rows[0].cells) == n > 1
        start = index if is_upper_row and len(row.cells) == n - index else 0
        cells[index, start : start + len(row.cells)] = row.cells
    has_zero_diagonal = all(map(_is_zero, cells.diagonal()))
    np.fill_diagonal(cells, "0")
    lower = np.tri(n, k=-1, dtype=bool)
    for half in (lower, lower.T):
        if all(cell in NO_WEIGHT for cell in cells[half]):
            if not has_zero_diagonal:  # its weights would all land in the wrong place
                raise InputError("a triangle of weights must include its diagonal of zeros")
            cells[half] = cells.T[half]

    def place(index: int) -> str:
        return f"{table.place(index // n)}, weight {index % n + 1}"

    weights = parse_numbers(cells.ravel().tolist(), place, table.separator, table.decimal)
    for index in np.flatnonzero(~(weights >= 0))[:1]:
        raise InputError(f"{place(int(index))}: {weights[index]:g} is negative or not a number")
    return weights.reshape(n, n)


def _split_names(table: Table) -> tuple[list[str] | None, list[Row]]:
    """The names in the first column, if there are any, and the rows of weights."""
    rows, first = table.rows, table.texts(0)
    if len(rows) > 2 and rows[0].cells[1:] == first[1:] and not _is_zero(first[0], blank=False):
        rows = rows[1:]  # a header of numbered nodes, which looked like data
    elif any(not cell or is_number(cell) for cell in first):
        return None, rows
    return [row.cells[0] for row in rows], [Row(row.line, row.cells[1:]) for row in rows]


def _name_column(table: Table) -> int | None:
    """The column whose cells are mostly headings too, as in a matrix with named nodes."""
    headings = {heading.casefold() for heading in table.headings if heading}
    for column in {0, *set(range(table.width)) - set(table.numeric_columns)}:
        if (
            2 * sum(name.casefold() in headings for name in table.texts(column))
            > len(table.rows)
            > 1
        ):
            return column
    return None


def _match_names(table: Table, name_column: int) -> tuple[list[str], list[Row]]:
    """Weights in the order of the rows, wherever their columns stand."""
    names = table.texts(name_column)
    # Between white space, the header's empty corner leaves no trace.
    shift = table.separator is None and len(table.headings) < table.width
    headings = [""] * shift + table.headings
    headings[name_column : name_column + 1] = [""]
    if not set(names) <= set(headings):
        headings = [heading.casefold() for heading in headings]
    columns = {heading: column for column, heading in enumerate(headings)}
    order = [columns.get(name, columns.get(name.casefold(), -1)) for name in names]
    if -1 in order:
        row = order.index(-1)
        raise InputError(f"{table.place(row)}: the matrix has no column for {names[row]!r}")
    for column in set(table.numeric_columns) - {name_column, *order}:
        raise InputError(f"the matrix has no row for column {column + 1}: is it truncated?")
    return names, [Row(row.line, [row.cell(column) for column in order]) for row in table.rows]


def _is_zero(cell: str, blank: bool = True) -> bool:
    return blank if cell in NO_WEIGHT else not cell.strip("0.,")
