"""A quick construction for a large point set, from which the search by regions starts.

It needs no neighbour lists. Instead the points must be numbered so that near ones have near
numbers, as in a `SearchSpace`.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bdmst._monitor import Monitor
from bdmst.algorithms.anneal.level_sizes import fitted_counts, planar_counts
from bdmst.algorithms.anneal.optimal_stars import optimal_stars
from bdmst.problem.arrays import Ints
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.links import among

GOLDEN_RATIO = (5**0.5 - 1) / 2
# Each level takes a pass over the nodes. The search finds a use for the levels beyond.
MOST_LEVELS = 40
# The tree is planned for these shares of the levels in turn.
SHARES_OF_THE_LEVELS = 1, 0.8, 0.6, 0.4, 0.01
SAMPLE_FOR_THE_CENTRE = 150
CANDIDATES_EACH_SIDE = 2


def initial_parents(instance: Instance, limits: Limits, centre: Ints) -> Ints | None:
    """Return the parents in a tree within the limits, whatever edges the instance lacks.

    A low-discrepancy sequence spreads each level evenly over the node numbers, and each node takes
    a parent of a near number above it. If the nodes' own limits leave too little room, the upper
    levels are made larger, and if even that fails, None is returned.
    """
    if limits.is_uniform and limits.max_degree is not None and limits.max_degree <= 2:
        return _paths(instance.n, centre, limits)
    height = min(limits.height, MOST_LEVELS)
    for levels in dict.fromkeys(math.ceil(share * height) for share in SHARES_OF_THE_LEVELS):
        planned = _with_height(limits, levels)
        counts = [*fitted_counts(planar_counts(instance.n, planned), planned)[:-1], instance.n]
        if (parents := _level_by_level(instance, limits, centre, counts)) is not None:
            return parents
    return None


def _level_by_level(
    instance: Instance, limits: Limits, centre: Ints, counts: Sequence[int]
) -> Ints | None:
    """Put about so many nodes on or above each level, or return None if some find no room."""
    n, own = instance.n, limits.by_node(instance.n)
    # Nodes that cannot relay come last, unless they must lie shallow.
    spread = np.arange(n) * GOLDEN_RATIO % 1 + ~own.may_relay
    spread *= np.take(counts, own.max_depths, mode="clip") / n
    waiting = np.argsort(spread).astype(np.int32)
    waiting, parents = waiting[~np.isin(waiting, centre)], np.full(n, -1, np.int32)
    spare = np.zeros(n, np.int64)
    spare[centre] = own.max_centre_children[centre]
    for depth in range(1, limits.height + 1):
        is_due = own.max_depths[waiting] <= depth
        wanted = counts[min(depth, len(counts) - 1)] - (n - len(waiting))
        if is_due.sum() > spare.sum():
            return None
        taken = np.argsort(~is_due, kind="stable")[: min(max(wanted, is_due.sum()), spare.sum())]
        level, waiting = np.sort(waiting[taken]), np.delete(waiting, taken)
        parents[level] = _parents_of(level, instance, limits, spare)
        spare -= np.bincount(parents[level], minlength=n)
        spare[level] = own.max_degrees[level] - 1
        if not len(waiting):
            return parents
    return None


def _parents_of(level: Ints, instance: Instance, limits: Limits, spare: Any) -> Ints:
    """Return a parent of a near number for each node, among those that have a spare degree."""
    upper = np.flatnonzero(spare).astype(np.int32)
    if not limits.has_caps:
        return _nearest_by_number(instance, level, upper)
    # Where caps differ, the highest would draw children from afar.
    most = limits.max_degree if limits.is_uniform and limits.max_degree else 1
    while np.minimum(spare, most).sum() < len(level):
        most *= 2
    slots: Ints = np.repeat(upper, np.minimum(spare, most)[upper])
    return slots.take(_evenly(len(level), len(slots)))


def middle_of(instance: Instance, limits: Limits) -> Ints:
    """Return the roots, or else the hubs of the best star or double star of a sample."""
    if limits.roots:
        return np.sort(np.array(limits.roots, np.int32))
    assert instance.points is not None
    caps = limits.by_node(instance.n).max_degrees
    ample = np.flatnonzero(caps >= np.sort(caps)[instance.n // 2 - 1]).astype(np.int32)
    sample = ample[_evenly(min(len(ample), SAMPLE_FOR_THE_CENTRE), len(ample))]
    few = among(replace(instance, restrictions=None), sample)
    edges = optimal_stars(few, Limits(1 + limits.free_centres), Monitor())[0]
    hubs = np.argsort(-np.bincount(edges.ravel()), kind="stable")[: limits.free_centres]
    return np.sort(sample[hubs])


def _evenly(count: int, stop: int) -> Ints:
    """Return `count` evenly spaced numbers below `stop`."""
    return ((np.arange(count) + 0.5) * stop / max(1, count)).astype(np.int32)


def _with_height(limits: Limits, height: int) -> Limits:
    if limits.k is None:
        return replace(limits, hops=height)
    return replace(limits, k=2 * height + limits.k % 2)


def _nearest_by_number(instance: Instance, nodes: Ints, upper: Ints) -> Ints:
    """Return for each node the nearest of the few `upper` nodes whose numbers are closest."""
    offsets = np.arange(-CANDIDATES_EACH_SIDE, CANDIDATES_EACH_SIDE)
    candidates = upper.take(np.searchsorted(upper, nodes)[:, None] + offsets, mode="clip")
    weights = instance.table.between(np.repeat(nodes, len(offsets)), candidates.ravel())
    nearest: Ints = candidates[np.arange(len(nodes)), weights.reshape(candidates.shape).argmin(1)]
    return nearest


def _paths(n: int, centre: Ints, limits: Limits) -> Ints:
    """Return the parents in paths of about equal length, one for each edge the centre may have."""
    parents = np.full(n, -1, np.int32)
    slots = np.repeat(centre, limits.most_children_of_centre)
    nodes = np.setdiff1d(np.arange(n), centre)
    parents[nodes[1:]] = nodes[:-1]
    parents[nodes[np.arange(len(slots)) * len(nodes) // len(slots)]] = slots
    return parents
