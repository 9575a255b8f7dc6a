"""The nearest neighbours of every node, found without holding all n² weights at once.

Large point sets of few dimensions use SciPy's k-d tree. Other instances sort the rows of their
weight matrix, a block at a time.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from bdmst._monitor import Monitor
from bdmst.problem._point_tree import PointTree
from bdmst.problem.arrays import Floats, Ints
from bdmst.problem.instance import Instance, once_per_instance
from bdmst.problem.metrics import Norm

# Up to this many points, sorting rows is quicker than importing SciPy for its k-d tree.
SORTED_ROWS_LIMIT = 1500
MOST_DIMENSIONS_FOR_A_TREE = 12
# A block of weights fits in the cache, and its memory is reused for the next.
WEIGHTS_PER_BLOCK, TREE_ROWS_PER_BLOCK = 2**15, 1000


class Neighbours(NamedTuple):
    """The nearest neighbours and the weights of their edges, in a row per node, nearest first."""

    nodes: Ints
    weights: Floats


@once_per_instance
def point_tree(instance: Instance) -> PointTree:
    """Return the k-d tree of the instance's points, under the norm of its metric."""
    assert instance.points is not None and instance.metric is not None
    return PointTree(instance.metric.embed(instance.points), instance.metric.norm)


class OutOfTime(Exception):
    """Raised when the monitor stops a computation that has no partial result to give."""


def nearest_neighbours(
    instance: Instance, count: int, monitor: Monitor | None = None
) -> Neighbours:
    """Return each node's `count` nearest neighbours, or all n - 1 if that is fewer.

    No weight may be infinite. `OutOfTime` is raised if the monitor stops first.
    """
    n, count = instance.n, min(count, instance.n - 1)
    dimensions = 1 if instance.points is None else instance.points.shape[1]
    find: Callable[[range, int], Ints]
    if instance.points is None or n <= SORTED_ROWS_LIMIT or dimensions > MOST_DIMENSIONS_FOR_A_TREE:
        find, rows = partial(_by_sorting_rows, instance), WEIGHTS_PER_BLOCK // n
    else:
        find, rows = _by_tree(instance), TREE_ROWS_PER_BLOCK
    nodes, rows = np.empty((n, count), dtype=np.int32), max(1, rows)
    for start in range(0, n, rows):
        if start and monitor is not None and monitor.stopped:
            raise OutOfTime
        nodes[start : start + rows] = find(range(start, min(n, start + rows)), count)
    if instance.restrictions is not None:
        # The k-d tree knows nothing of built and forbidden links.
        for node in np.flatnonzero(instance.restrictions.exceptions.degrees()).tolist():
            if monitor is not None and monitor.stopped:
                raise OutOfTime
            nodes[node] = _by_sorting_rows(instance, range(node, node + 1), count)
    owners = np.repeat(np.arange(n, dtype=np.int32), count)
    return Neighbours(nodes, instance.table.between(owners, nodes.ravel()).reshape(n, count))


def _by_sorting_rows(instance: Instance, block: range, count: int) -> Ints:
    nodes = np.empty((len(block), count), dtype=np.int32)
    rows = instance.table.rows(block.start, block.stop)
    np.fill_diagonal(rows[:, block.start :], np.inf)
    # Only the lightest few need sorting; a stable sort breaks ties alike on every machine.
    limits = np.partition(rows, count - 1, axis=1)[:, count - 1]
    for own, row, limit in zip(nodes, rows, limits, strict=True):
        near = np.flatnonzero(row <= limit)
        own[:] = near[np.argsort(row[near], kind="stable")[:count]]
    return nodes


def _by_tree(instance: Instance) -> Callable[[range, int], Ints]:
    from scipy.spatial import KDTree

    assert instance.points is not None and instance.metric is not None
    points, norm = instance.metric.embed(instance.points), instance.metric.norm
    tree, power = KDTree(points, balanced_tree=False), np.inf if norm == Norm.MAXIMUM else int(norm)

    def find(block: range, count: int) -> Ints:
        found = tree.query(points[block.start : block.stop], count + 1, p=power)[1]
        # Among duplicate points a node may come anywhere in its own list, or not at all.
        is_self = found == np.arange(block.start, block.stop)[:, None]
        is_self[~is_self.any(axis=1), -1] = True
        nodes: Ints = found[~is_self].reshape(-1, count)
        return nodes

    return find
