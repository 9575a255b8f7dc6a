"""Promising centres in a weight matrix.

Under arbitrary weights the search cannot move its centre, so it must start at a good one.
"""

import numpy as np

from bdmst._monitor import Monitor
from bdmst.bounds.centres import CentreBounds
from bdmst.bounds.layered import LayeredGraph
from bdmst.problem.arrays import Ints
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.neighbours import nearest_neighbours
from bdmst.problem.tree import measure_tree

CENTRES_KEPT = 30
NEIGHBOURS_JUDGED = 10
# Up to this size an ascent takes a fraction of the search's time.
MOST_ARCS_FOR_ASCENT = 400_000
ASCENT_GROWTH, ASCENT_TIME_SHARE = 0.3, 0.3


def promising_centres(instance: Instance, k: int, monitor: Monitor) -> Ints:
    """Best first, as rows of one node, or of two if k is odd."""
    if instance.n**2 * (k // 2) <= MOST_ARCS_FOR_ASCENT:
        stage = monitor.within(ASCENT_TIME_SHARE * monitor.remaining)
        centres = _by_lower_bound(instance, k, stage)
        if not stage.stopped:
            return centres
    return _by_light_edges(instance, k)


def _by_lower_bound(instance: Instance, k: int, monitor: Monitor) -> Ints:
    star = measure_tree(instance, [(0, node) for node in range(1, instance.n)])
    bounds = CentreBounds(LayeredGraph(instance, Limits(k), star), seed=0)
    bounds.ascend_for_all(ASCENT_GROWTH, monitor)
    return bounds.centres[np.argsort(bounds.values, kind="stable")[:CENTRES_KEPT]]


def _by_light_edges(instance: Instance, k: int) -> Ints:
    near, weights = nearest_neighbours(instance, NEIGHBOURS_JUDGED)
    spreads = weights.sum(axis=1)
    scores = spreads + spreads[near].mean(axis=1)
    nodes = np.arange(instance.n, dtype=np.int32)
    if k % 2 == 0:
        near, weights = nodes[:, None], np.zeros((instance.n, 1))
    pairs = np.column_stack([np.repeat(nodes, near.shape[1]), near.ravel()])
    totals = scores[pairs].sum(axis=1) + weights.ravel()
    return pairs[np.argsort(totals, kind="stable")[:CENTRES_KEPT], : 1 + k % 2]
