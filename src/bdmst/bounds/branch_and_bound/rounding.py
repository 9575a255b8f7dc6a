"""The primal heuristic of branch and bound, which rounds a fractional tree to a real one.

The caller may give a function that polishes the result, as this package knows no search for trees.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeAlias

import numpy as np

from bdmst._monitor import Monitor
from bdmst.bounds.flow_relaxation.solution import FractionalTree
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.subproblem import Subproblem
from bdmst.errors import InputError
from bdmst.problem.arrays import Ints
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.links import listed_edges
from bdmst.problem.reach import reach
from bdmst.problem.tree import Tree

# This makes a tree within the limits, or None, from rounded depths, the incumbent and a seed. If
# all nodes are alike, the depths give each one outside the centre a higher neighbour. They may not
# suit the caps.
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
        trees.append(polish(graph.given, graph.limits, depths, graph.incumbent, seed, monitor))
    better = filter(graph.improves_incumbent, filter(None, trees))
    return min(better, key=lambda tree: tree.weight, default=None)


def _rounded_depths(
    solution: FractionalTree, problem: Subproblem, graph: LayeredGraph
) -> Ints | None:
    """Put each node at its median depth, below the centre with the largest share."""
    instance, limits, shares = graph.given, graph.limits, solution.within_depth
    centre, own = problem.centres.ends[solution.centre_shares.argmax()], limits.by_node(instance.n)
    if limits.chooses_roots:
        shares = shares[1:, :-1]
        likeliest = np.lexsort((-shares[0], own.max_depths > 0, ~own.may_be_centre))
        centre = likeliest[: limits.centres]
    depths: Ints = np.minimum(
        np.maximum((shares < 0.5).sum(axis=0, dtype=np.int32), 1), own.max_depths
    )
    depths[centre] = 0
    if not instance.lacks_edges:
        return depths
    connected = _connected(depths, instance, limits)
    return connected if connected is not None or limits.is_uniform else depths


def _connected(depths: Ints, instance: Instance, limits: Limits) -> Ints | None:
    """Give each node a higher neighbour, by raising the one that must move least.

    Return None if some node is too many hops from the centre.
    """
    own, links = limits.by_node(instance.n), listed_edges(instance)
    hops = reach(instance, np.flatnonzero(depths == 0), own).depths
    if hops.min() < 0:
        return None
    depths = np.maximum(depths, hops)
    parent_hops = np.where(own.may_relay | (hops == 0), hops, limits.height)
    for depth in range(limits.height, 1, -1):
        for node in np.flatnonzero(depths == depth):
            row = slice(*links.row_starts[node : node + 2])
            near = links.columns[row]
            order = np.lexsort((links.weights[row], depths[near], parent_hops[near] >= depth))
            depths[near[order[0]]] = min(depths[near[order[0]]], depth - 1)
    return depths


def _tree_of_depths(depths: Ints, graph: LayeredGraph) -> Tree | None:
    """Join each node to the nearest higher one. Return None if that breaks a limit."""
    weights = np.where(depths < depths[:, None], graph.given.dense(), np.inf)
    edges = np.column_stack([weights.argmin(axis=1), np.arange(len(depths))])[depths > 0]
    central_edge = [np.flatnonzero(depths == 0)] if graph.limits.has_central_edge else []
    with suppress(InputError):
        return graph.tree_of(np.vstack([edges, *central_edge]))
    return None
