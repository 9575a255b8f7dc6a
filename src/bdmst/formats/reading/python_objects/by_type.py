"""The entry point for Python objects: choose a reader by the object's type."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bdmst.arguments import is_a
from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.instance_building.weights import from_edge_list
from bdmst.formats.reading.options import Options, is_integer
from bdmst.formats.reading.python_objects.arrays import read_array, read_square
from bdmst.formats.reading.python_objects.attributed_graphs import (
    Graph,
    graph_of_networkx,
    read_graph,
)
from bdmst.formats.reading.python_objects.nested_data import read_nested
from bdmst.formats.reading.table_parsing.number_syntax import is_number
from bdmst.formats.reading.table_parsing.sheet import Sheet
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.formats.reading.tables import read_table
from bdmst.problem import validation
from bdmst.problem.instance import Instance

ARRAY_PROTOCOLS = ("__array__", "__array_interface__", "__array_struct__", "__getitem__")


def read_object(source: Any, context: Context) -> Instance:
    """Read an instance from a graph, DataFrame, sparse matrix, mapping, list or array."""
    if is_a(source, "networkx", "Graph"):
        return read_graph(graph_of_networkx(source), context)
    if is_a(source, "pandas", "DataFrame"):
        return _read_frame(source, context)
    if is_a(source, "scipy.sparse", "sparray") or is_a(source, "scipy.sparse", "spmatrix"):
        return _read_sparse(source, context)
    if isinstance(source, np.ndarray) and source.dtype.names and source.ndim:
        return _read_rows(source.tolist(), list(source.dtype.names), context)
    if isinstance(source, Mapping):
        return read_nested(source, context)
    if isinstance(source, list | tuple) and source:
        return _read_list(source, context)
    if _is_array_like(source):
        return read_array(source, context)
    advice = "; give the file's path instead" if hasattr(source, "read") else ""
    raise InputError(
        "an instance must be a path, a built-in name, an array, a DataFrame, a sparse matrix, a "
        f"graph, a list or a dictionary, not an object of type {type(source).__name__}{advice}"
    )


def _is_array_like(source: Any) -> bool:
    """Tell whether NumPy may be able to make a table of it, as of another library's array."""
    is_scalar = isinstance(source, bytes | bytearray | np.generic)
    return not is_scalar and any(hasattr(source, name) for name in ARRAY_PROTOCOLS)


def _read_list(items: Sequence[Any], context: Context) -> Instance:
    if all(isinstance(item, Mapping) for item in items):
        return read_nested(list(items), context)
    if not all(isinstance(item, list | tuple) for item in items):
        return read_array(items, context)
    if all(len(item) == 3 and isinstance(item[2], Mapping) for item in items):
        try:
            nodes: dict[Hashable, Any] = {end: {} for item in items for end in item[:2]}
        except TypeError as error:
            raise InputError(f"the name of a node must be hashable ({error})") from None
        return read_graph(Graph(nodes, items, is_directed=False), context)
    if any(value is None or _is_word(value) for item in items for value in item):
        return _read_rows(items, [], context)
    return read_array(items, context)


def _is_word(value: object) -> bool:
    return isinstance(value, str) and not is_number(value.strip())


def _read_sparse(matrix: Any, context: Context) -> Instance:
    """Read every stored entry as an edge, even a stored zero. One triangle is enough."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a weight matrix must be square, not of shape {matrix.shape}")
    validation.check_size(matrix.shape[0])
    if matrix.dtype.kind == "c":
        raise InputError("its entries are complex numbers, which cannot be weights")
    entries = matrix.tocsr().tocoo()
    pairs, weights = np.column_stack([entries.row, entries.col]), entries.data.astype(float)
    return from_edge_list(range(matrix.shape[0]), pairs, weights, context, is_directed=True)


def _read_frame(frame: Any, context: Context) -> Instance:
    """Read a DataFrame by the rules for files, so that it gives the same instance as its CSV."""
    import pandas as pd

    if frame.empty:
        raise InputError("the DataFrame is empty")
    context.options = _with_integer_labels_resolved(context.options, frame.columns.tolist())
    is_headed = not isinstance(frame.columns, pd.RangeIndex)
    is_square = (len(frame) > 3 or is_headed) and frame.index.equals(frame.columns)
    may_be_matrix = context.options.format is None and not context.options.gives_layout()
    if is_square and (may_be_matrix or context.options.format == "matrix"):
        values = validation.number_table(frame.to_numpy(na_value=np.nan), "a weight matrix")
        return read_square(values, np.isnan(values), frame.index.tolist(), context)
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    instance = _read_rows(rows, list(map(str, frame.columns)) if is_headed else [], context)
    has_names = frame.index.is_unique and not frame.index.equals(pd.RangeIndex(len(frame)))
    if _is_numbered(instance, context) and has_names:
        return replace(instance, labels=tuple(frame.index[list(instance.labels)]))
    return instance


def _with_integer_labels_resolved(options: Options, labels: list[Hashable]) -> Options:
    """Turn the integers in `columns` from labels into numbers from 1, if any label is an integer.

    The integer 2 then selects what `frame[2]` does. It never falls back on being a column's number,
    since {"x": 1, "y": 2} would select one column twice in a frame with the labels 0 and 1.
    """
    if not isinstance(options.columns, Mapping) or not any(map(is_integer, labels)):
        return options
    roles = options.column_roles()
    for role, column in roles.items():
        if is_integer(column):
            if column not in labels:
                known = ", ".join(map(repr, labels))
                raise InputError(f"the DataFrame has no column {column}; its labels are {known}")
            roles[role] = labels.index(column) + 1
    return replace(options, columns=roles)


def _read_rows(rows: Sequence[Any], headings: list[str], context: Context) -> Instance:
    sheet = Sheet.from_rows(rows, "row", 0, keeps_blank_rows=context.options.drop_unplaced)
    for row in sorted(set(range(len(rows))) - set(sheet.lines.tolist()))[:1]:
        raise InputError(f"row {row} is empty")
    instance = read_table(Table(headings, sheet, "."), context)
    if _is_numbered(instance, context):
        return instance
    return replace(instance, labels=_original_labels(instance.labels, rows))


def _is_numbered(instance: Instance, context: Context) -> bool:
    """Tell whether the labels are the numbers of the table's rows, from 0."""
    is_unnamed = instance.points is not None and "name" not in context.columns
    return is_unnamed or isinstance(instance.labels, range)


def _original_labels(labels: Iterable[Hashable], rows: Sequence[Any]) -> tuple[Hashable, ...]:
    """Return the objects in `rows` that the labels were made from when they became text."""
    values = (value for row in rows for value in row if isinstance(value, Hashable))
    originals: dict[str, Hashable] = {str(value).strip(): value for value in values}
    return tuple(originals.get(str(label), label) for label in labels)
