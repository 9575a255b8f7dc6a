"""A breadth-first starting tree, as random levels leave nodes no parent if edges are missing."""

from typing import Any

import numpy as np

from bdmst._monitor import Monitor
from bdmst.algorithms.anneal.level_sizes import fitted_counts
from bdmst.algorithms.level_encoding.levels import Start
from bdmst.problem.arrays import Ints
from bdmst.problem.instance import Adjacency, Instance
from bdmst.problem.limits import Limits
from bdmst.problem.links import greatest_weight, within_length
from bdmst.problem.reach import grown_within_caps

# A trial range shrinks by this factor for as long as a tree within it still reaches every node.
RANGE_FACTOR, MOST_SHRINKINGS = 0.8, 40


def breadth_first_tree(
    instance: Instance, centre: Ints, limits: Limits, random: np.random.Generator
) -> Start:
    """Return the start whose levels are those of a breadth-first search from the centre.

    Nodes that it does not reach within their limits come as deep as they can: the search soon
    replaces a missing edge that has little below it, but hardly ever one near the centre.
    """
    if instance.graph is not None and limits.has_caps:
        return _by_matchings(instance.graph, centre, limits, random)
    own = limits.by_node(instance.n)
    parents, depths = grown_within_caps(
        instance, centre, own, 0 if instance.graph else int(random.integers(2**63))
    )
    return Start(np.where(depths < 0, own.max_depths, depths), parents)


def short_breadth_first_tree(
    points: Instance, centre: Ints, limits: Limits, monitor: Monitor
) -> Ints | None:
    """Return the parents in a tree of points within the limits, or None if none was found.

    A breadth-first tree takes edges as long as it may, and a search by regions hardly recovers from
    long ones. So the range shrinks for as long as the tree still holds all nodes.
    """
    own, found, length = limits.by_node(points.n), None, greatest_weight(points)
    for _ in range(MOST_SHRINKINGS):
        grown = grown_within_caps(within_length(points, length), centre, own, 0)
        if grown.depths.min() < 0:
            break
        found, length = grown.parents, RANGE_FACTOR * length
        if monitor.stopped:
            break
    return found


def _by_matchings(
    graph: Adjacency, centre: Ints, limits: Limits, random: np.random.Generator
) -> Start:
    """Make each level a maximum matching between the last one's spare degrees and the rest."""
    # SciPy is slow to import.
    from scipy.sparse import csr_array

    n, own = graph.n, limits.by_node(graph.n)
    adjacency = csr_array((graph.weights, graph.columns, graph.row_starts), shape=(n, n))
    degrees = graph.degrees()
    levels, parents = np.full(n, -1, np.int32), np.full(n, -1, np.int32)
    levels[centre], newest, placed = 0, centre, len(centre)
    for level, least in enumerate(fitted_counts([0] * limits.height + [n], limits)[1:], 1):
        if len(newest):
            most_children = (own.max_degrees - 1 if level > 1 else own.max_centre_children)[newest]
            slots = random.permutation(
                np.repeat(newest, np.minimum(most_children, degrees[newest]))
            )
            rows, newest = _matched(adjacency[slots], levels)
            levels[newest], parents[newest] = level, slots[rows]
        due = np.flatnonzero((levels < 0) & (own.max_depths == level) & (level < limits.height))
        levels[due], newest = level, np.append(newest, due)
        if (lacking := least - placed - len(newest)) > 0:
            forced = random.choice(np.flatnonzero(levels < 0), lacking, replace=False)
            levels[forced], newest = level, np.append(newest, forced)
        placed += len(newest)
    return Start(np.where(levels < 0, own.max_depths, levels), parents)


def _matched(adjacency: Any, levels: Ints) -> tuple[Ints, Ints]:
    """Return the rows and columns of a maximum matching to the nodes that have no level yet."""
    from scipy.sparse import csgraph

    adjacency.data = levels[adjacency.indices] < 0
    adjacency.eliminate_zeros()
    nodes = csgraph.maximum_bipartite_matching(adjacency, perm_type="column")
    rows = np.flatnonzero(nodes >= 0).astype(np.int32)
    return rows, nodes[rows]
