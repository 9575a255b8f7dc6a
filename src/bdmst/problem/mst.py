"""The minimum spanning tree (MST), whose weight is a lower bound under any limits.

Matrices and small point sets use Prim's algorithm, large point sets Borůvka's on a k-d tree, and
sparse graphs SciPy. The result is cached with the instance.
"""

import numpy as np

from bdmst._monitor import Monitor
from bdmst.problem.arrays import Edges, Floats
from bdmst.problem.instance import Instance
from bdmst.problem.neighbours import point_tree
from bdmst.problem.tree import Roots, Tree, measure_tree

MOST_POINTS_FOR_PRIM = 5000
# Up to this n * n * dimensions, Prim's algorithm is so quick that it ignores the time limit.
MOST_UNINTERRUPTED_PRIM_STEPS = 10**8


def minimum_spanning_tree(instance: Instance, roots: Roots = ()) -> Tree:
    """Return the MST or, given roots, the lightest forest with one of them in each component."""
    tree = mst_in_time(instance, roots, Monitor())
    assert tree is not None
    return tree


def mst_in_time(instance: Instance, roots: Roots, monitor: Monitor) -> Tree | None:
    """Return what `minimum_spanning_tree` does, or None if the monitor stops first.

    Only the computation for a large set of points heeds the monitor.
    """
    if (key := (mst_in_time, roots)) not in instance.derived:
        if (edges := _lightest_edges(instance, monitor)) is None:
            return None
        if len(roots) > 1:
            edges = _forest_around(roots, instance, edges)
        instance.derived[key] = measure_tree(instance, edges, roots)
    tree: Tree = instance.derived[key]
    return tree


def _lightest_edges(instance: Instance, monitor: Monitor) -> Edges | None:
    if instance.graph is not None:
        arcs = instance.graph.arcs()
        return _lightest_forest(instance.n, arcs, instance.graph.weights)
    if instance.points is not None and instance.n > MOST_POINTS_FOR_PRIM:
        return point_tree(instance).spanning_edges(monitor)
    is_large = (
        instance.points is not None
        and instance.n * instance.points.size > MOST_UNINTERRUPTED_PRIM_STEPS
    )
    return instance.table.prim(monitor if is_large else Monitor())


def _forest_around(roots: Roots, instance: Instance, mst: Edges) -> Edges:
    """Return the lightest forest with one root in each component.

    It is the MST after a virtual node is joined to every root by an edge lighter than all others.
    Those edges only displace others, so no edge outside `mst` is needed.
    """
    virtual_edges = np.column_stack([roots, np.full(len(roots), instance.n)]).astype(np.int32)
    weights = np.append(instance.edge_weights(mst), np.full(len(roots), -1.0))
    edges = _lightest_forest(instance.n + 1, np.vstack([mst, virtual_edges]), weights)
    forest: Edges = edges[edges.max(axis=1) < instance.n]
    return forest


def _lightest_forest(n: int, edges: Edges, weights: Floats) -> Edges:
    from scipy.sparse import csgraph, csr_array

    # SciPy takes a zero weight for a missing edge; ranks keep the order and are never zero.
    ranks = np.unique(weights, return_inverse=True)[1] + 1.0
    tree = csgraph.minimum_spanning_tree(csr_array((ranks, tuple(edges.T)), shape=(n, n)))
    return np.column_stack(tree.nonzero()).astype(np.int32)
