"""The minimum-diameter spanning tree of a sparse graph, with the diameter counted in edges.

It decides whether any tree meets a bound k. The tree is a breadth-first tree from the graph's
centre, which is a node or an edge.
"""

import numpy as np

from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.arrays import Edges, Floats, Ints
from bdmst.problem.instance import Adjacency
from bdmst.problem.tree import edges_of_parents


def shortest_tree(graph: Adjacency, enough: int) -> tuple[Edges, int]:
    """Return a spanning tree of a connected graph, and an upper bound on the tree's diameter.

    The bound is at most `enough` if any tree allows that, and otherwise it is the least possible
    diameter. Candidate centres are tried in the order of a lower bound on their diameter. The
    distances from a node that is farthest from one candidate raise the bounds of the others, which
    rules out most of them.
    """
    n, arcs, paths = graph.n, graph.arcs(), two_edge_paths(graph)
    edges = np.ascontiguousarray(arcs[arcs[:, 0] < arcs[:, 1]])
    centres = np.concatenate([np.repeat(np.arange(n, dtype=np.int32), 2).reshape(n, 2), edges])
    centre_lengths = (centres[:, 0] != centres[:, 1]).astype(np.int32)
    at_least = centre_lengths.copy()
    best, least = edges[:0], 2 * n
    while least > enough and at_least[candidate := at_least.argmin()] < least:
        first, second = centres[candidate]
        # A virtual root, joined to both ends, lets one search serve a node and an edge alike.
        virtual_edges = np.array([[n, first], [n, second]], dtype=np.int32)
        parents, depths = breadth_first_search(n + 1, np.concatenate([edges, virtual_edges]), n)
        diameter = 2 * (int(depths.max()) - 1) + int(centre_lengths[candidate])
        if diameter < least:
            parents[second], parents[first] = first, -1
            best, least = edges_of_parents(parents[:n]), diameter
        distances = breadth_first_search(n, edges, most_outlying(depths[:n], paths))[1]
        np.maximum(at_least, 2 * distances[centres].min(axis=1) + centre_lengths, out=at_least)
    return best, least


def two_edge_paths(graph: Adjacency) -> Floats:
    """Count the walks of two edges from each node, which is the sum of its neighbours' degrees."""
    return np.bincount(graph.rows(), graph.degrees()[graph.columns], graph.n).astype(float)


def most_outlying(depths: Ints, paths: Floats) -> int:
    """Return the deepest node with the fewest `two_edge_paths`, which is likely to be remote."""
    deepest = np.flatnonzero(depths == depths.max())
    return int(deepest[paths[deepest].argmin()])
