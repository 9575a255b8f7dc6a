"""A lower bound that rises for as long as it is given, until it proves a tree optimal."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

from bdmst._monitor import Monitor
from bdmst.bounds import memory
from bdmst.bounds.branch_and_bound.node_processing import Processed, process_subproblem
from bdmst.bounds.branch_and_bound.root_node import root_subproblem
from bdmst.bounds.dual_ascent.ascent import CentreBounds, DualAscent, StepRule
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.subproblem import Subproblem
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.tree import Tree

# An ascent is weak until it is nearly done, so quick ones go first.
QUICK_PACES, FULL_PACE = (StepRule(1.0, 3), StepRule(0.4, 8)), StepRule(0.1)
# They differ only by chance, so more would add next to nothing.
MOST_FULL_ASCENTS = 6
# Above this, bounding every pair as a centre takes too long, so an odd k is relaxed to k + 1.
MOST_NODES_FOR_PAIRS = 20_000
STINTS_PER_THREAD = 2
# From this many duals on, one subproblem is worth spreading over threads.
LEAST_DUALS_FOR_THREADS = 1_000_000


class BranchAndBound:
    """Each stage goes on from where a monitor last stopped it."""

    def __init__(
        self, instance: Instance, limits: Limits, best: Tree | None, threads: int, monitor: Monitor
    ) -> None:
        """Raises OutOfTime if the monitor stops."""
        if limits.k is not None and instance.n > MOST_NODES_FOR_PAIRS:
            limits = replace(limits, k=limits.k + limits.k % 2)
        self.graph, self._threads = LayeredGraph(instance, limits, best, monitor), threads
        self._by_centre = np.zeros(1)
        self._paces = dict(
            enumerate([*QUICK_PACES, *[FULL_PACE] * min(threads, MOST_FULL_ASCENTS)])
        )
        # In seconds. With less time left than this, a finer ascent would not get anywhere.
        self._slowest_ascent = 0.0
        self._open: list[Subproblem] | None = None
        self._abandoned_bound = inf

    @property
    def bound(self) -> float:
        """A weight. It is the best tree's once that is proven, and infinite if there is no tree."""
        cost = float(self._by_centre.min())
        if self._open is not None:
            cost = max(cost, min([self._abandoned_bound, *(each.bound for each in self._open)]))
        return self.graph.weight_of(cost)

    @property
    def is_complete(self) -> bool:
        """Whether nothing is left to prove."""
        return self.bound >= self.graph.weight_of(inf)

    @property
    def can_go_on(self) -> bool:
        """Whether an ascent or a subproblem is left."""
        return bool(self._paces or self._open)

    def ascend(self, monitor: Monitor, then_close: bool) -> None:
        """Ascents of ever smaller steps, as many at a time as threads and memory allow.

        If the gap is then to be closed, one of them leaves the duals to start from.
        """
        instance, limits = self.graph.instance, self.graph.limits
        workers = min(self._threads, memory.ascents_that_fit(instance, limits))
        share = memory.bytes_for_ascents(instance) // workers
        ascend_once = partial(self._ascend_once, share, then_close, monitor)
        with ThreadPoolExecutor(workers) as pool:
            for found in filter(None, pool.map(ascend_once, list(self._paces))):
                self._by_centre = np.maximum(self._by_centre, found.values)

    def close(self, monitor: Monitor) -> None:
        """Branch and bound. Threads work in step, so their timing does not change the result."""
        with ThreadPoolExecutor(self._threads) as pool:
            while self._open and not monitor.stopped and not self.is_complete:
                for stint in self._next_stints(self._open, pool, monitor):
                    self._open += stint.still_open
                    self._abandoned_bound = min(self._abandoned_bound, stint.abandoned_bound)
                    if stint.tree is not None:
                        self.graph.update_incumbent(stint.tree)
                        monitor.note(monitor.evaluations, stint.tree.weight)

    def _ascend_once(
        self, most_bytes: int, then_close: bool, monitor: Monitor, seed: int
    ) -> CentreBounds | None:
        keeps_duals, began = then_close and seed == len(QUICK_PACES), monitor.elapsed
        if monitor.stopped or (monitor.remaining < self._slowest_ascent and not keeps_duals):
            return None
        ascent = DualAscent(self.graph, most_bytes, self._paces[seed], keeps_duals)
        found = ascent.run(seed, monitor)
        if not monitor.stopped:
            del self._paces[seed]
            self._slowest_ascent = max(self._slowest_ascent, monitor.elapsed - began)
            if keeps_duals:
                self._open = [root_subproblem(self.graph, ascent.duals())]
        return found

    def _next_stints(
        self, problems: list[Subproblem], pool: ThreadPoolExecutor, monitor: Monitor
    ) -> list[Processed]:
        """On the lowest bounds; or, if memory is short, on the newest parts, which end soonest."""
        if sum(each.size_in_bytes for each in problems) < memory.BYTES_FOR_OPEN_SUBPROBLEMS:
            problems.sort(key=lambda each: -each.bound)
        instance, limits = self.graph.instance, self.graph.limits
        workers = min(self._threads, memory.subproblems_that_fit(instance, limits))
        count = 1 if workers == 1 else min(workers * STINTS_PER_THREAD, len(problems))
        chosen, problems[-count:] = problems[-count:], []
        work = partial(process_subproblem, graph=self.graph, monitor=monitor)
        if count > 1:
            with ThreadPoolExecutor(workers) as fewer:
                return list(fewer.map(work, chosen))
        is_spread = self._threads > 1 and chosen[0].duals.size >= LEAST_DUALS_FOR_THREADS
        return [work(chosen[0], map_layers=pool.map if is_spread else map)]
