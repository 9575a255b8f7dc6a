"""Branch and cut for the trees of one centre, in which no word of HiGHS's is trusted.

Its primal solutions suggest cuts, branchings and trees, and every tree is verified. Its dual values
go through reduced-cost fixing, which alone raises a bound or removes anything.

The branching is done here, because HiGHS's own gives no dual values, and can go for many seconds
without heeding a time limit or an interrupt.
"""

from contextlib import suppress

import numpy as np

from bdmst._monitor import Monitor
from bdmst.bounds.branch_and_cut.arcs import ArcVariables, Cut, is_whole
from bdmst.bounds.branch_and_cut.linear_program import LinearProgram, Solution
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.presolve import presolve
from bdmst.bounds.reduced_cost_fixing import fix_by_reduced_costs
from bdmst.bounds.subproblem import Processed, Subproblem
from bdmst.errors import InputError
from bdmst.problem.arrays import Floats
from bdmst.problem.tree import Tree

# Between rounds of cuts, dual values count only if they remove this share of the arcs or the gap.
LEAST_EARLY_PROGRESS = 0.3


class BranchAndCut:
    """A depth-first search through the parts of a presolved subproblem that has one centre."""

    def __init__(self, problem: Subproblem, graph: LayeredGraph, monitor: Monitor) -> None:
        self._graph, self._monitor, self._cutoff = graph, monitor, graph.cutoff
        self._arcs, self._centre_cost = ArcVariables(problem, graph), problem.centres.costs[0]
        self._program = LinearProgram(self._arcs, graph.copies, graph.cutoff - self._centre_cost)
        self._stack = [problem]
        self._tree: Tree | None = None
        self._best_cost = graph.incumbent_cost

    def solve(self) -> Processed:
        """Search until no part is left, the monitor stops, or a tree calls for a new scale.

        A part is unconfirmed if HiGHS has nothing more to offer for it, but its bound stays below
        the cutoff. If it has lost arcs, it stays open, because a program on fewer arcs has a finer
        scale. Otherwise it is abandoned, and its bound leaves a gap.
        """
        retried, abandoned_bound = [], np.inf
        while self._stack and not self._monitor.stopped:
            if unconfirmed := self._process(presolve(self._stack.pop(), self._graph)):
                if self._monitor.stopped or len(unconfirmed.arcs.heads) < len(self._arcs.heads):
                    retried.append(unconfirmed)
                else:
                    abandoned_bound = min(abandoned_bound, unconfirmed.bound)
            if self._tree and self._graph.needs_new_scale(self._tree):
                break
        return Processed(self._stack + retried, self._tree, abandoned_bound)

    def _process(self, part: Subproblem) -> Subproblem | None:
        """Prune a part or branch on it. Return it if it is unconfirmed, or the monitor stopped."""
        part, solution = self._cutting_planes(part)
        if solution is None:
            return None if part.is_pruned else part
        if is_whole(solution.values):
            self._keep_tree(solution.values)
        if (part := self._fix(part, solution, 0)).is_pruned:
            return None
        if is_whole(solution.values) or not self._may_improve(solution):
            return part
        self._stack += self._arcs.branch(part, solution.values)
        return None

    def _cutting_planes(self, part: Subproblem) -> tuple[Subproblem, Solution | None]:
        """Add violated cuts while that can help, and return what is left with the last solution.

        The solution is None if the part is pruned, HiGHS failed or the monitor stopped.
        """
        while not part.is_pruned and (solution := self._program.solve(part, self._monitor)):
            if not self._may_improve(solution) or not (cuts := self._separate(solution.values)):
                return part, solution
            if not (part := self._fix(part, solution, LEAST_EARLY_PROGRESS)).is_pruned:
                self._program.add_cuts(cuts)
        return part, None

    def _may_improve(self, solution: Solution) -> bool:
        """Return whether HiGHS sees room below the best tree's cost, beyond its own errors."""
        return bool(self._centre_cost + solution.cost < self._best_cost - self._program.resolution)

    def _fix(self, part: Subproblem, solution: Solution, least_progress: float) -> Subproblem:
        pricing = self._program.price(part, solution.row_duals)
        return fix_by_reduced_costs(part, pricing, self._cutoff, least_progress)[0]

    def _keep_tree(self, values: Floats) -> None:
        # A solution that gives up, or whose cuts were not all sought, is whole but no tree.
        with suppress(InputError):
            tree = self._arcs.tree(values)
            if self._tree is None or tree.weight < self._tree.weight:
                self._tree = tree
                self._best_cost = min(self._best_cost, self._graph.cost_of(tree))
                self._cutoff = min(self._cutoff, self._graph.cutoff_for(tree.weight))

    def _separate(self, values: Floats) -> list[Cut]:
        cuts = {}
        for cut in self._arcs.violated_cuts(values):
            cuts[cut.arcs.tobytes()] = cut
            if self._monitor.stopped:
                break
        return list(cuts.values())
