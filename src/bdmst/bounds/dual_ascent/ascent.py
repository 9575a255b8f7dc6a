"""One run of Wong's dual ascent, which bounds the trees of every possible centre at once.

The least of those bounds holds for all trees. So the run aims at the centres with the lowest
bounds, and raises only the terminals whose sets miss one of them. All sets grow at the same rate.

A terminal's set, which is Wong's root component, holds the copies that reach it by arcs of reduced
cost 0. It misses a centre if it holds none of that centre's ends.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bdmst._monitor import Monitor
from bdmst.bounds.dual_ascent._ascent import Ascent
from bdmst.bounds.layered_graph.blocks import BLOCK
from bdmst.bounds.layered_graph.graph import ASCENT_UNIT, LayeredGraph
from bdmst.problem.arrays import Floats, Ints

# The ascent aims at this many centres at a time.
TARGETS = 8
# The targets are chosen anew when the sets have grown by this factor: below n copies, and above.
EARLY_REVIEW, LATE_REVIEW = 4, 2**0.25
# For odd k, the ascent stops this long before a time limit, to bound every pair as a centre.
SECONDS_PER_PAIR = 3e-8


class StepRule(NamedTuple):
    """How an ascent trades time for the strength of its bound.

    Attributes:
        growth: The share by which a set may grow in one round. Less is slower and a little tighter.
        patience: A terminal is given up after this many visits in a row that could not raise it.
    """

    growth: float
    patience: int = 2**30


COARSEST, COARSE, FINE = StepRule(1.0, 3), StepRule(0.4, 8), StepRule(0.1)


class CentreBounds(NamedTuple):
    """The result of a dual ascent.

    Attributes:
        centres: A row of nodes for each centre. For odd k there is one row for each node, with
            the edge at that node that has the lowest bound, so its value holds for them all.
        values: A lower bound on the cost of the trees with each centre.
        is_final: Whether the ascent ran to its end, and was not cut short by time or an interrupt.
    """

    centres: Ints
    values: Floats
    is_final: bool = False


class DualAscent:
    """A dual ascent that stores its arcs within `most_bytes`.

    With `keeps_duals`, it also keeps all n^2 (H + 1) dual values, for `duals` to return.

    An ascent knows no caps. A virtual root's is relaxed in Lagrange's way: each gateway costs
    `gateway_dual`, a multiple of ASCENT_UNIT, and the bound gives back what they all would cost.
    """

    def __init__(
        self,
        graph: LayeredGraph,
        most_bytes: int,
        rule: StepRule,
        keeps_duals: bool,
        gateway_dual: float = 0.0,
    ) -> None:
        self._graph, self._growth, n = graph, rule.growth, graph.n
        self._nodes = graph.lists.nodes
        self._positions = np.argsort(self._nodes).astype(np.int32)
        self._is_central = graph.least_depths[self._nodes] == 0
        self._shortfalls = np.zeros((n, graph.height + 1, n), np.int32) if keeps_duals else None
        self._refund, gateway_cost = (
            gateway_dual * graph.limits.centres,
            int(gateway_dual / ASCENT_UNIT),
        )
        self._ascent = Ascent(graph, most_bytes, rule.patience, self._shortfalls, gateway_cost)

    def run(self, seed: int, monitor: Monitor) -> CentreBounds:
        """Ascend until the lowest bounds cannot rise, all exceed the cutoff, or time is up.

        The seed sets the order of the terminals in each round. The bounds are valid in any case.
        """
        n, random = self._graph.n, np.random.default_rng(seed)
        monitor = monitor.within(monitor.remaining)
        monitor.keep_back(SECONDS_PER_PAIR * n * n * self._graph.limits.has_central_edge)
        targets, next_review = self._first_targets(), float(BLOCK)
        for size in self._set_sizes():
            terminals = random.permutation(n).astype(np.int32)
            was_missing = self._ascent.grow(terminals, size, self._positions[targets], monitor)
            if was_missing and size < next_review and not monitor.stopped:
                continue
            next_review = size * (EARLY_REVIEW if EARLY_REVIEW * size < n else LATE_REVIEW)
            is_stopped, bounds = monitor.stopped, self._bounds()
            lowest = np.argsort(bounds.values, kind="stable")[:TARGETS]
            worst = bounds.centres[lowest[bounds.values[lowest] <= self._graph.cutoff]]
            is_final = not len(worst) or (not was_missing and np.array_equal(worst, targets))
            if is_stopped or is_final:
                break
            targets = worst
        return bounds._replace(is_final=is_final)

    def duals(self) -> Iterator[Floats]:
        """Yield the dual values of each depth, by node and terminal, in the graph's costs."""
        assert self._shortfalls is not None
        totals, order = self._ascent.centre_duals.totals(), np.ix_(self._positions, self._positions)
        for depth in range(self._graph.height + 1):
            yield ASCENT_UNIT * (totals - self._shortfalls[:, depth].T)[order]

    def _first_targets(self) -> Ints:
        if roots := self._graph.roots:
            return np.array([roots], np.int32)
        nodes: Ints = self._nodes[self._is_central]
        return nodes[:: max(1, len(nodes) // TARGETS), None]

    def _set_sizes(self) -> Iterator[int]:
        size = 1.0
        while True:
            yield int(size)
            size = min(max(size * (1 + self._growth), size + 5 * self._growth), 2**30)

    def _bounds(self) -> CentreBounds:
        """Bound each centre by its cost plus each terminal's least dual value at its ends."""
        duals, limits = self._ascent.centre_duals, self._graph.limits
        total, shortfalls = int(duals.totals().sum()), duals.shortfalls()
        if self._graph.roots:
            # No terminal is raised beyond its nearest root, so its total is its value there.
            return CentreBounds(
                self._first_targets(), np.array([ASCENT_UNIT * total - self._refund])
            )
        if limits.free_centres == 1:
            values = np.where(self._is_central, ASCENT_UNIT * (total - shortfalls), np.inf)
            return CentreBounds(self._nodes[:, None], values)
        blocks = range(-(-self._graph.n // BLOCK))
        edges = [self._lowest_edges(block, total, shortfalls) for block in blocks]
        partners, least = zip(*edges, strict=True)
        centres = np.column_stack([self._nodes, np.concatenate(partners)])
        return CentreBounds(centres, np.concatenate(least))

    def _lowest_edges(
        self, block: int, total: int, shortfalls: np.typing.NDArray[np.int64]
    ) -> tuple[Ints, Floats]:
        """Return for each node of a block the partner with the lowest bound, and that bound."""
        graph, nodes, own = self._graph, self._nodes, slice(BLOCK * block, BLOCK * (block + 1))
        ends = nodes[own]
        if not self._is_central[own].any():
            return ends, np.full(len(ends), np.inf)
        weights = graph.instance.table.between(np.repeat(ends, graph.n), np.tile(nodes, len(ends)))
        costs = graph.costs_of(weights).reshape(len(ends), graph.n)
        np.fill_diagonal(costs[:, own], np.inf)
        costs[~self._is_central[own]] = costs[:, ~self._is_central] = np.inf
        # Each terminal counts with its larger shortfall, and max(a, b) = a + b - min(a, b).
        shared = self._ascent.centre_duals.shared_shortfalls(block)[: len(ends)]
        larger = shortfalls[own, None] + shortfalls - shared
        values = costs + ASCENT_UNIT * (total - larger)
        return nodes[values.argmin(axis=1)], values.min(axis=1)
