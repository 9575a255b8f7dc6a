"""A breadth-first starting tree for a sparse graph, where random levels leave nodes no parent."""

import numpy as np
from scipy.sparse import csgraph, csr_array

from bdmst.algorithms.anneal.level_sizes import fitted_counts
from bdmst.algorithms.level_encoding.levels import Start
from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.arrays import Ints
from bdmst.problem.instance import Adjacency
from bdmst.problem.limits import Limits


def breadth_first_tree(
    graph: Adjacency, centre: Ints, limits: Limits, random: np.random.Generator
) -> Start:
    """Return the start whose levels are those of a breadth-first search from the centre.

    Under a degree cap, each level is a maximum bipartite matching between the spare degrees of the
    last level and the nodes not yet placed. Nodes that the matchings leave out get no parent, and
    come as deep as they can: the search soon replaces a missing edge that has little below it, but
    hardly ever one near the centre.
    """
    n = graph.n
    if limits.max_degree is None:
        return Start.of_levels(breadth_first_search(n, graph.arcs(), centre)[1])
    adjacency = csr_array((graph.weights, graph.columns, graph.row_starts), shape=(n, n))
    degrees = graph.degrees()
    levels, parents = np.full(n, -1, np.int32), np.full(n, -1, np.int32)
    levels[centre], newest, placed = 0, centre, len(centre)
    for level, least in enumerate(fitted_counts([0] * limits.height + [n], limits)[1:], 1):
        if len(newest):
            most_children = limits.max_degree - (level > 1 or limits.free_centres == 2)
            slots = random.permutation(
                np.repeat(newest, np.minimum(most_children, degrees[newest]))
            )
            rows, newest = _matched(adjacency[slots], levels)
            levels[newest], parents[newest] = level, slots[rows]
        if (lacking := least - placed - len(newest)) > 0:
            forced = random.choice(np.flatnonzero(levels < 0), lacking, replace=False)
            levels[forced], newest = level, np.append(newest, forced)
        placed += len(newest)
    return Start(levels, parents)


def _matched(adjacency: csr_array, levels: Ints) -> tuple[Ints, Ints]:
    """Return the rows and columns of a maximum matching to the nodes that have no level yet."""
    adjacency.data = levels[adjacency.indices] < 0
    adjacency.eliminate_zeros()
    nodes = csgraph.maximum_bipartite_matching(adjacency, perm_type="column")
    rows = np.flatnonzero(nodes >= 0).astype(np.int32)
    return rows, nodes[rows]
