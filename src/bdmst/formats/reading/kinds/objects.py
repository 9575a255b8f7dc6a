"""Instances from NumPy arrays, DataFrames, SciPy sparse matrices and NetworkX graphs."""

import sys
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.cells.sheet import Row
from bdmst.formats.reading.cells.table import Table
from bdmst.formats.reading.choosing.layout import read_table
from bdmst.formats.reading.options import Options
from bdmst.problem import validation
from bdmst.problem.instance import Instance


def read_object(source: Any, options: Options) -> Instance:
    if _is_a(source, "networkx", "Graph"):
        return _read_graph(source, options)
    if _is_a(source, "pandas", "DataFrame"):
        return _read_frame(source, options)
    if _is_a(source, "scipy.sparse", "sparray") or _is_a(source, "scipy.sparse", "spmatrix"):
        return _read_sparse(source)
    return _read_array(source, options)


def _is_a(source: Any, module: str, name: str) -> bool:
    """An object cannot come from a library that is not imported, so none need be."""
    return module in sys.modules and isinstance(source, getattr(sys.modules[module], name))


def _read_array(source: Any, options: Options) -> Instance:
    values = validation.number_table(source, "an instance that is not a path or a graph")
    rows, width = values.shape
    if options.format == "edges":
        import pandas as pd

        return _read_frame(pd.DataFrame(values).convert_dtypes(), options)
    is_symmetric = rows == width and np.allclose(values, values.T) and not values.diagonal().any()
    is_matrix = options.metric is None and (is_symmetric or rows == width > 3)
    if options.format == "matrix" or (options.format is None and is_matrix):
        return Instance.from_matrix(values)
    return Instance.from_points(values, options.metric or "euclidean")


def _read_sparse(matrix: Any) -> Instance:
    """Every stored entry is an edge, a stored zero too. One triangle is enough."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a weight matrix must be square, not of shape {matrix.shape}")
    validation.check_size(matrix.shape[0])
    entries = matrix.tocsr().tocoo()
    pairs = np.column_stack([entries.row, entries.col])
    return Instance.from_edges(matrix.shape[0], pairs, entries.data)


def _read_graph(graph: Any, options: Options) -> Instance:
    labels = list(graph)
    if graph.number_of_edges() == 0 and labels and all("pos" in graph.nodes[v] for v in labels):
        points = [graph.nodes[node]["pos"] for node in labels]
        return Instance.from_points(points, options.metric or "euclidean", labels=labels)
    if graph.is_multigraph():
        raise InputError("a multigraph is not supported; keep the lightest of parallel edges")
    positions = {label: position for position, label in enumerate(labels)}
    pairs, weights = [], []
    for a, b, weight in graph.edges(data="weight"):
        if weight is None:
            raise InputError(f"the edge between nodes {a!r} and {b!r} has no attribute 'weight'")
        pairs.append((positions[a], positions[b]))
        weights.append(weight)
    return Instance.from_edges(len(labels), pairs, weights, labels=labels)


def _read_frame(frame: Any, options: Options) -> Instance:
    """By the rules for files, so that a frame and its CSV give the same instance."""
    import pandas as pd

    if frame.empty:
        raise InputError("the DataFrame is empty")
    is_labelled_square = len(frame) > 3 or not isinstance(frame.columns, pd.RangeIndex)
    if options.format is None and is_labelled_square and frame.index.equals(frame.columns):
        return Instance.from_matrix(frame.to_numpy(), labels=frame.index.tolist())
    is_headed = not isinstance(frame.columns, pd.RangeIndex)
    values = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    rows = [Row(number, [str(value) for value in row]) for number, row in enumerate(values)]
    headings = [str(heading) for heading in frame.columns] if is_headed else []
    instance = read_table(Table(headings, rows, ",", ".", row_word="row"), options)

    if isinstance(instance.labels, range):
        has_names = frame.index.is_unique and not frame.index.equals(pd.RangeIndex(len(frame)))
        return replace(instance, labels=tuple(frame.index)) if has_names else instance
    # Give back the names as the objects they were.
    originals: dict[str, Hashable] = {
        str(value): value for row in values for value in row if isinstance(value, Hashable)
    }
    return replace(instance, labels=tuple(originals.get(str(v), v) for v in instance.labels))
