"""Each node's nearest nodes, in O(n) memory for point sets."""

from typing import NamedTuple

import numpy as np

from bdmst.problem._point_tree import PointTree
from bdmst.problem.arrays import Floats, Ints
from bdmst.problem.instance import Instance, once_per_instance
from bdmst.problem.metrics import Norm

# Below this, sorting rows is quicker than importing SciPy for its k-d tree.
SORTED_ROWS_LIMIT = 1500
WEIGHTS_PER_BLOCK = 2**20


class Neighbours(NamedTuple):
    """One row per node, lightest edge first."""

    nodes: Ints
    weights: Floats


@once_per_instance
def point_tree(instance: Instance) -> PointTree:
    """By the metric's norm, which orders pairs as their weights do."""
    assert instance.points is not None and instance.metric is not None
    return PointTree(instance.metric.embed(instance.points), instance.metric.norm)


def nearest_neighbours(instance: Instance, count: int) -> Neighbours:
    """The `count` nearest, or all n - 1 if that is fewer. Not for sparse graphs."""
    n, count = instance.n, min(count, instance.n - 1)
    if instance.points is None or n <= SORTED_ROWS_LIMIT:
        nodes = _by_sorting_rows(instance, count)
    else:
        nodes = _by_tree(instance, count)
    owners = np.repeat(np.arange(n, dtype=np.int32), count)
    return Neighbours(nodes, instance.table.between(owners, nodes.ravel()).reshape(n, count))


def _by_sorting_rows(instance: Instance, count: int) -> Ints:
    n = instance.n
    nodes = np.empty((n, count), dtype=np.int32)
    step = max(1, WEIGHTS_PER_BLOCK // n)
    for start in range(0, n, step):
        rows = instance.table.rows(start, min(n, start + step))
        np.fill_diagonal(rows[:, start:], np.inf)
        # Only the lightest few need sorting; a stable sort breaks ties alike on every machine.
        limits = np.partition(rows, count - 1, axis=1)[:, count - 1]
        for node, (row, limit) in enumerate(zip(rows, limits, strict=True), start):
            near = np.flatnonzero(row <= limit)
            nodes[node] = near[np.argsort(row[near], kind="stable")[:count]]
    return nodes


def _by_tree(instance: Instance, count: int) -> Ints:
    from scipy.spatial import KDTree

    assert instance.points is not None and instance.metric is not None
    points, norm = instance.metric.embed(instance.points), instance.metric.norm
    power = np.inf if norm == Norm.MAXIMUM else int(norm)
    found = KDTree(points, balanced_tree=False).query(points, count + 1, p=power)[1]
    # Among duplicate points a node may come anywhere in its own list, or not at all.
    is_self = found == np.arange(len(found))[:, None]
    is_self[~is_self.any(axis=1), -1] = True
    return np.ascontiguousarray(found[~is_self].reshape(-1, count), dtype=np.int32)
