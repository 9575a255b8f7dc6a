"""The search for what a gateway should cost in a dual ascent, which cannot count them.

Any cost gives a valid bound. The best is about what one more gateway would save, and the bound
falls off on both sides of it, so a few coarse ascents find it by climbing.
"""

from functools import cache

from bdmst._monitor import Monitor
from bdmst.bounds.dual_ascent.ascent import COARSE, DualAscent
from bdmst.bounds.layered_graph.graph import ASCENT_UNIT, LayeredGraph

# The first guess is this share of the incumbent's cost for each gateway.
FIRST_SHARE = 0.125
# The cost moves by 2 to the power of each of these steps in turn, for as long as that gains.
STEPS = 1, 0.5


def best_gateway_dual(
    graph: LayeredGraph, most_bytes: int, monitor: Monitor
) -> tuple[float, float]:
    """Return the best cost that was found before the monitor stopped, and the bound it gave."""

    def dual_at(exponent: float) -> float:
        share = min(1, FIRST_SHARE * 2**exponent / graph.limits.centres)
        return share * graph.incumbent_cost // ASCENT_UNIT * ASCENT_UNIT

    @cache
    def bound_for(dual: float) -> float:
        if monitor.stopped:
            return 0
        ascent = DualAscent(graph, most_bytes, COARSE, False, dual)
        return float(ascent.run(0, monitor).values[0])

    best = 0.0
    for size in STEPS:
        for step in (size, -size):
            while bound_for(dual_at(best)) < bound_for(dual_at(best + step)):
                best += step
    return dual_at(best), bound_for(dual_at(best))
