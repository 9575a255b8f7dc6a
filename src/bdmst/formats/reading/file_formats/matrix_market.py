"""The reader of NIST's Matrix Market format.

SciPy's reader is not used, because it keeps only the start of a number such as 1.5D+02 or 1,5.
"""

import numpy as np

from bdmst.arguments import one_of
from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.instance_building.weights import from_edge_list
from bdmst.formats.reading.python_objects.arrays import read_array
from bdmst.formats.reading.table_parsing.node_names import numbered_nodes
from bdmst.formats.reading.table_parsing.number_blocks import Block, read_numbers
from bdmst.formats.reading.table_parsing.number_syntax import is_whole
from bdmst.formats.reading.table_parsing.sheet import Sheet, cell
from bdmst.problem.arrays import Floats
from bdmst.problem.instance import Instance
from bdmst.problem.validation import MAX_MATRIX_NODES, check_size

SIZES_OF_LAYOUT = {"coordinate": 3, "array": 2}
# The other fields and symmetries have complex or negative entries, which cannot be weights.
FIELDS = ("real", "double", "integer", "unsigned-integer", "pattern")
SYMMETRIES = ("general", "symmetric", "hermitian")


def read(data: bytes, context: Context) -> Instance:
    """Read a sparse matrix as a graph, or a dense one as an array.

    In a sparse matrix each stored entry is an edge, and the nodes are numbered from 1.
    """
    sheet = Sheet.from_text(data, None)
    banner = [word.lower() for word in sheet.cells(0)]
    layout = one_of("Matrix Market layout", cell(banner, 2), SIZES_OF_LAYOUT)
    field = one_of("kind of weights", cell(banner, 3), FIELDS)
    is_general = one_of("symmetry of weights", cell(banner, 4), SYMMETRIES) == "general"
    sheet = sheet[~sheet.starting_with("%")]
    rows, columns, *count = _sizes(sheet, SIZES_OF_LAYOUT[layout])
    if rows != columns and not (layout == "array" and is_general):
        raise InputError(f"a weight matrix must be square, not {rows} x {columns}")
    check_size(rows)
    if layout == "array":
        return read_array(_array(sheet[1:], rows, columns, is_general, context), context)
    is_pattern = field == "pattern"
    entries = _entries(sheet[1:], count[0], 2 if is_pattern else 3, context)
    if is_pattern:
        context.note("it is a pattern without weights, so every edge weighs 1")
    pairs = numbered_nodes(entries[:, :2], rows, sheet[1:])
    weights = np.ones(len(pairs)) if is_pattern else entries[:, 2]
    return from_edge_list(range(1, rows + 1), pairs, weights, context, is_directed=is_general)


def _sizes(sheet: Sheet, count: int) -> list[int]:
    words = sheet.cells(0) if len(sheet) else []
    if len(words) != count or not all(map(is_whole, words)):
        raise InputError(f"its line of {count} sizes is missing or damaged")
    return list(map(int, words))


def _array(lines: Sheet, rows: int, columns: int, is_general: bool, context: Context) -> Floats:
    """Return a dense matrix, which is stored by column, and only from the diagonal if symmetric."""
    if rows == columns:
        check_size(rows, MAX_MATRIX_NODES, "nodes in a weight matrix")
    if is_general:
        return _entries(lines, rows * columns, 1, context).reshape(columns, rows).T
    values = _entries(lines, rows * (rows + 1) // 2, 1, context)[:, 0]
    matrix, is_upper = np.empty((rows, rows)), ~np.tri(rows, k=-1, dtype=bool)
    matrix[is_upper] = matrix.T[is_upper] = values
    return matrix


def _entries(lines: Sheet, count: int, width: int, context: Context) -> Floats:
    if len(lines) != count:
        raise InputError(
            f"it announces {count:,} entries, but has {len(lines):,}: it is truncated or damaged"
        )
    for row in np.flatnonzero(lines.widths != width)[:1]:
        raise InputError(
            f"{lines.location(row)}: expected {width} cells, found {lines.widths[row]}"
        )
    [values] = read_numbers([Block.whole(lines)], context.options.decimal)
    return values.reshape(count, width)
