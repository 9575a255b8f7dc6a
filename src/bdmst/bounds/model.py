"""Close one centre with HiGHS: directed cuts on the linear relaxation, then branching if needed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from bdmst._monitor import Monitor
from bdmst.bounds.cuts import ROOT, ArcSet
from bdmst.bounds.layered import LayeredGraph
from bdmst.problem.arrays import Edges, Floats, Ints

# With the best tree scaled to this, HiGHS's absolute tolerances of 1e-7 are far below TOLERANCE.
SCALED_BEST_COST = 1e5
TOLERANCE = 1e-9
# The simplex method runs in slices, between which it can be stopped.
SLICE_SECONDS = 0.3
Status = highspy.HighsModelStatus
NOTHING_BETTER = (Status.kInfeasible, Status.kObjectiveBound)


@dataclass(frozen=True)
class Verdict:
    bound: float
    """On the cost of the arcs. Infinite if the centre has no tree below the cutoff but `edges`."""
    edges: Edges | None = None


class CentreModel:
    def __init__(
        self, arcs: ArcSet, graph: LayeredGraph, own_cost: float, monitor: Monitor
    ) -> None:
        self._arcs, self._limits, self._monitor = arcs, graph.limits, monitor
        self._scale = SCALED_BEST_COST / graph.best_cost
        # A bound this high closes the centre. With whole weights it lies well below the best tree.
        margin = TOLERANCE * graph.best_cost
        closing = min(graph.cutoff + margin, graph.best_cost - margin)
        self._cutoff = (closing - own_cost) * self._scale
        self._bound = 0.0
        self._columns = np.arange(len(arcs.costs), dtype=np.int32)
        self._highs: Any = highspy.Highs()
        self._set(output_flag=False, threads=1, presolve="off", mip_rel_gap=0.0)
        count = len(self._columns)
        self._highs.addVars(count, np.zeros(count), np.ones(count))
        self._highs.changeColsCost(count, self._columns, arcs.costs * self._scale)
        self._add_rows([np.flatnonzero(arcs.heads == node) for node in arcs.terminals], upper=1)
        if graph.limits.max_degree is not None:
            self._cap_degrees(graph.limits.max_degree)

    def solve(self) -> Verdict:
        if not np.isin(self._arcs.terminals, self._arcs.heads).all():
            return Verdict(np.inf)
        while (status := self._solve_relaxation()) == Status.kOptimal:
            self._bound = self._highs.getObjectiveValue()
            if self._bound >= self._cutoff:
                return Verdict(np.inf)
            solution = self._highs.getSolution()
            values = np.array(solution.col_value)
            self._fix_dear_arcs(np.array(solution.col_dual), values)
            cuts = self._separate(values)
            if self._monitor.stopped:
                break
            if not cuts:
                return self._branch()
            self._add_rows(cuts, upper=np.inf)
        return Verdict(np.inf) if status in NOTHING_BETTER else self._unfinished()

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def _solve_relaxation(self) -> Any:
        status = Status.kTimeLimit
        while status == Status.kTimeLimit and not self._monitor.stopped:
            self._set(time_limit=self._highs.getRunTime() + SLICE_SECONDS)
            self._highs.run()
            status = self._highs.getModelStatus()
        return status

    def _separate(self, values: Floats) -> list[Ints]:
        cuts = {}
        for cut in self._arcs.violated_cuts(values):
            cuts[cut.tobytes()] = cut
            if self._monitor.stopped:
                break
        return list(cuts.values())

    def _add_rows(self, rows: Sequence[Any], upper: float) -> None:
        """Each row's arcs must sum to between 1 and `upper`."""
        starts = np.cumsum([0, *map(len, rows)]).astype(np.int32)
        columns = np.concatenate(rows).astype(np.int32)
        limits = np.ones(len(rows)), np.full(len(rows), float(upper))
        self._highs.addRows(
            len(rows), *limits, len(columns), starts[:-1], columns, np.ones(len(columns))
        )

    def _fix_dear_arcs(self, reduced_costs: Floats, values: Floats) -> None:
        slack = self._cutoff - self._bound + TOLERANCE * SCALED_BEST_COST
        dear = self._columns[(reduced_costs > slack) & (values <= 0)]
        self._highs.changeColsBounds(len(dear), dear, np.zeros(len(dear)), np.zeros(len(dear)))

    def _require_parents(self) -> None:
        """An arc needs an arc into its tail. This alone makes every integer solution a tree."""
        arcs = self._arcs
        usable = np.array(self._highs.getLp().col_upper_) > 0
        for arc in np.flatnonzero(usable & (arcs.tail_copies != ROOT)):
            feeders = np.flatnonzero(usable & (arcs.head_copies == arcs.tail_copies[arc]))
            self._tie([arc], feeders, 1)

    def _cap_degrees(self, cap: int) -> None:
        """A copy that is entered has room for one edge less, and one that is not for none."""
        arcs = self._arcs
        for node in arcs.centre:
            leaving = np.flatnonzero((arcs.tail_copies == ROOT) & (arcs.tails == node))
            self._tie(leaving, [], 0, spare=cap - (self._limits.free_centres == 2))
        for copy in np.setdiff1d(arcs.tail_copies, ROOT):
            leaving, entering = arcs.tail_copies == copy, arcs.head_copies == copy
            self._tie(np.flatnonzero(leaving), np.flatnonzero(entering), cap - 1)

    def _tie(self, leaving: Any, entering: Any, each: int, spare: int = 0) -> None:
        """At most `each` of the leaving arcs for every entering one, and `spare` more."""
        columns = np.append(entering, leaving).astype(np.int32)
        factors = np.append(np.full(len(entering), float(each)), np.full(len(leaving), -1.0))
        self._highs.addRow(-spare, np.inf, len(columns), columns, factors)

    def _branch(self) -> Verdict:
        self._require_parents()
        integer = np.full(len(self._columns), highspy.HighsVarType.kInteger)
        self._highs.changeColsIntegrality(len(self._columns), self._columns, integer)
        self._set(presolve="on", time_limit=self._monitor.remaining, objective_bound=self._cutoff)
        self._highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(self._monitor.stopped))
        self._highs.run()
        status, info = self._highs.getModelStatus(), self._highs.getInfo()
        has_tree = info.primal_solution_status == highspy.kSolutionStatusFeasible
        chosen = np.array(self._highs.getSolution().col_value)
        edges = self._arcs.edges(chosen, self._limits) if has_tree else None
        if status in (Status.kOptimal, *NOTHING_BETTER):
            return Verdict(np.inf, edges)
        if status in (Status.kInterrupt, Status.kTimeLimit):
            self._bound = max(self._bound, min(info.mip_dual_bound, self._cutoff))
        return self._unfinished(edges)

    def _unfinished(self, edges: Edges | None = None) -> Verdict:
        return Verdict((self._bound - 100 * TOLERANCE * SCALED_BEST_COST) / self._scale, edges)
