"""Exact enumeration of the trees of height 1, when there is no degree cap.

Such a tree is a star (k = 2), a double star whose two hubs are joined (k = 3), or a star at each
root (one hop). Every other node takes its nearest hub, so only the hubs are to be chosen.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from bdmst._monitor import Monitor
from bdmst.problem.arrays import Edges, Floats, Ints
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.metrics import Rounding
from bdmst.problem.neighbours import point_tree
from bdmst.problem.tree import edges_of_parents

WEIGHTS_PER_BLOCK = 2**18
# A bound is lowered by this factor, so that rounding error cannot prune the best hubs.
ROUNDING_MARGIN = 1 - 1e-9

Hubs = tuple[float, int, int]
"""A tree's weight and its two hubs, which are the same node in a single star."""


def can_enumerate_stars(instance: Instance, limits: Limits) -> bool:
    """Return whether `optimal_stars` can take this problem."""
    # The pruning of pairs needs the triangle inequality, which restrictions break.
    is_prunable = instance.restrictions is None or limits.k != 3
    return limits.height == 1 and limits.is_uniform and not limits.has_caps and is_prunable


def optimal_stars(instance: Instance, limits: Limits, monitor: Monitor) -> tuple[Edges, int, bool]:
    """Return the best tree's edges, the number of steps, and whether it is proven optimal.

    It is proven unless the monitor stopped the enumeration.
    """
    if limits.k is None:
        return _stars_at(instance, limits.roots), len(limits.roots), True
    if instance.graph is not None:
        candidates = _sparse_candidates(instance, limits.k)
    elif limits.k == 2:
        candidates = (_weigh(instance, hub, hub) for hub in range(instance.n))
    elif instance.points is None:
        candidates = _matrix_pairs(instance.dense())
    else:
        candidates = _point_pairs(instance)
    best, steps = (np.inf, 0, 0), 0
    for steps, candidate in enumerate(candidates, 1):
        best = min(best, candidate)
        monitor.note(steps, best[0])
        if monitor.stopped and best[0] < np.inf:
            return _stars(instance, *best[1:]), steps, False
    return _stars(instance, *best[1:]), steps, True


def _row(instance: Instance, node: int) -> Floats:
    row: Floats = instance.table.rows(node, node + 1)[0]
    return row


def _weigh(instance: Instance, a: int, b: int) -> Hubs:
    row = _row(instance, a)
    return row[b] + (row if a == b else np.minimum(row, _row(instance, b))).sum(), a, b


def _stars(instance: Instance, a: int, b: int) -> Edges:
    edges = _stars_at(instance, (a, b))
    return edges if a == b else np.vstack([edges, (a, b)]).astype(np.int32)


def _stars_at(instance: Instance, hubs: Sequence[int]) -> Edges:
    parents, least = np.zeros(instance.n, np.int32), np.full(instance.n, np.inf)
    for hub in hubs:
        row = _row(instance, hub)
        parents[row < least], least = hub, np.minimum(least, row)
    parents[list(hubs)] = -1
    return edges_of_parents(parents)


def _sparse_candidates(instance: Instance, k: int) -> Iterator[Hubs]:
    """Weigh the hubs of a sparse graph that have enough edges to reach every node."""
    assert instance.graph is not None
    degrees = np.diff(instance.graph.row_starts)
    firsts: Ints
    if k == 2:
        firsts = seconds = np.flatnonzero(degrees == instance.n - 1).astype(np.int32)
    else:
        firsts, seconds = instance.graph.rows(), instance.graph.columns
        may_span = (firsts < seconds) & (degrees[firsts] + degrees[seconds] >= instance.n)
        firsts, seconds = firsts[may_span], seconds[may_span]
    return (_weigh(instance, a, b) for a, b in zip(firsts.tolist(), seconds.tolist(), strict=True))


def _matrix_pairs(matrix: Floats) -> Iterator[Hubs]:
    """Weigh all pairs of hubs in blocks, and yield the best pair of each block."""
    n = len(matrix)
    step = max(1, WEIGHTS_PER_BLOCK // n)
    for a in range(n):
        for start in range(a + 1, n, step):
            rows = matrix[start : start + step]
            weights = np.minimum(rows, matrix[a]).sum(axis=1) + rows[:, a]
            yield weights.min(), a, start + int(weights.argmin())


def _point_pairs(instance: Instance) -> Iterator[Hubs]:
    """Weigh the pairs of hubs that a Lipschitz bound cannot rule out.

    Moving a hub by d changes the weight by at most n * d, so each pair bounds many others. The
    first hub goes through the points in short steps, and the lower bounds for its partners carry
    over from one step to the next.
    """
    assert instance.metric is not None
    n, slack = instance.n, 0 if instance.metric.rounding == Rounding.UNROUNDED else 2
    lower_bounds, best, previous = np.zeros(n), np.inf, 0
    for candidate in _alternating_descent(instance):
        best = min(best, candidate[0])
        yield candidate
    for a in point_tree(instance).order.tolist():
        own = _row(instance, a)
        lower_bounds -= n * (own[previous] + slack)
        lower_bounds[a], previous = np.inf, a
        while lower_bounds[b := int(lower_bounds.argmin())] < best:
            other = _row(instance, b)
            weight = own[b] + np.minimum(own, other).sum()
            np.maximum(
                lower_bounds, ROUNDING_MARGIN * weight - n * (other + slack), out=lower_bounds
            )
            lower_bounds[b] = max(lower_bounds[b], weight)
            best = min(best, weight)
            yield weight, a, b


def _alternating_descent(instance: Instance) -> Iterator[Hubs]:
    """Yield good hubs early, by replacing each hub in turn with a random node if that gains.

    They strengthen the pruning, and are the answer if the time runs out.
    """
    random = np.random.default_rng(0)
    best = _weigh(instance, 0, 1)
    yield best
    for trial in range(min(instance.n, 2000)):
        kept, node = best[1 + trial % 2], int(random.integers(instance.n))
        if node != kept:
            best = min(best, _weigh(instance, *((node, kept) if trial % 2 else (kept, node))))
            yield best
