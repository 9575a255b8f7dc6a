"""Preprocessing by breadth-first search: how shallow each node can be if edges are missing.

A centre must be within the height of every node, so it lies near the middle of the graph. Outlying
nodes then cannot be shallow, and the layered graph does without their upper copies.
"""

from typing import NamedTuple

import numpy as np

from bdmst.problem.arrays import Ints
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.reach import reach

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
    """Find how shallow each node can be, and a virtual root too if gateways are to be chosen."""
    n, own = instance.n, limits.by_node(instance.n)
    if limits.chooses_roots:
        depths = reach(instance, np.flatnonzero(own.may_be_centre), own).depths
        return LeastDepths(np.append(1 + _or_too_deep(depths, limits), np.int32(0)), {})
    if not instance.lacks_edges:
        return LeastDepths(np.zeros(n, np.int32), {})
    if limits.roots:
        return LeastDepths(_or_too_deep(reach(instance, limits.roots, own).depths, limits), {})
    # Either end of a centre edge reaches all nodes with one edge more.
    radius, random = limits.height + limits.free_centres - 1, np.random.default_rng(0)
    centres, hops = np.arange(n, dtype=np.int32), {}
    for _ in range(TRIALS):
        outlier = int(reach(instance, random.choice(centres)).depths.argmax())
        hops[outlier] = reach(instance, outlier).depths
        centres = centres[hops[outlier][centres] <= radius]
        if not len(centres):
            return LeastDepths(np.full(n, limits.height + 1, np.int32), hops)
    return LeastDepths(reach(instance, centres).depths, hops)


def _or_too_deep(depths: Ints, limits: Limits) -> Ints:
    return np.where(depths < 0, np.int32(limits.height + 1), depths)
