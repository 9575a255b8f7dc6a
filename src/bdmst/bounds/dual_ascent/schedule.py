"""The dual ascents of one bound, from coarse to fine, on as many threads as the memory allows.

An ascent is weak until it is nearly done, so quick, coarse ones go first in case time runs out.
"""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from bdmst._monitor import Monitor
from bdmst.bounds.dual_ascent.ascent import COARSE, COARSEST, FINE, CentreBounds, DualAscent
from bdmst.bounds.dual_ascent.gateway_dual import best_gateway_dual
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.memory import MemoryBudget
from bdmst.problem.arrays import Floats

COARSE_ASCENTS = COARSEST, COARSE
# There is a fine ascent for each thread, up to this many. They differ only by chance.
MOST_FINE_ASCENTS = 6

DualsReceiver = Callable[[Callable[[], Iterable[Floats]], float], None]


class AscentSchedule:
    """The ascents that are still to be run, and the best bounds of those that have run."""

    def __init__(self, graph: LayeredGraph, threads: int, budget: MemoryBudget) -> None:
        self._graph, self._threads, self._budget = graph, threads, budget
        rules = [*COARSE_ASCENTS, *[FINE] * min(threads, MOST_FINE_ASCENTS)]
        self._pending_by_seed = dict(enumerate(rules))
        self._centre_bounds = np.zeros(1)
        self._gateway_dual = None if graph.limits.chooses_roots else 0.0
        # With fewer seconds left than the slowest ascent took, a finer one would not get anywhere.
        self._slowest = 0.0

    @property
    def bound(self) -> float:
        """A lower bound on the cost of any tree that improves on the incumbent."""
        return float(self._centre_bounds.min())

    @property
    def is_finished(self) -> bool:
        """Whether every ascent has run to its end."""
        return not self._pending_by_seed

    def run(self, monitor: Monitor, receive_duals: DualsReceiver | None) -> None:
        """Run the pending ascents. One that is cut short counts for the bound, and stays pending.

        If the first fine ascent finishes, `receive_duals` is given a function that yields its dual
        values, and the dual value of the number of gateways.
        """
        # The memory was checked for the user's k, which may since have been relaxed to k + 1.
        workers = min(self._threads, max(1, self._budget.ascents_that_fit))
        share = self._budget.bytes_for_ascents // workers
        if self._gateway_dual is None:
            dual, bound = best_gateway_dual(self._graph, share, monitor)
            self._centre_bounds = np.maximum(self._centre_bounds, bound)
            self._gateway_dual = None if monitor.stopped else dual
        run_one = partial(self._run_one, share, receive_duals, monitor)
        with ThreadPoolExecutor(workers) as pool:
            for found in filter(None, pool.map(run_one, list(self._pending_by_seed))):
                self._centre_bounds = np.maximum(self._centre_bounds, found.values)

    def _run_one(
        self, most_bytes: int, receive_duals: DualsReceiver | None, monitor: Monitor, seed: int
    ) -> CentreBounds | None:
        keeps_duals = receive_duals is not None and seed == len(COARSE_ASCENTS)
        if monitor.stopped or (monitor.remaining < self._slowest and not keeps_duals):
            return None
        assert self._gateway_dual is not None
        began, rule = monitor.elapsed, self._pending_by_seed[seed]
        ascent = DualAscent(self._graph, most_bytes, rule, keeps_duals, self._gateway_dual)
        found = ascent.run(seed, monitor)
        if monitor.stopped:
            return found
        self._slowest = max(self._slowest, monitor.elapsed - began)
        # For odd k an ascent stops ahead of the time limit, so the monitor cannot tell.
        if found.is_final:
            del self._pending_by_seed[seed]
            if receive_duals and keeps_duals:
                receive_duals(ascent.duals, self._gateway_dual)
        return found
