"""Branch and cut for the trees of one centre, with HiGHS's simplex method for the linear programs.

There is a variable for each arc. Each node outside the centre has one entering arc, and directed
cut constraints, added as they are violated, connect it to the centre. A degree cap adds a row for
each copy. HiGHS's objective values, reduced costs and verdicts of infeasibility are not checked.

The branching is done here, because HiGHS's own can go for many seconds without heeding a time
limit or an interrupt.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import highspy
import numpy as np

from bdmst._monitor import Monitor
from bdmst.bounds.branch_and_cut.arcs import ROOT, ArcVariables
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.subproblem import Mask
from bdmst.problem.arrays import Edges, Floats, Ints

# A tree that improves on the incumbent by less than this share of its cost may be missed. The
# incumbent here is the one at the start of `solve`, even if a far lighter tree is found later.
TOLERANCE = 1e-9
# Costs are scaled so that the incumbent costs this much. TOLERANCE is then 1e-4, which is 1,000
# times HiGHS's default tolerance of 1e-7 on each reduced cost. That is a safety factor and no
# guarantee, because the errors of a tree's n arcs can add up.
SCALED_INCUMBENT = 1e5
# The bound of an unfinished search is lowered by this many TOLERANCEs, as a further safety factor.
UNFINISHED_MARGIN = 100
# The simplex method runs in slices, between which it can be stopped.
SLICE_SECONDS = 0.3
Status = highspy.HighsModelStatus


@dataclass(frozen=True)
class CentreResult:
    """The outcome of branch and cut.

    Attributes:
        bound: A lower bound on the cost of the arcs in any tree that is still to be found. It is
            infinite if the search finished.
        edges: The lightest tree that was found below the cutoff, or None.
    """

    bound: float
    edges: Edges | None = None


class SearchNode(NamedTuple):
    """A node of the search: its parent's bound, and which arcs are not fixed at 0."""

    bound: float
    is_allowed: Mask


class BranchAndCut:
    """The linear program of one centre, with the cuts found so far, which hold at every node."""

    def __init__(
        self, arcs: ArcVariables, graph: LayeredGraph, centre_cost: float, monitor: Monitor
    ) -> None:
        self._arcs, self._limits, self._monitor = arcs, graph.limits, monitor
        self._scale = SCALED_INCUMBENT / graph.incumbent_cost
        # A bound this high prunes a node. With whole weights it is just above the incumbent less 1,
        # unless the incumbent weighs over 1 / TOLERANCE: a tree lighter by 1 can then be missed.
        margin = TOLERANCE * graph.incumbent_cost
        cutoff = min(graph.cutoff + margin, graph.incumbent_cost - margin)
        self._cutoff = (cutoff - centre_cost) * self._scale
        self._least_gain = (graph.incumbent_cost - cutoff) * self._scale
        self._edges: Edges | None = None
        self._columns = np.arange(len(arcs.costs), dtype=np.int32)
        self._highs: Any = highspy.Highs()
        self._set(output_flag=False, threads=1, presolve="off")
        count = len(self._columns)
        self._highs.addVars(count, np.zeros(count), np.ones(count))
        self._highs.changeColsCost(count, self._columns, arcs.costs * self._scale)
        self._add_rows(_indices_of(arcs.terminals, arcs.heads), upper=1)
        if graph.limits.max_degree is not None:
            self._cap_degrees(graph.limits.max_degree)

    def solve(self) -> CentreResult:
        """Search depth first, until all nodes are pruned, the monitor stops or HiGHS fails."""
        stack = [SearchNode(0.0, np.ones(len(self._columns), bool))]
        while stack:
            node = stack.pop()
            bound, values = self._cutting_planes(node)
            if bound >= self._cutoff:
                continue
            if values is None:
                least = min([bound, *(each.bound for each in stack)])
                margin = UNFINISHED_MARGIN * TOLERANCE * SCALED_INCUMBENT
                return CentreResult((least - margin) / self._scale, self._edges)
            if children := self._arcs.branch(values):
                stack += [SearchNode(bound, node.is_allowed & child) for child in children]
            else:
                self._edges = self._arcs.edges(values, self._limits)
                cost = float(self._arcs.costs[values > 0.5].sum())
                self._cutoff = self._scale * cost - self._least_gain
        return CentreResult(np.inf, self._edges)

    def _cutting_planes(self, node: SearchNode) -> tuple[float, Floats | None]:
        """Add violated cuts until none is left, and fix the node's arcs by their reduced costs.

        Return the node's bound and the LP's solution. The solution is None if the LP is infeasible,
        HiGHS failed or the monitor stopped.
        """
        bound, is_allowed = node
        while bound < self._cutoff:
            self._highs.changeColsBounds(
                len(is_allowed), self._columns, np.zeros(len(is_allowed)), is_allowed.astype(float)
            )
            if (status := self._solve_relaxation()) != Status.kOptimal:
                return np.inf if status == Status.kInfeasible else bound, None
            bound, solution = self._highs.getObjectiveValue(), self._highs.getSolution()
            values, reduced_costs = np.array(solution.col_value), np.array(solution.col_dual)
            slack = self._cutoff - bound + TOLERANCE * SCALED_INCUMBENT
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
        """Require the arcs of each row to sum to between 1 and `upper`."""
        starts = np.cumsum([0, *map(len, rows)]).astype(np.int32)
        columns = np.concatenate(rows).astype(np.int32)
        limits = np.ones(len(rows)), np.full(len(rows), float(upper))
        self._highs.addRows(
            len(rows), *limits, len(columns), starts[:-1], columns, np.ones(len(columns))
        )

    def _cap_degrees(self, cap: int) -> None:
        """Let cap - 1 arcs leave a copy for each that enters it, and cap the centre's nodes."""
        arcs = self._arcs
        for node in arcs.centre:
            links = np.flatnonzero((arcs.tail_copies == ROOT) & (arcs.tails == node))
            self._add_degree_row(links, [], 0, spare=cap - (self._limits.free_centres == 2))
        copies = np.setdiff1d(arcs.tail_copies, ROOT)
        leaving, entering = (
            _indices_of(copies, ends) for ends in (arcs.tail_copies, arcs.head_copies)
        )
        for own in zip(leaving, entering, strict=True):
            self._add_degree_row(*own, cap - 1)

    def _add_degree_row(self, leaving: Any, entering: Any, each: int, spare: int = 0) -> None:
        """Allow `each` of the leaving arcs for every entering one, and `spare` more."""
        columns = np.append(entering, leaving).astype(np.int32)
        factors = np.append(np.full(len(entering), float(each)), np.full(len(leaving), -1.0))
        self._highs.addRow(-spare, np.inf, len(columns), columns, factors)


def _indices_of(wanted: Ints, keys: Ints) -> list[Any]:
    """Return for each wanted value the indices at which `keys` has it."""
    order = np.argsort(keys, kind="stable")
    starts, stops = (np.searchsorted(keys[order], wanted + more) for more in (0, 1))
    return [order[start:stop] for start, stop in zip(starts, stops, strict=True)]
