"""The minimum spanning tree: the floor under every bounded-diameter tree."""

from typing import Any

import numpy as np

from bdmst.problem.arrays import Edges, Floats, Ints
from bdmst.problem.instance import Instance
from bdmst.problem.neighbours import PointIndex
from bdmst.problem.tree import Tree, measure_tree

MOST_POINTS_FOR_PRIM = 5000
NEIGHBOURS = 12


def minimum_spanning_tree(instance: Instance) -> Tree:
    if instance.graph is not None:
        edges = np.column_stack([instance.graph.rows(), instance.graph.columns])
    elif instance.points is not None and instance.n > MOST_POINTS_FOR_PRIM:
        edges = _boruvka(PointIndex(instance))
    else:
        return measure_tree(instance, instance.table.prim())
    from scipy.sparse import csgraph

    # SciPy takes a zero weight for a missing edge; ranks keep the order and are never zero.
    ranks = np.unique(instance.edge_weights(edges), return_inverse=True)[1] + 1.0
    tree = csgraph.minimum_spanning_tree(_sparse(instance.n, edges, ranks))
    return measure_tree(instance, np.column_stack(tree.nonzero()))


def _sparse(n: int, edges: Edges, values: Any) -> Any:
    from scipy.sparse import csr_array

    return csr_array((values, tuple(edges.T)), shape=(n, n))


def _boruvka(index: PointIndex) -> Edges:
    """Every part's shortest way out, round after round. Ties may add cycles, but lose no edge."""
    from scipy.sparse.csgraph import connected_components

    n = len(index.points)
    nodes, (distances, near) = np.arange(n), index.nearest(NEIGHBOURS + 1)
    parts, count, edges = nodes, n, np.empty((0, 2), dtype=np.int32)
    while count > 1:
        is_outside = parts[near] != parts[:, None]
        first = is_outside.argmax(axis=1)
        lengths = np.where(is_outside.any(axis=1), distances[nodes, first], np.inf)
        targets, shortest = near[nodes, first], np.full(count, np.inf)
        np.minimum.at(shortest, parts, lengths)
        # A shorter way out may lie beyond the end of a list.
        unsure = np.flatnonzero(np.isinf(lengths) & (distances[:, -1] < shortest[parts]))
        lengths[unsure], targets[unsure] = _nearest_outside(index, parts, unsure)
        by_part = np.lexsort((lengths, parts))
        leaving = by_part[np.searchsorted(parts[by_part], np.arange(count))]
        edges = np.vstack([edges, np.column_stack([leaving, targets[leaving]])]).astype(np.int32)
        count, parts = connected_components(_sparse(n, edges, np.ones(len(edges))), directed=False)
    return edges


def _nearest_outside(index: PointIndex, parts: Any, nodes: Any) -> tuple[Floats, Ints]:
    """Two parts differ in some bit of their numbers, so two searches per bit cover all pairs."""
    lengths, targets = np.full(len(nodes), np.inf), np.zeros(len(nodes), dtype=np.int32)
    for bit in range(int(parts.max()).bit_length()):
        for side in (0, 1):
            is_on_side = (parts >> bit) & 1 == side
            asking = np.flatnonzero(is_on_side[nodes])
            if len(asking):
                found, nearest = index.nearest_among(np.flatnonzero(~is_on_side), nodes[asking])
                better = found < lengths[asking]
                lengths[asking[better]], targets[asking[better]] = found[better], nearest[better]
    return lengths, targets
