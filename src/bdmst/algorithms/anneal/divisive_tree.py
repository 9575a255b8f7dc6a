"""A first tree for many points that have both a range and caps, built by dividing them top down.

Each placed node is in charge of a group of the points that are still to be placed. It divides the
group among its children, each of which it chooses as far towards its part as the range allows. A
group that is still far off goes whole to one child, or the nodes on the way would run out.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from bdmst._monitor import Monitor
from bdmst.problem.arrays import Floats, Ints
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.links import greatest_weight

MOST_PARTS, CANDIDATES = 4, 12
# A child is sought at this share of the range, so that some nodes near that spot are within it.
STEP_SHARE = 0.9


def divisive_parents(
    instance: Instance, centre: Ints, limits: Limits, monitor: Monitor
) -> Ints | None:
    """Return the parents in a tree within the limits, or None if it got stuck or ran too deep."""
    from scipy.spatial import KDTree

    assert instance.points is not None and instance.metric is not None
    n, own, points = instance.n, limits.by_node(instance.n), instance.metric.embed(instance.points)
    parents, depths = np.full(n, -1, np.int32), np.zeros(n, np.int32)
    spare = own.most_children(centre)
    waiting = np.setdiff1d(np.arange(n, dtype=np.int32), centre)
    if not len(centre := centre[spare[centre] > 0]):
        return None
    owners = centre[KDTree(points[centre]).query(points[waiting])[1]]
    step = STEP_SHARE * _range_in_coordinates(instance, points)
    while len(waiting):
        parts = _divided(points, waiting, owners, spare, step)
        tails = owners[np.unique(parts, return_index=True)[1]]
        offsets = group_means(points[waiting], parts) - points[tails]
        lengths = np.linalg.norm(offsets, axis=1, keepdims=True)
        spots = points[tails] + offsets * step / np.maximum(lengths, step)
        near = KDTree(points[waiting]).query(spots, range(1, min(CANDIDATES, len(waiting)) + 1))[1]
        # A node that cannot relay may only be the child for a part of which it is the whole.
        is_single = np.bincount(parts) == 1
        is_whole = is_single[:, None] & (parts[near] == np.arange(len(tails))[:, None])
        heads = _first_free(instance, tails, waiting[near], is_whole | own.may_relay[waiting[near]])
        is_linked = heads >= 0
        children, above = heads[is_linked], tails[is_linked]
        parents[children], depths[children] = above, depths[above] + 1
        if monitor.stopped or not len(children) or (depths > own.max_depths).any():
            return None
        np.subtract.at(spare, above, 1)
        is_left = parents[waiting] < 0
        waiting, owners = waiting[is_left], np.where(is_linked, heads, tails)[parts][is_left]
    return parents


def _range_in_coordinates(instance: Instance, points: Floats) -> float:
    """Convert the range by the ratio that holds between the first point and the others."""
    weights = replace(instance, restrictions=None).table.rows(0, 1).sum()
    norms = np.linalg.norm(points - points[0], axis=1).sum()
    return float(greatest_weight(instance) * norms / weights) if weights else 1.0


def _divided(points: Floats, nodes: Ints, owners: Ints, spare: Ints, step: float) -> Any:
    """Cut each owner's group into equal strips across its widest axis, and number all strips."""
    tails, groups, sizes = np.unique(owners, return_inverse=True, return_counts=True)
    means = group_means(points[nodes], groups)
    variances = group_means(np.square(points[nodes] - means[groups]), groups)
    is_near = np.linalg.norm(means - points[tails], axis=1) <= step + np.sqrt(variances.sum(axis=1))
    counts = np.where(is_near, np.minimum(spare[tails], MOST_PARTS), 1)
    order = np.lexsort((points[nodes, variances.argmax(axis=1)[groups]], groups))
    ranks = np.argsort(order) - (sizes.cumsum() - sizes)[groups]
    strips = ranks * counts[groups] // sizes[groups]
    return np.unique(groups * MOST_PARTS + strips, return_inverse=True)[1]


def group_means(values: Floats, groups: Any) -> Floats:
    """Return the mean row of each group. The groups are numbered from 0, and none is empty."""
    sums = np.column_stack([np.bincount(groups, column) for column in values.T])
    return sums / np.bincount(groups)[:, None]


def _first_free(instance: Instance, tails: Ints, candidates: Ints, is_fit: Any) -> Ints:
    """Give each tail its first candidate that is fit, has a link to it and is not taken, or -1."""
    heads, is_taken = np.full(len(tails), -1, np.int32), np.zeros(instance.n, bool)
    for nodes, fits in zip(candidates.T, is_fit.T, strict=True):
        rows = np.flatnonzero((heads < 0) & fits & ~is_taken[nodes])
        rows = rows[np.isfinite(instance.table.between(tails[rows], nodes[rows]))]
        rows = rows[np.unique(nodes[rows], return_index=True)[1]]
        heads[rows], is_taken[nodes[rows]] = nodes[rows], True
    return heads
