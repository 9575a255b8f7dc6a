"""The minimum spanning tree (MST), whose weight is a lower bound under any limits.

Matrices and small point sets use Prim's algorithm, large point sets Borůvka's on a k-d tree, and
sparse graphs SciPy. The result is cached with the instance.
"""

import numpy as np

from bdmst._monitor import Monitor
from bdmst.problem.arrays import Edges, Floats, Ints
from bdmst.problem.instance import Instance, once_per_instance
from bdmst.problem.limits import Limits
from bdmst.problem.neighbours import point_tree
from bdmst.problem.tree import Roots, Tree, measure_tree
from bdmst.problem.validation import arc_keys, parts_of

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
        if (edges := _spanning_edges(instance, roots, monitor)) is None:
            return None
        instance.derived[key] = measure_tree(instance, edges, roots)
    tree: Tree = instance.derived[key]
    return tree


def lightest_forest(instance: Instance, limits: Limits, monitor: Monitor) -> Tree | None:
    """Return the lightest forest with as many roots as the limits have, whatever else they say.

    With one root or none, that is the MST. None is returned if the monitor stops first.
    """
    if not limits.chooses_roots:
        return mst_in_time(instance, limits.roots, monitor)
    if (edges := _spanning_edges(instance, limits.roots, monitor)) is None:
        return None
    # Such forests are the bases of a truncated matroid, so the greedy choice is the best.
    lightest_first = np.argsort(instance.edge_weights(edges), kind="stable")
    return limits.measured(instance, edges[lightest_first[: instance.n - limits.centres]])


@once_per_instance
def components(instance: Instance) -> Ints:
    """Return for each node the number of its connected component."""
    if not instance.lacks_edges:
        return np.zeros(instance.n, np.int32)
    edges = _spanning_edges(instance, (), Monitor())
    assert edges is not None
    return parts_of(edges, instance.n)[1]


def _spanning_edges(instance: Instance, roots: Roots, monitor: Monitor) -> Edges | None:
    """Return the lightest of the largest forests in which no path joins two roots."""
    if _spanning_edges not in instance.derived:
        if (edges := _lightest_edges(instance, monitor)) is None:
            return None
        instance.derived[_spanning_edges] = edges
    edges = instance.derived[_spanning_edges]
    if instance.restrictions is not None:
        edges = edges[np.isfinite(instance.edge_weights(edges))]
    forest: Edges = _forest_around(roots, instance, edges) if len(roots) > 1 else edges
    return forest


def _lightest_edges(instance: Instance, monitor: Monitor) -> Edges | None:
    if instance.graph is not None:
        return _lightest_among(instance.n, instance.graph.arcs(), instance.graph.weights)
    if instance.points is not None and instance.n > MOST_POINTS_FOR_PRIM:
        edges = point_tree(instance).spanning_edges(monitor)
        if edges is None or instance.restrictions is None:
            return edges
        # The points' own MST holds all that is needed beside the built links, unless one of its
        # edges is forbidden.
        exceptions = instance.restrictions.exceptions
        listed, is_free = exceptions.arcs(), np.isfinite(exceptions.weights)
        both_ways = arc_keys(np.vstack([edges, edges[:, ::-1]]))
        if not np.isin(arc_keys(listed[~is_free]), both_ways).any():
            edges = np.unique(np.vstack([np.sort(edges), np.sort(listed[is_free])]), axis=0)
            return _lightest_among(instance.n, edges, instance.edge_weights(edges))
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
    edges = _lightest_among(instance.n + 1, np.vstack([mst, virtual_edges]), weights)
    forest: Edges = edges[edges.max(axis=1) < instance.n]
    return forest


def _lightest_among(n: int, edges: Edges, weights: Floats) -> Edges:
    from scipy.sparse import csgraph, csr_array

    # SciPy takes a zero weight for a missing edge; ranks keep the order and are never zero.
    ranks = np.unique(weights, return_inverse=True)[1] + 1.0
    tree = csgraph.minimum_spanning_tree(csr_array((ranks, tuple(edges.T)), shape=(n, n)))
    return np.column_stack(tree.nonzero()).astype(np.int32)
