"""The minimum spanning tree: the floor under every tree within limits."""

import numpy as np

from bdmst._monitor import Monitor
from bdmst.problem.arrays import Edges, Floats
from bdmst.problem.instance import Instance
from bdmst.problem.neighbours import point_tree
from bdmst.problem.tree import Roots, Tree, measure_tree

MOST_POINTS_FOR_PRIM = 5000
# So many steps of Prim's method take a blink, and are done without asking the monitor.
MOST_STEPS_UNASKED = 10**8


def minimum_spanning_tree(instance: Instance, roots: Roots = ()) -> Tree:
    """With roots, the lightest forest in which each part holds one of them."""
    tree = mst_in_time(instance, roots, Monitor())
    assert tree is not None
    return tree


def mst_in_time(instance: Instance, roots: Roots, monitor: Monitor) -> Tree | None:
    """None if the monitor stops first, which only large sets of points can make it do."""
    if (key := (mst_in_time, roots)) not in instance.derived:
        if (edges := _lightest_edges(instance, monitor)) is None:
            return None
        if len(roots) > 1:
            edges = _split_between(roots, instance, edges)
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
        instance.points is not None and instance.n * instance.points.size > MOST_STEPS_UNASKED
    )
    return instance.table.prim(monitor if is_large else Monitor())


def _split_between(roots: Roots, instance: Instance, mst: Edges) -> Edges:
    """Join the roots for free through a new node. That only drives out edges of the MST."""
    stem = np.column_stack([roots, np.full(len(roots), instance.n)]).astype(np.int32)
    weights = np.append(instance.edge_weights(mst), np.full(len(roots), -1.0))
    edges = _lightest_forest(instance.n + 1, np.vstack([mst, stem]), weights)
    forest: Edges = edges[edges.max(axis=1) < instance.n]
    return forest


def _lightest_forest(n: int, edges: Edges, weights: Floats) -> Edges:
    from scipy.sparse import csgraph, csr_array

    # SciPy takes a zero weight for a missing edge; ranks keep the order and are never zero.
    ranks = np.unique(weights, return_inverse=True)[1] + 1.0
    tree = csgraph.minimum_spanning_tree(csr_array((ranks, tuple(edges.T)), shape=(n, n)))
    return np.column_stack(tree.nonzero()).astype(np.int32)
