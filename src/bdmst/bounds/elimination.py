"""Remove arcs that no better tree with a given centre can use."""

import numpy as np

from bdmst._monitor import Monitor
from bdmst.bounds.centres import FINE, MEDIUM, CentreBounds
from bdmst.problem.arrays import Floats, Ints

# Each ascent visits the terminals in a new order, and so removes some more.
LEAST_SHARE_REMOVED = 0.02


def reduced_arcs(bounds: CentreBounds, index: int, monitor: Monitor) -> Floats | None:
    """The arcs that remain, or None if the centre is ruled out or the time is up."""
    centre, growth = bounds.centres[index], MEDIUM
    arcs = bounds.graph.arcs_below(centre)
    while True:
        reduced, before = arcs.copy(), np.isfinite(arcs).sum()
        slack = bounds.graph.cutoff - bounds.ascend_for_one(index, reduced, growth, monitor)
        if slack < 0 or monitor.stopped:
            return None
        _remove_dear_arcs(arcs, reduced, centre, slack)
        if growth == FINE and np.isfinite(arcs).sum() >= (1 - LEAST_SHARE_REMOVED) * before:
            return arcs
        growth = FINE


def _remove_dear_arcs(arcs: Floats, reduced: Floats, centre: Ints, slack: float) -> None:
    """A tree costs at least the bound plus the reduced costs of any path from its centre."""
    to_tails = np.full(arcs.shape[1], np.inf)
    to_tails[centre] = 0
    for layer, costs in zip(arcs, reduced, strict=True):
        through = costs + to_tails
        layer[through > slack] = np.inf
        to_tails = through.min(axis=1)
