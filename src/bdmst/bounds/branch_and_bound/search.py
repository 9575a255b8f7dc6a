"""The search of branch and bound, which takes the lowest bounds first.

Dual ascents give the first bound and the root node. Subproblems are then processed in synchronous
batches, so the timing of the threads does not change the result.
"""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from math import ceil, inf

from bdmst._monitor import Monitor
from bdmst.bounds import memory
from bdmst.bounds.branch_and_bound.open_subproblems import OpenSubproblems
from bdmst.bounds.branch_and_bound.processing import process_subproblem
from bdmst.bounds.branch_and_bound.root_subproblem import TooManyArcs, root_subproblem
from bdmst.bounds.dual_ascent.schedule import AscentSchedule
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.proof_log import Derivation
from bdmst.bounds.settings import ProofSettings
from bdmst.bounds.subproblem import Processed, Subproblem
from bdmst.problem.arrays import Floats
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.tree import Tree

# Above this, bounding every pair as a centre takes too long, so an odd k is relaxed to k + 1.
MOST_NODES_FOR_PAIRS = 20_000
# From this many dual values on, one subproblem is worth spreading over threads.
LEAST_DUALS_FOR_THREADS = 1_000_000
OUT_OF_PRECISION = "the weights differ too widely for our arithmetic to close the gap"
OUT_OF_MEMORY = "the proof outgrew the memory that it may use (--memory-limit)"


class BranchAndBound:
    """A lower bound that rises for as long as it is given, until it proves a tree optimal.

    Attributes:
        can_branch: Whether a subproblem fits in memory. If not, the dual ascents give the bound.
        has_rounded: Whether it has got far enough to round and polish trees of its own.
    """

    def __init__(
        self,
        instance: Instance,
        limits: Limits,
        incumbent: Tree | None,
        monitor: Monitor,
        settings: ProofSettings,
        floor: float = 0.0,
    ) -> None:
        """Build the layered graph, or raise OutOfTime if the monitor stops.

        `floor` is a lower bound that is already known, such as the MST's weight.
        """
        is_relaxed = limits.has_central_edge and instance.n > MOST_NODES_FOR_PAIRS
        if is_relaxed:
            limits = replace(limits, k=2 * limits.height + 2)
        self._graph = LayeredGraph(instance, limits, incumbent, monitor)
        self._threads, self._log, self._polish = settings.threads, settings.log, settings.polish
        self._budget, self._floor = memory.MemoryBudget(instance, limits, settings.gigabytes), floor
        # Branching would find trees for the relaxed k, which are none for the user's.
        self.can_branch = self._budget.allows_proof and not is_relaxed
        self.has_rounded = False
        self._start()

    def _start(self) -> None:
        self._ascents = AscentSchedule(self._graph, self._threads, self._budget)
        self._derivation = self._log.start() if self._log else Derivation()
        # This is None until there is a root node, and empty once the search has ended.
        self._open: OpenSubproblems | None = None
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
        return max(self._graph.weight_of(self._least_cost), min(self._floor, self.upper_bound))

    @property
    def _least_cost(self) -> float:
        # Of the ascents, only the one behind the root node is logged.
        cost = 0 if self._log else self._ascents.bound
        if self._open is not None:
            cost = max(cost, min(self._abandoned_bound, self._open.bound))
        return cost

    @property
    def is_solved(self) -> bool:
        """Whether the incumbent is proven optimal, or it is proven that there is no tree."""
        return self.lower_bound >= self.upper_bound

    @property
    def has_work_left(self) -> bool:
        """Whether an ascent is pending or a subproblem is open."""
        return not self._ascents.is_finished or bool(self._open)

    @property
    def has_run_out_of_memory(self) -> bool:
        """Whether a subproblem that may hold a better tree was dropped for lack of memory."""
        return self._open is not None and self._open.dropped_bound <= self._graph.cutoff

    @property
    def obstacle(self) -> str | None:
        """A note for the user on what keeps a gap open, if that is not a lack of time."""
        if self.is_solved:
            return None
        if self.has_run_out_of_memory:
            return OUT_OF_MEMORY
        has_ended = self._open is not None and not self._open
        return OUT_OF_PRECISION if has_ended else self._budget.note(for_proof=True)

    def update_incumbent(self, tree: Tree) -> None:
        """Make a tree the incumbent, if it is an improvement.

        If it is so much lighter that the costs get a new scale, the search starts again.
        """
        exponent = self._graph.exponent
        self._graph.update_incumbent(tree)
        if self._graph.exponent != exponent:
            self._start()

    def run(self, monitor: Monitor, ascents_only: bool = False) -> None:
        """Run the dual ascents, and then branch and bound if it fits in memory.

        It returns when the monitor stops or nothing is left to do. A later call resumes the work.
        """
        needs_root = self.can_branch and (self._log is not None or not ascents_only)
        ascents = None
        while ascents is not self._ascents and not self.is_solved:
            ascents = self._ascents
            ascents.run(monitor, self._open_root if needs_root else None)
            if not ascents_only:
                self._branch_and_bound(monitor)
        if self._log and self._open is not None:
            cutoff = ceil(min(self._least_cost - 1, self._graph.cutoff))
            self._log.claim(self._graph.exponent, cutoff)

    def _open_root(self, duals: Callable[[], Iterable[Floats]], gateway_dual: float) -> None:
        problems = OpenSubproblems(self._budget)
        try:
            most_arcs = self._budget.most_arcs
            problems.add(
                [root_subproblem(self._graph, duals, self._derivation, most_arcs, gateway_dual)]
            )
        except TooManyArcs as root:
            problems.dropped_bound = root.bound
        self._open = problems

    def _branch_and_bound(self, monitor: Monitor) -> None:
        with ThreadPoolExecutor(self._threads) as pool:
            while self._open and not monitor.stopped and not self.is_solved:
                for tree in self._advance(self._open, pool, monitor):
                    self.update_incumbent(tree)
                    monitor.note(monitor.evaluations, tree.weight)

    def _advance(
        self, problems: OpenSubproblems, pool: ThreadPoolExecutor, monitor: Monitor
    ) -> list[Tree]:
        """Process one batch of subproblems, and return the trees that were found."""
        batch = self._process(problems.take_batch(self._threads, self._graph.cutoff), pool, monitor)
        self.has_rounded |= not monitor.stopped
        for processed in batch:
            problems.add(processed.still_open)
            self._abandoned_bound = min(self._abandoned_bound, processed.abandoned_bound)
        return [processed.tree for processed in batch if processed.tree]

    def _process(
        self, batch: list[Subproblem], pool: ThreadPoolExecutor, monitor: Monitor
    ) -> list[Processed]:
        """Give each subproblem a thread, or spread the layers of a single large one over all."""
        process = partial(
            process_subproblem, graph=self._graph, monitor=monitor, polish=self._polish
        )
        if len(batch) == 1:
            is_spread = self._threads > 1 and batch[0].duals.size >= LEAST_DUALS_FOR_THREADS
            return [process(batch[0], map_layers=pool.map if is_spread else map)]
        return list(pool.map(process, batch))
