"""The minimum spanning tree: the floor under every bounded-diameter tree."""

import numpy as np

from bdmst.problem.arrays import Edges
from bdmst.problem.instance import Adjacency, Instance
from bdmst.problem.tree import Tree, measure_tree


def minimum_spanning_tree(instance: Instance) -> Tree:
    edges = instance.table.prim() if instance.graph is None else _sparse_mst(instance.graph)
    return measure_tree(instance, edges)


def _sparse_mst(graph: Adjacency) -> Edges:
    from scipy.sparse import csgraph, csr_array

    # SciPy takes a zero weight for a missing edge; ranks keep the order and are never zero.
    ranks = np.unique(graph.weights, return_inverse=True)[1] + 1.0
    tree = csgraph.minimum_spanning_tree(csr_array((ranks, graph.columns, graph.row_starts)))
    return np.column_stack(tree.nonzero()).astype(np.int32)
