"""How many nodes a first tree has on or above each level."""

import math
from collections.abc import Sequence

from bdmst.problem.feasibility import most_below
from bdmst.problem.limits import Limits

BISECTIONS = 60


def planar_counts(n: int, limits: Limits) -> list[int]:
    """The best for evenly spread nodes, whose edges are as long as the levels above are sparse.

    Setting the derivative of the weight to zero gives each level's growth from the last one's.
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
    """The nearest counts with which every node finds room under the cap."""
    if limits.max_degree is None:
        return list(wanted)
    least = [wanted[-1]]
    for _ in wanted[1:]:
        least.append(math.ceil((least[-1] - most_below(0, limits)) / max(1, limits.max_degree - 1)))
    counts = [limits.centres]
    for wish, needed in zip(wanted[1:], reversed(least[:-1]), strict=True):
        counts.append(min(max(wish, needed, counts[-1]), most_below(counts[-1], limits)))
    return counts
