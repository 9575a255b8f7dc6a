"""The reader of NIST's Matrix Market format, which SciPy parses."""

import io
import re

import numpy as np
import scipy.io

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.instance_building.weights import from_edge_list
from bdmst.formats.reading.python_objects.arrays import read_array
from bdmst.formats.reading.size_limits import MAX_LINES
from bdmst.problem.instance import Instance
from bdmst.problem.validation import MAX_MATRIX_NODES, check_size


def read(data: bytes, context: Context) -> Instance:
    """Read a sparse matrix as a graph, or a dense one as an array.

    In a sparse matrix each stored entry is an edge, and the nodes are numbered from 1.
    """
    data = re.sub(rb"\A\s*%+", b"%%", data, count=1) + b"\n"
    try:
        rows, columns, entries, layout, field, symmetry = scipy.io.mminfo(io.BytesIO(data))
        _check_header(rows, columns, entries, layout, lines=data.count(b"\n"))
        matrix = scipy.io.mmread(io.BytesIO(data))
    except InputError:
        raise
    except (ValueError, OverflowError, RuntimeError) as error:
        raise InputError(f"it is not a valid Matrix Market file: {error}") from None
    if field == "complex":
        raise InputError("its entries are complex numbers, which cannot be weights")
    if layout == "array":
        return read_array(matrix, context)
    if field == "pattern":
        context.note("it is a pattern without weights, so every edge weighs 1")
    pairs = np.column_stack([matrix.row, matrix.col]).astype(np.int32)
    labels, weights = range(1, rows + 1), matrix.data.astype(float)
    return from_edge_list(labels, pairs, weights, context, is_directed=symmetry == "general")


def _check_header(rows: int, columns: int, entries: int, layout: str, lines: int) -> None:
    """Refuse sizes that are too large or untrue, since SciPy allocates what the header asks for."""
    check_size(lines, MAX_LINES, "lines")
    if layout == "array" and rows == columns:
        check_size(rows, MAX_MATRIX_NODES, "nodes in a weight matrix")
        entries = rows * (rows - 1) // 2  # A symmetric array stores only a triangle.
    check_size(rows)
    if layout != "array" and rows != columns:
        raise InputError(f"a weight matrix must be square, not {rows} x {columns}")
    if entries > lines:
        raise InputError(f"it announces {entries:,} entries on {lines:,} lines: it is truncated")
