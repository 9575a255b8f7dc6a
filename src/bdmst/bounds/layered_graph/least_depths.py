"""Preprocessing by breadth-first search: how shallow each node of a sparse graph can be.

A centre must be within the height of every node, so it lies near the middle of the graph. Outlying
nodes then cannot be shallow, and the layered graph does without their upper copies.
"""

import numpy as np

from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.arrays import Ints
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits

# Each trial finds the node farthest from a random centre, and drops the centres too far from that.
TRIALS = 24


def least_depths(instance: Instance, limits: Limits) -> Ints:
    """Return for each node a lower bound on its depth in every tree within the limits."""
    if instance.graph is None:
        return np.zeros(instance.n, np.int32)
    n, arcs = instance.n, instance.graph.arcs()
    if limits.roots:
        return breadth_first_search(n, arcs, list(limits.roots))[1]
    # Either end of a centre edge reaches all nodes with one edge more.
    radius, random = limits.height + limits.free_centres - 1, np.random.default_rng(0)
    centres = np.arange(n, dtype=np.int32)
    for _ in range(TRIALS):
        outlier = int(breadth_first_search(n, arcs, int(random.choice(centres)))[1].argmax())
        centres = centres[breadth_first_search(n, arcs, outlier)[1][centres] <= radius]
        if not len(centres):
            return np.full(n, limits.height + 1, np.int32)
    return breadth_first_search(n, arcs, centres)[1]
