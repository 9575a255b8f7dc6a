"""The search of branch and bound: best bound first, or depth first when memory is short.

Dual ascents give the first bound and the root node. Subproblems are then processed in synchronous
batches, so the timing of the threads does not change the result.
"""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from math import inf
from threading import Semaphore

from bdmst._monitor import Monitor
from bdmst.bounds import memory
from bdmst.bounds.branch_and_bound.processing import Processed, process_subproblem
from bdmst.bounds.branch_and_bound.root_subproblem import root_subproblem
from bdmst.bounds.dual_ascent.schedule import AscentSchedule
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.subproblem import Subproblem
from bdmst.problem.arrays import Floats
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.tree import Tree

# Above this, bounding every pair as a centre takes too long, so an odd k is relaxed to k + 1.
MOST_NODES_FOR_PAIRS = 20_000
SUBPROBLEMS_PER_THREAD = 2
# From this many dual values on, one subproblem is worth spreading over threads.
LEAST_DUALS_FOR_THREADS = 1_000_000


class BranchAndBound:
    """A lower bound that rises for as long as it is given, until it proves a tree optimal.

    Attributes:
        can_branch: Whether a subproblem fits in memory. If not, the dual ascents give the bound.
    """

    def __init__(
        self,
        instance: Instance,
        limits: Limits,
        incumbent: Tree | None,
        threads: int,
        monitor: Monitor,
        floor: float = 0.0,
    ) -> None:
        """Build the layered graph, or raise OutOfTime if the monitor stops.

        `floor` is a lower bound that is already known, such as the MST's weight.
        """
        if limits.k is not None and instance.n > MOST_NODES_FOR_PAIRS:
            limits = replace(limits, k=limits.k + limits.k % 2)
        self._graph = LayeredGraph(instance, limits, incumbent, monitor)
        self._threads, self._floor = threads, floor
        self._workers = min(threads, memory.subproblems_that_fit(instance, limits))
        self.can_branch = self._workers > 0
        self._ascents = AscentSchedule(self._graph, threads)
        # This is None until there is a root node, and empty once the search has ended.
        self._open: list[Subproblem] | None = None
        self._abandoned_bound = inf

    @property
    def incumbent(self) -> Tree | None:
        """The lightest tree known."""
        return self._graph.incumbent

    @property
    def upper_bound(self) -> float:
        """The incumbent's weight, or infinity if there is no incumbent."""
        return inf if self.incumbent is None else self.incumbent.weight

    @property
    def lower_bound(self) -> float:
        """A weight that no tree is below. It is infinite once it is proven that there is none."""
        cost = self._ascents.bound
        if self._open is not None:
            cost = max(cost, min([self._abandoned_bound, *(each.bound for each in self._open)]))
        return max(self._graph.weight_of(cost), min(self._floor, self.upper_bound))

    @property
    def is_solved(self) -> bool:
        """Whether the incumbent is proven optimal, or it is proven that there is no tree."""
        return self.lower_bound >= self.upper_bound

    @property
    def has_work_left(self) -> bool:
        """Whether an ascent is pending or a subproblem is open."""
        return not self._ascents.is_finished or bool(self._open)

    def update_incumbent(self, tree: Tree) -> None:
        """Make a tree that was found elsewhere the incumbent, if it is an improvement."""
        self._graph.update_incumbent(tree)

    def run(self, monitor: Monitor, ascents_only: bool = False) -> None:
        """Run the dual ascents, and then branch and bound if it fits in memory.

        It returns when the monitor stops or nothing is left to do. A later call resumes the work.
        """
        needs_root = self.can_branch and not ascents_only
        self._ascents.run(monitor, self._open_root if needs_root else None)
        with ThreadPoolExecutor(self._threads) as pool:
            while self._open and not monitor.stopped and not self.is_solved:
                for processed in self._process(self._select(self._open), pool, monitor):
                    self._open += processed.still_open
                    self._abandoned_bound = min(self._abandoned_bound, processed.abandoned_bound)
                    if processed.tree is not None:
                        self.update_incumbent(processed.tree)
                        monitor.note(monitor.evaluations, processed.tree.weight)

    def _open_root(self, duals: Iterable[Floats]) -> None:
        self._open = [root_subproblem(self._graph, duals)]

    def _select(self, problems: list[Subproblem]) -> list[Subproblem]:
        """Take out the next batch: the lowest bounds, or the newest if memory is short."""
        if sum(each.size_in_bytes for each in problems) < memory.BYTES_FOR_OPEN_SUBPROBLEMS:
            problems.sort(key=lambda each: -each.bound)
        count = 1 if self._workers == 1 else self._workers * SUBPROBLEMS_PER_THREAD
        batch, problems[-count:] = problems[-count:], []
        return batch

    def _process(
        self, batch: list[Subproblem], pool: ThreadPoolExecutor, monitor: Monitor
    ) -> list[Processed]:
        """Give each subproblem a thread, or spread the layers of a single large one over all."""
        process = partial(process_subproblem, graph=self._graph, monitor=monitor)
        if len(batch) == 1:
            is_spread = self._threads > 1 and batch[0].duals.size >= LEAST_DUALS_FOR_THREADS
            return [process(batch[0], map_layers=pool.map if is_spread else map)]
        # The pool may have more threads than there is memory for subproblems.
        room = Semaphore(self._workers)

        def process_when_there_is_room(problem: Subproblem) -> Processed:
            with room:
                return process(problem)

        return list(pool.map(process_when_there_is_room, batch))
