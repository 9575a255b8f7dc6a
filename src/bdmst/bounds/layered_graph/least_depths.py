"""Preprocessing by breadth-first search: how shallow each node of a sparse graph can be.

A centre must be within the height of every node, so it lies near the middle of the graph. Outlying
nodes then cannot be shallow, and the layered graph does without their upper copies.
"""

from typing import NamedTuple

import numpy as np

from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.arrays import Ints
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits

# Each trial finds the node farthest from a random centre, and drops the centres too far from that.
TRIALS = 24


class LeastDepths(NamedTuple):
    """The result of the preprocessing.

    Attributes:
        depths: For each node, a lower bound on its depth in every tree within the limits.
        hops_from_outliers: For each node that was used to rule centres out, its hops to all nodes.
    """

    depths: Ints
    hops_from_outliers: dict[int, Ints]


def least_depths(instance: Instance, limits: Limits) -> LeastDepths:
    """Find how shallow each node can be, which in a complete graph is depth 0."""
    if instance.graph is None:
        return LeastDepths(np.zeros(instance.n, np.int32), {})
    n, arcs = instance.n, instance.graph.arcs()
    if limits.roots:
        return LeastDepths(breadth_first_search(n, arcs, list(limits.roots))[1], {})
    # Either end of a centre edge reaches all nodes with one edge more.
    radius, random = limits.height + limits.free_centres - 1, np.random.default_rng(0)
    centres, hops = np.arange(n, dtype=np.int32), {}
    for _ in range(TRIALS):
        outlier = int(breadth_first_search(n, arcs, int(random.choice(centres)))[1].argmax())
        hops[outlier] = breadth_first_search(n, arcs, outlier)[1]
        centres = centres[hops[outlier][centres] <= radius]
        if not len(centres):
            return LeastDepths(np.full(n, limits.height + 1, np.int32), hops)
    return LeastDepths(breadth_first_search(n, arcs, centres)[1], hops)
