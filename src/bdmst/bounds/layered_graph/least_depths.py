"""In a sparse graph, the centre lies near the middle, so outlying nodes cannot be shallow."""

import numpy as np

from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.arrays import Ints
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits

# Each trial of a centre finds an outlying node, which rules out all centres too far from it.
TRIALS = 24


def least_depths(instance: Instance, limits: Limits) -> Ints:
    """By node, a depth that it lies at or below in every tree within the limits."""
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
