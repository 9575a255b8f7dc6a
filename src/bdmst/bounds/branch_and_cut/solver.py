"""Close one centre by branch and cut, with HiGHS for the linear programs.

HiGHS's own branching can go for many seconds without heeding a time limit or an interrupt.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import highspy
import numpy as np

from bdmst._monitor import Monitor
from bdmst.bounds.branch_and_cut.arcs import ROOT, ArcSet, Mask
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.problem.arrays import Edges, Floats, Ints

# With the best tree scaled to this, HiGHS's absolute tolerances of 1e-7 are far below TOLERANCE.
SCALED_BEST_COST = 1e5
TOLERANCE = 1e-9
# The simplex method runs in slices, between which it can be stopped.
SLICE_SECONDS = 0.3
Status = highspy.HighsModelStatus


@dataclass(frozen=True)
class Verdict:
    bound: float
    """On the cost of the arcs. Infinite if the centre has no tree below the cutoff but `edges`."""
    edges: Edges | None = None


class Branch(NamedTuple):
    bound: float
    is_allowed: Mask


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
        self._least_gain = (graph.best_cost - closing) * self._scale
        self._edges: Edges | None = None
        self._columns = np.arange(len(arcs.costs), dtype=np.int32)
        self._highs: Any = highspy.Highs()
        self._set(output_flag=False, threads=1, presolve="off")
        count = len(self._columns)
        self._highs.addVars(count, np.zeros(count), np.ones(count))
        self._highs.changeColsCost(count, self._columns, arcs.costs * self._scale)
        self._add_rows(_places_of(arcs.terminals, arcs.heads), upper=1)
        if graph.limits.max_degree is not None:
            self._cap_degrees(graph.limits.max_degree)

    def solve(self) -> Verdict:
        """Depth first."""
        stack = [Branch(0.0, np.ones(len(self._columns), bool))]
        while stack:
            branch = stack.pop()
            bound, values = self._cut(branch)
            if bound >= self._cutoff:
                continue
            if values is None:
                least = min([bound, *(each.bound for each in stack)])
                return Verdict(
                    (least - 100 * TOLERANCE * SCALED_BEST_COST) / self._scale, self._edges
                )
            if parts := self._arcs.splits(values):
                stack += [Branch(bound, branch.is_allowed & part) for part in parts]
            else:
                self._edges = self._arcs.edges(values, self._limits)
                cost = float(self._arcs.costs[values > 0.5].sum())
                self._cutoff = self._scale * cost - self._least_gain
        return Verdict(np.inf, self._edges)

    def _cut(self, branch: Branch) -> tuple[float, Floats | None]:
        """The branch's bound, and the solution that has it, if there is one and time was left.

        The branch loses the arcs that their reduced costs rule out.
        """
        bound, is_allowed = branch
        while bound < self._cutoff:
            self._highs.changeColsBounds(
                len(is_allowed), self._columns, np.zeros(len(is_allowed)), is_allowed.astype(float)
            )
            if (status := self._solve_relaxation()) != Status.kOptimal:
                return np.inf if status == Status.kInfeasible else bound, None
            bound, solution = self._highs.getObjectiveValue(), self._highs.getSolution()
            values, reduced_costs = np.array(solution.col_value), np.array(solution.col_dual)
            slack = self._cutoff - bound + TOLERANCE * SCALED_BEST_COST
            is_allowed &= (reduced_costs <= slack) | (values > 0)
            if bound >= self._cutoff or not (cuts := self._separate(values)):
                return bound, None if self._monitor.stopped else values
            self._add_rows(cuts, upper=np.inf)
        return bound, None

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def _solve_relaxation(self) -> Any:
        status = Status.kTimeLimit
        while status == Status.kTimeLimit and not self._monitor.stopped:
            seconds = max(0, min(SLICE_SECONDS, self._monitor.remaining))
            self._set(time_limit=self._highs.getRunTime() + seconds)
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

    def _cap_degrees(self, cap: int) -> None:
        """A copy that is entered has room for one edge less, and one that is not for none."""
        arcs = self._arcs
        for node in arcs.centre:
            links = np.flatnonzero((arcs.tail_copies == ROOT) & (arcs.tails == node))
            self._tie(links, [], 0, spare=cap - (self._limits.free_centres == 2))
        copies = np.setdiff1d(arcs.tail_copies, ROOT)
        leaving, entering = (
            _places_of(copies, ends) for ends in (arcs.tail_copies, arcs.head_copies)
        )
        for own in zip(leaving, entering, strict=True):
            self._tie(*own, cap - 1)

    def _tie(self, leaving: Any, entering: Any, each: int, spare: int = 0) -> None:
        """At most `each` of the leaving arcs for every entering one, and `spare` more."""
        columns = np.append(entering, leaving).astype(np.int32)
        factors = np.append(np.full(len(entering), float(each)), np.full(len(leaving), -1.0))
        self._highs.addRow(-spare, np.inf, len(columns), columns, factors)


def _places_of(wanted: Ints, keys: Ints) -> list[Any]:
    order = np.argsort(keys, kind="stable")
    starts, stops = (np.searchsorted(keys[order], wanted + more) for more in (0, 1))
    return [order[start:stop] for start, stop in zip(starts, stops, strict=True)]
