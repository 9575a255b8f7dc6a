"""The spanning tree of least diameter in a sparse graph, which decides if any tree fits a bound."""

import numpy as np

from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.arrays import Edges, Floats, Ints
from bdmst.problem.instance import Adjacency
from bdmst.problem.tree import edges_of_parents


def shortest_tree(graph: Adjacency, enough: int) -> tuple[Edges, int]:
    """A tree and a bound on its diameter: at most `enough` if possible, else the least possible.

    The tree is a breadth-first tree from a centre, which is a node or an edge. Each centre tried
    has a farthest node, and the distances from that node rule out most other centres.
    """
    n, arcs, paths = graph.n, graph.arcs(), two_edge_paths(graph)
    edges = np.ascontiguousarray(arcs[arcs[:, 0] < arcs[:, 1]])
    centres = np.concatenate([np.repeat(np.arange(n, dtype=np.int32), 2).reshape(n, 2), edges])
    centre_lengths = (centres[:, 0] != centres[:, 1]).astype(np.int32)
    at_least = centre_lengths.copy()
    best, least = edges[:0], 2 * n
    while least > enough and at_least[candidate := at_least.argmin()] < least:
        first, second = centres[candidate]
        # A root outside the graph, joined to both ends, makes one search serve both kinds.
        stem = np.array([[n, first], [n, second]], dtype=np.int32)
        parents, depths = breadth_first_search(n + 1, np.concatenate([edges, stem]), n)
        diameter = 2 * (int(depths.max()) - 1) + int(centre_lengths[candidate])
        if diameter < least:
            parents[second], parents[first] = first, -1
            best, least = edges_of_parents(parents[:n]), diameter
        distances = breadth_first_search(n, edges, most_outlying(depths[:n], paths))[1]
        np.maximum(at_least, 2 * distances[centres].min(axis=1) + centre_lengths, out=at_least)
    return best, least


def two_edge_paths(graph: Adjacency) -> Floats:
    """How many start at each node."""
    return np.bincount(graph.rows(), graph.degrees()[graph.columns], graph.n).astype(float)


def most_outlying(depths: Ints, paths: Floats) -> int:
    """Of the deepest nodes, the one with the fewest `two_edge_paths`, and so far from most."""
    deepest = np.flatnonzero(depths == depths.max())
    return int(deepest[paths[deepest].argmin()])
