"""The reader of NumPy arrays, masked arrays, and anything that NumPy converts to one."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.ambiguity import Alternative, Evidence, decide
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.instance_building.matrix import from_cells
from bdmst.formats.reading.layout_detection.edge_evidence import joins_all
from bdmst.formats.reading.table_parsing.sheet import Sheet
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.formats.reading.tables import read_table
from bdmst.problem import validation
from bdmst.problem.arrays import Floats, Mask
from bdmst.problem.instance import Instance


def read_array(source: Any, context: Context) -> Instance:
    """Read an array as one point in each row, one edge in each row, or a weight matrix."""
    values = validation.number_table(source, "an instance that is not a path or a graph")
    gaps = np.ma.getmaskarray(source).copy() if np.ma.is_masked(source) else None
    kind = context.options.format or decide(
        "the array", _alternatives(values, gaps, context), context
    )
    if kind == "matrix":
        return read_square(values, gaps, None, context)
    options = context.options
    if kind == "edges" or options.columns or options.drop_unplaced or options.crs is not None:
        context.settle(format=kind)
        rows = np.ma.array(values, mask=False if gaps is None else gaps).tolist()
        cells = (["" if at is None else repr(at).removesuffix(".0") for at in row] for row in rows)
        return read_table(Table([], Sheet.from_rows(cells, "row", 0), "."), context)
    if gaps is not None:
        raise InputError(f"row {gaps.any(axis=1).argmax()}: a coordinate is masked")
    return Instance.from_points(values, context.options.metric or "euclidean")


def read_square(
    values: Floats, gaps: Mask | None, labels: Sequence[Hashable] | None, context: Context
) -> Instance:
    """Read a weight matrix, in which `gaps` marks the absent cells. Both arrays are changed."""
    validation.check_square(values)
    gaps = np.zeros(values.shape, dtype=bool) if gaps is None else gaps
    values[gaps] = 0
    return from_cells(values, gaps, labels, "row {}, column {}".format, context)


def _alternatives(values: Floats, gaps: Mask | None, context: Context) -> list[Alternative[str]]:
    rows, width = values.shape
    points = Alternative("points", "points", 'format="points"', Evidence.SHAPE, is_default=True)
    if context.options.metric is not None or context.options.gives_layout():
        return [points]
    if rows == width:
        matrix = Alternative("matrix", "a matrix", 'format="matrix"', Evidence.SHAPE)
        if rows > 3 or gaps is not None or context.options.asymmetric:
            return [matrix]
        if not values.diagonal().any():
            return [matrix] if np.allclose(values, values.T) else [points, matrix]
    if width in (2, 3) and _links_nodes(values[:, :2]):
        return [points, Alternative("edges", "edges", 'format="edges"', Evidence.SHAPE)]
    return [points]


def _links_nodes(ends: Floats) -> bool:
    if len(ends) < 2 or not np.isfinite(ends).all() or (ends % 1).any():
        return False
    nodes, pairs = np.unique(ends, return_inverse=True)
    return joins_all(pairs.reshape(-1, 2).astype(np.int32), len(nodes))
