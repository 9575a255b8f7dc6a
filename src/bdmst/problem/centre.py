"""The minimum-diameter spanning tree of an instance that lacks edges, counted in edges.

It decides whether any tree meets a bound k. The tree is a breadth-first tree from the graph's
centre, which is a node or an edge.
"""

from typing import NamedTuple

import numpy as np

from bdmst.problem.arrays import Edges, Floats, Ints
from bdmst.problem.instance import Instance, once_per_instance
from bdmst.problem.links import among, edge_list
from bdmst.problem.reach import reach
from bdmst.problem.tree import edges_of_parents


class Centre(NamedTuple):
    """The two ends of a centre, which are equal for a node, and the diameter that it ensures."""

    ends: Ints
    diameter: int


def shortest_tree(instance: Instance, enough: int) -> tuple[Edges, int]:
    """Return a spanning tree of a connected instance, and an upper bound on the tree's diameter.

    The bound is at most `enough` if any tree allows that, and otherwise it is the least possible
    diameter.
    """
    nodes = np.arange(instance.n, dtype=np.int32)
    unknown = Centre(nodes[:2], 2 * instance.n)
    best, at_least = _best_centre(instance, np.column_stack([nodes, nodes]), unknown, enough)
    if best.diameter > enough:
        # An edge can only do better if both its ends are as central as the best node.
        nodes = nodes[at_least <= best.diameter]
        edges = nodes[edge_list(among(instance, nodes))]
        best = _best_centre(instance, edges, best, enough)[0]
    (first, second), parents = best.ends, reach(instance, best.ends).parents
    parents[second], parents[first] = first, -1
    return edges_of_parents(parents), best.diameter


def _best_centre(
    instance: Instance, centres: Edges, best: Centre, enough: int
) -> tuple[Centre, Ints]:
    """Return the best centre, and a lower bound on the diameter for each of the candidates.

    They are tried in the order of their bounds. The distances from a node that is farthest from one
    candidate raise the bounds of the others, which rules out most of them.
    """
    lengths = (centres[:, 0] != centres[:, 1]).astype(np.int32)
    at_least = lengths.copy()
    while best.diameter > enough and at_least.min(initial=best.diameter) < best.diameter:
        depths = reach(instance, centres[candidate := at_least.argmin()]).depths
        if (diameter := 2 * int(depths.max()) + int(lengths[candidate])) < best.diameter:
            best = Centre(centres[candidate], diameter)
        distances = reach(instance, most_outlying(instance, depths)).depths
        np.maximum(at_least, 2 * distances[centres].min(axis=1) + lengths, out=at_least)
    return best, at_least


def most_outlying(instance: Instance, depths: Ints) -> int:
    """Return a node of the greatest depth that is likely to be remote."""
    deepest = np.flatnonzero(depths == depths.max())
    return int(deepest[_centrality(instance)[deepest].argmin()])


@once_per_instance
def _centrality(instance: Instance) -> Floats:
    """Score each node: in a graph by its walks of two edges, and else by nearness to the middle."""
    if (graph := instance.graph) is not None:
        return np.bincount(graph.rows(), graph.degrees()[graph.columns], graph.n).astype(float)
    assert instance.points is not None and instance.metric is not None
    points = instance.metric.embed(instance.points)
    nearness: Floats = -np.square(points - points.mean(axis=0)).sum(axis=1)
    return nearness
