"""Reductions of a subproblem that need no dual values: reachability and dominance.

The checker of certificates makes at least the same ones, so they are not logged.
"""

import numpy as np

from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.subproblem import Centres, Subproblem
from bdmst.problem.arrays import Floats

# With more centres than this, dominance is not tested. The checker's limit must be no lower.
MOST_CENTRES_FOR_DOMINANCE = 200


def presolve(problem: Subproblem, graph: LayeredGraph) -> Subproblem:
    """Remove the centres above the cutoff, and the arcs that are dominated or cannot be reached.

    A tree that improves on the incumbent may use a dominated arc, but no optimal tree does.
    """
    n, arcs, is_open = graph.n, problem.arcs, problem.centres.bounds <= graph.cutoff
    centres = problem.centres.only(is_open)
    is_kept = arcs.costs <= _dearest_useful_arcs(centres, graph)[arcs.heads % n]
    is_reached = np.zeros(len(problem.duals), bool)
    is_reached[centres.ends] = True
    for layer in arcs.layers(n):
        is_kept[layer] &= is_reached[arcs.tails[layer]]
        is_reached[arcs.heads[layer][is_kept[layer]]] = True
    return problem if is_open.all() and is_kept.all() else problem.restricted(is_open, is_kept)


def _dearest_useful_arcs(centres: Centres, graph: LayeredGraph) -> Floats:
    """Return for each node the most that an arc into it can cost in an optimal tree.

    A node could instead be linked straight to the centre, which makes no node deeper, unless a
    cap forbids that. A node that is in every centre takes no arc, and gets -1.
    """
    n, dearest = graph.n, np.full(graph.n, np.inf)
    if not graph.copies.is_capped.any() and 0 < len(centres.ends) <= MOST_CENTRES_FOR_DOMINANCE:
        nodes, places = np.unique(centres.ends, return_inverse=True)
        pairs = np.column_stack([np.repeat(nodes, n), np.tile(np.arange(n), len(nodes))])
        links = graph.edge_costs(pairs).reshape(len(nodes), n)
        links[np.arange(len(nodes)), nodes] = -1
        dearest = links[places.reshape(centres.ends.shape)].min(axis=1).max(axis=0)
    dearest[np.bincount(centres.ends.ravel(), minlength=n) == len(centres.ends)] = -1
    return dearest
