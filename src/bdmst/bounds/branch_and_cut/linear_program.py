"""The directed cut formulation in HiGHS, whose answers are only proposals.

There is a variable for each arc. Each node outside the centre has one entering arc, and directed
cut constraints, added as they are violated, connect it to the centre. Each copy with a cap adds a
row. One more variable stands for giving up: it meets every row alone, at a cost well above
the cutoff. So the program is always feasible, and dual values prove infeasibility like any bound.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import highspy
import numpy as np

from bdmst._monitor import Monitor
from bdmst.bounds.branch_and_cut.arcs import LEAST_FRACTION, ArcVariables, Cut
from bdmst.bounds.layered_graph.copy_limits import CopyLimits
from bdmst.bounds.reduced_cost_fixing import MOST_EXACT, MOST_MAGNITUDE, Pricing
from bdmst.bounds.subproblem import Longs, Subproblem
from bdmst.problem.arrays import Floats, Ints

# What a tree may cost beyond each node's cheapest arc is its slack, and is scaled to this. HiGHS's
# tolerance of 1e-7 is then 1e-13 of it, and still far above the rounding errors of a double.
SCALED_SLACK, HIGHS_TOLERANCE = 1e6, 1e-7
# A slack is taken to be at least this many units, so that rounding the dual values loses little.
LEAST_SLACK = 2**20
# The simplex method runs in slices, between which it can be stopped.
SLICE_SECONDS = 0.3
Status = highspy.HighsModelStatus


class Solution(NamedTuple):
    """An optimum that HiGHS claims.

    Attributes:
        cost: The cost of its arcs, or infinity if it gives up.
        values: The value of each arc's variable.
        row_duals: The dual value of each row, in units of cost.
    """

    cost: float
    values: Floats
    row_duals: Floats


class LinearProgram:
    """The linear program of one centre, with the cuts found so far, which hold in every part.

    Attributes:
        resolution: About the least difference in cost that HiGHS can tell.
    """

    def __init__(self, arcs: ArcVariables, copies: CopyLimits, budget: float) -> None:
        """Set up the rows other than cuts. The arcs of a tree may cost at most `budget` in all."""
        self._arcs, self._copies = arcs, copies
        self._columns = np.arange(len(arcs.costs), dtype=np.int32)
        # Every tree pays for each node's cheapest arc, however huge, so HiGHS need not see that.
        cheapest = np.full(len(arcs.centre) + len(arcs.terminals), float(MOST_EXACT))
        np.minimum.at(cheapest, arcs.nodes, arcs.costs)
        self._fixed_cost = float(cheapest[arcs.terminals].sum())
        self._scale = SCALED_SLACK / max(budget - self._fixed_cost, LEAST_SLACK)
        self.resolution = HIGHS_TOLERANCE / self._scale
        costs = np.append((arcs.costs - cheapest[arcs.nodes]) * self._scale, np.inf)
        costs = np.minimum(costs, 2 * SCALED_SLACK)
        self._highs: Any = highspy.Highs()
        self._set(output_flag=False, threads=1, presolve="off")
        self._highs.addVars(len(costs), np.zeros(len(costs)), np.full(len(costs), np.inf))
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        self._add_rows(_indices_of(arcs.terminals, arcs.nodes), upper=1)
        self._capped = np.unique(arcs.tails[copies.is_capped[arcs.tails]])
        self._cap_children()
        self._cuts: list[Cut] = []

    def add_cuts(self, cuts: Sequence[Cut]) -> None:
        """Add directed cut constraints."""
        self._add_rows([cut.arcs for cut in cuts], upper=np.inf)
        self._cuts += cuts

    def solve(self, part: Subproblem, monitor: Monitor) -> Solution | None:
        """Solve on the arcs of a part. Return None if HiGHS fails or the monitor stops."""
        lower, upper = np.zeros((2, len(self._columns)))
        # An upper bound of 1 would take dual values away from the rows.
        upper[self._arcs.columns_of(part)] = np.inf
        self._highs.changeColsBounds(len(upper), self._columns, lower, upper)
        status = Status.kTimeLimit
        while status == Status.kTimeLimit and not monitor.stopped:
            seconds = max(0, min(SLICE_SECONDS, monitor.remaining))
            self._set(time_limit=self._highs.getRunTime() + seconds)
            self._highs.run()
            status = self._highs.getModelStatus()
        if status != Status.kOptimal:
            return None
        found = self._highs.getSolution()
        values, row_duals = np.array(found.col_value), np.array(found.row_dual) / self._scale
        cost = self._fixed_cost + self._highs.getObjectiveValue() / self._scale
        return Solution(np.inf if values[-1] > LEAST_FRACTION else cost, values[:-1], row_duals)

    def price(self, part: Subproblem, row_duals: Floats) -> Pricing:
        """Round any dual values of the rows to valid whole numbers, and price a part with them.

        A cut's value counts as its terminal's dual value at every copy outside the cut's set, which
        loads only the arcs that enter the set. Reduced-cost fixing finds the best values for the
        rows of the nodes itself.
        """
        values, count = np.nan_to_num(row_duals[len(self._arcs.terminals) :]), len(self._capped)
        is_equation = np.pad(self._capped == self._copies.virtual_root, (0, len(values) - count))
        values = np.rint(np.where(is_equation, values, np.fmax(values, 0)))
        most_children = self._copies.max_children[self._capped].max(initial=0)
        if np.abs(values).sum() * (most_children + 1) >= MOST_MAGNITUDE:
            values[:] = 0
        of_capped, of_cuts = np.split(values.astype(np.int64), [count])
        active = [(self._cuts[row], int(of_cuts[row])) for row in np.flatnonzero(of_cuts)]
        reduced_costs = self._arcs.costs.copy()
        for cut, value in active:
            reduced_costs[cut.arcs] -= value
        pricing = Pricing(
            reduced_costs[self._arcs.columns_of(part)],
            part.centres.costs.astype(np.int64) + of_cuts.sum(),
            partial(_duals_of_cuts, active, part.n),
        )
        if not count:
            return pricing
        of_caps = np.zeros(self._arcs.copy_count, np.int64)
        of_caps[self._capped] = of_capped
        return pricing.with_caps(of_caps, part, self._copies)

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def _add_rows(self, rows: Sequence[Any], upper: float) -> None:
        """Require the arcs of each row, with giving up, to sum to between 1 and `upper`."""
        rows = [np.append(row, len(self._columns)) for row in rows]
        starts = np.cumsum([0, *map(len, rows)]).astype(np.int32)
        columns = np.concatenate(rows).astype(np.int32)
        limits = np.ones(len(rows)), np.full(len(rows), float(upper))
        self._highs.addRows(
            len(rows), *limits, len(columns), starts[:-1], columns, np.ones(len(columns))
        )

    def _cap_children(self) -> None:
        """Let a copy's most children leave it for each arc that enters it, or if it is a centre."""
        arcs = self._arcs
        leaving, entering = (_indices_of(self._capped, ends) for ends in (arcs.tails, arcs.heads))
        for copy, outs, ins in zip(self._capped.tolist(), leaving, entering, strict=True):
            children = float(self._copies.max_children[copy])
            spare = children * (copy in arcs.centre)
            columns = np.concatenate([ins, outs, [len(self._columns)]]).astype(np.int32)
            factors = np.repeat([children, -1.0, -spare], [len(ins), len(outs), 1])
            upper = -spare if copy == self._copies.virtual_root else np.inf
            self._highs.addRow(-spare, upper, len(columns), columns, factors)


def _duals_of_cuts(active: Sequence[tuple[Cut, int]], n: int, copies: Ints) -> Iterator[Longs]:
    """Yield the dual values that cuts give some copies, as one block."""
    rows = np.full(max([copies.max(), *(cut.copies.max() for cut, _ in active)]) + 1, len(copies))
    rows[copies] = np.arange(len(copies))
    # The last column takes the copies that were not asked for.
    by_terminal = np.zeros((n, len(copies) + 1), np.int64)
    for cut, value in active:
        by_terminal[cut.terminal] += value
        by_terminal[cut.terminal, rows[cut.copies]] -= value
    yield by_terminal.T[:-1]


def _indices_of(wanted: Ints, keys: Ints) -> list[Any]:
    """Return for each wanted value the indices at which `keys` has it."""
    order = np.argsort(keys, kind="stable")
    starts, stops = (np.searchsorted(keys[order], wanted + more) for more in (0, 1))
    return [order[start:stop] for start, stop in zip(starts, stops, strict=True)]
