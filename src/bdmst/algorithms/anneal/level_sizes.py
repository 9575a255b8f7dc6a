"""The sizes of a starting tree's levels, as counts of the nodes on or above each level."""

import math
from collections.abc import Sequence

import numpy as np

from bdmst.problem.arrays import Ints
from bdmst.problem.feasibility import most_below
from bdmst.problem.limits import Limits

BISECTIONS = 60


def planar_counts(n: int, limits: Limits) -> list[int]:
    """Return the counts that minimize an estimate of the weight for uniform points in the plane.

    With N(h) nodes on or above level h, an edge from level h + 1 has a length in proportion to 1 /
    sqrt(N(h)). Setting the derivatives of the total to zero shows that a growth factor g = N(h) /
    N(h - 1) is followed by 2 sqrt(g) - 1. Bisection finds the first factor that ends at n.
    """

    def counts(growth: float) -> list[float]:
        totals = [float(limits.centres)]
        for _ in range(limits.height):
            totals.append(totals[-1] * growth)
            growth = 2 * math.sqrt(growth) - 1
        return totals

    low, high = 1.0, float(n)
    for _ in range(BISECTIONS):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if counts(middle)[-1] < n else (low, middle)
    return [*map(round, counts(low)[:-1]), n]


def fitted_counts(wanted: Sequence[int], limits: Limits) -> list[int]:
    """Return counts near the wanted ones, with which every node finds a parent under the cap."""
    if limits.max_degree is None:
        return list(wanted)
    least = [wanted[-1]]
    for _ in wanted[1:]:
        least.append(math.ceil((least[-1] - most_below(0, limits)) / max(1, limits.max_degree - 1)))
    counts = [limits.centres]
    for wish, needed in zip(wanted[1:], reversed(least[:-1]), strict=True):
        counts.append(min(max(wish, needed, counts[-1]), most_below(counts[-1], limits)))
    return counts


def fitted_to_limits(levels: Ints, limits: Limits, random: np.random.Generator) -> Ints:
    """Return levels in about the same order, with sizes that suit the general cap.

    No node lies deeper than it may. Where all nodes are alike, each then finds a parent.
    """
    own = limits.by_node(len(levels))
    if limits.max_degree is not None:
        wanted = np.bincount(levels, minlength=limits.height + 1).cumsum().tolist()
        ranks = np.lexsort((random.random(len(levels)), levels)).argsort()
        levels = np.searchsorted(fitted_counts(wanted, limits), ranks, "right").astype(np.int32)
    return np.minimum(levels, own.max_depths)
