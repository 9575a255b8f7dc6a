"""A quick construction for a large point set, from which the search by regions starts.

It needs no neighbour lists. Instead the points must be numbered so that near ones have near
numbers, as `renumbering` does.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from bdmst._monitor import Monitor
from bdmst.algorithms.anneal.level_sizes import fitted_counts, planar_counts
from bdmst.algorithms.anneal.optimal_stars import optimal_stars
from bdmst.problem.arrays import Ints
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits

GOLDEN_RATIO = (5**0.5 - 1) / 2
# Each level takes a pass over the nodes. The search finds a use for the levels beyond.
MOST_LEVELS = 40
SAMPLE_FOR_THE_CENTRE = 150
CANDIDATES_EACH_SIDE = 2


def initial_parents(instance: Instance, limits: Limits) -> Ints:
    """Return the parents in a tree within the limits.

    A low-discrepancy sequence spreads each level evenly over the node numbers, and each node takes
    a parent of a near number above it.
    """
    n, centre = instance.n, _centre(instance, limits)
    if limits.max_degree is not None and limits.max_degree <= 2:
        return _paths(n, centre, limits)
    limits = _with_few_levels(limits)
    spread = np.arange(n) * GOLDEN_RATIO % 1
    spread[centre] = -1
    order = np.argsort(spread).astype(np.int32)
    parents, is_placed = np.full(n, -1, np.int32), np.zeros(n, dtype=bool)
    counts = fitted_counts(planar_counts(n, limits), limits)
    for start, stop in pairwise(counts):
        is_placed[order[:start]] = True
        upper, level = np.flatnonzero(is_placed).astype(np.int32), np.sort(order[start:stop])
        if limits.max_degree is None:
            parents[level] = _nearest_by_number(instance, level, upper)
        else:
            slots = np.repeat(upper, _spare_degrees(parents, limits)[upper])
            parents[level] = slots[_evenly(len(level), len(slots))]
    return parents


def _centre(instance: Instance, limits: Limits) -> Ints:
    """Return the roots, or else the hubs of the best star or double star of a sample."""
    if limits.roots:
        return np.sort(np.array(limits.roots, np.int32))
    assert instance.points is not None
    sample = _evenly(min(instance.n, SAMPLE_FOR_THE_CENTRE), instance.n)
    few = replace(instance, labels=range(len(sample)), points=instance.points[sample])
    edges = optimal_stars(few, Limits(1 + limits.free_centres), Monitor())[0]
    hubs = np.argsort(-np.bincount(edges.ravel()), kind="stable")[: limits.free_centres]
    return np.sort(sample[hubs])


def _evenly(count: int, among: int) -> Ints:
    """Return `count` evenly spaced numbers below `among`."""
    return ((np.arange(count) + 0.5) * among / max(1, count)).astype(np.int32)


def _with_few_levels(limits: Limits) -> Limits:
    if limits.k is None:
        return replace(limits, hops=min(limits.height, MOST_LEVELS))
    return replace(limits, k=min(limits.k, 2 * MOST_LEVELS + limits.k % 2))


def _nearest_by_number(instance: Instance, nodes: Ints, upper: Ints) -> Ints:
    """Return for each node the nearest of the few `upper` nodes whose numbers are closest."""
    offsets = np.arange(-CANDIDATES_EACH_SIDE, CANDIDATES_EACH_SIDE)
    candidates = upper.take(np.searchsorted(upper, nodes)[:, None] + offsets, mode="clip")
    weights = instance.table.between(np.repeat(nodes, len(offsets)), candidates.ravel())
    nearest: Ints = candidates[np.arange(len(nodes)), weights.reshape(candidates.shape).argmin(1)]
    return nearest


def _spare_degrees(parents: Ints, limits: Limits) -> Ints:
    assert limits.max_degree is not None
    children = np.bincount(parents + 1, minlength=len(parents) + 1)[1:]
    has_own_edge = (parents >= 0) | (limits.free_centres == 2)
    return (limits.max_degree - children - has_own_edge).astype(np.int32)


def _paths(n: int, centre: Ints, limits: Limits) -> Ints:
    """Return the parents in paths of about equal length, one for each edge the centre may have."""
    parents = np.full(n, -1, np.int32)
    slots = np.repeat(centre, _spare_degrees(parents, limits)[centre])
    nodes = np.setdiff1d(np.arange(n), centre)
    parents[nodes[1:]] = nodes[:-1]
    parents[nodes[np.arange(len(slots)) * len(nodes) // len(slots)]] = slots
    return parents
