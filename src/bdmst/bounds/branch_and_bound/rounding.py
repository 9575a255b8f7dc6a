"""The primal heuristic of branch and bound, which rounds a fractional tree to a real one.

The caller may give a function that polishes the result, as this package knows no search for trees.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from bdmst._monitor import Monitor
from bdmst.bounds.flow_relaxation.solution import FractionalTree
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.subproblem import Subproblem
from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.arrays import Ints
from bdmst.problem.instance import Adjacency, Instance
from bdmst.problem.limits import Limits
from bdmst.problem.tree import Tree, measure_tree

# This makes a tree within the limits, or None, from rounded depths, the incumbent and a seed. The
# depths give every node outside the centre a higher neighbour, but may not suit a degree cap.
Polish: TypeAlias = Callable[[Instance, Limits, Ints, Tree | None, int, Monitor], Tree | None]


def better_tree(
    solution: FractionalTree,
    problem: Subproblem,
    graph: LayeredGraph,
    polish: Polish | None,
    monitor: Monitor,
) -> Tree | None:
    """Round the flows and polish the result. Return it if it improves on the incumbent."""
    if (depths := _rounded_depths(solution, problem, graph)) is None:
        return None
    trees = [_tree_of_depths(depths, graph)]
    if polish:
        seed = problem.sweeps << 32 | len(problem.arcs.heads)
        trees.append(polish(graph.instance, graph.limits, depths, graph.incumbent, seed, monitor))
    better = filter(graph.improves_incumbent, filter(None, trees))
    return min(better, key=lambda tree: tree.weight, default=None)


def _rounded_depths(
    solution: FractionalTree, problem: Subproblem, graph: LayeredGraph
) -> Ints | None:
    """Put each node at its median depth, below the centre with the largest share."""
    centre = problem.centres.ends[solution.centre_shares.argmax()]
    depths = np.clip((solution.within_depth < 0.5).sum(axis=0), 1, graph.height).astype(np.int32)
    depths[centre] = 0
    sparse = graph.instance.graph
    return depths if sparse is None else _connected(depths, sparse, graph.height)


def _connected(depths: Ints, sparse: Adjacency, height: int) -> Ints | None:
    """Give each node a higher neighbour, by raising the one that must move least.

    Return None if some node is too many hops from the centre.
    """
    centre = np.flatnonzero(depths == 0).tolist()
    hops = breadth_first_search(sparse.n, sparse.arcs(), centre)[1]
    if hops.min() < 0 or hops.max() > height:
        return None
    depths = np.maximum(depths, hops)
    for depth in range(height, 1, -1):
        for node in np.flatnonzero(depths == depth):
            row = slice(*sparse.row_starts[node : node + 2])
            near = sparse.columns[row]
            parent = near[np.lexsort((sparse.weights[row], depths[near], hops[near] >= depth))[0]]
            depths[parent] = min(depths[parent], depth - 1)
    return depths


def _tree_of_depths(depths: Ints, graph: LayeredGraph) -> Tree | None:
    """Join each node to the nearest higher one. Return None if that breaks a degree cap."""
    weights = np.where(depths < depths[:, None], graph.instance.dense(), np.inf)
    edges = np.column_stack([weights.argmin(axis=1), np.arange(graph.n)])[depths > 0]
    central_edge = [np.flatnonzero(depths == 0)] if graph.limits.free_centres == 2 else []
    tree = measure_tree(graph.instance, np.vstack([edges, *central_edge]), graph.limits.roots)
    return None if graph.limits.fault(graph.instance, tree) else tree
