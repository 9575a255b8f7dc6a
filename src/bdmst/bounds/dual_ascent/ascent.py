"""One dual ascent, which bounds the trees of every possible centre. The least bounds all."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bdmst._monitor import Monitor
from bdmst.bounds.dual_ascent._ascent import Ascent
from bdmst.bounds.layered_graph.blocks import BLOCK
from bdmst.bounds.layered_graph.graph import ASCENT_UNIT, LayeredGraph
from bdmst.problem.arrays import Floats, Ints

# Rounds aim at this many of the centres with the lowest bounds.
TARGETS = 8
# The targets are chosen anew when the sets have grown by this factor: below n copies, and above.
EARLY_REVIEW, LATE_REVIEW = 4, 2**0.25
# Kept back from a time limit, to bound every pair of nodes as a centre.
SECONDS_PER_PAIR = 3e-8


class Pace(NamedTuple):
    growth: float
    """The share by which a round lets a set grow. Smaller steps are slower and a little tighter."""
    patience: int = 2**30
    """A terminal retires after so many visits in a row that could not raise it."""


class CentreBounds(NamedTuple):
    """For odd k, a node's row is the best edge at that node, and its value holds for them all."""

    centres: Ints
    values: Floats


class CentreAscent:
    def __init__(
        self, graph: LayeredGraph, most_bytes: int, pace: Pace, keeps_prices: bool
    ) -> None:
        self._graph, self._growth, n = graph, pace.growth, graph.n
        self._nodes = graph.lists.nodes
        self._positions = np.argsort(self._nodes).astype(np.int32)
        self._is_central = graph.least_depths[self._nodes] == 0
        self._head_starts = np.zeros((n, graph.height + 1, n), np.int32) if keeps_prices else None
        self._ascent = Ascent(graph, most_bytes, pace.patience, self._head_starts)

    def run(self, seed: int, monitor: Monitor) -> CentreBounds:
        """It keeps turning to the centres that it bounds worst, until all sets hold those."""
        n, random = self._graph.n, np.random.default_rng(seed)
        monitor = monitor.within(monitor.remaining)
        monitor.keep_back(SECONDS_PER_PAIR * n * n * (self._graph.limits.free_centres == 2))
        targets, next_review = self._first_targets(), float(BLOCK)
        for size in self._sizes():
            terminals = random.permutation(n).astype(np.int32)
            was_lacking = self._ascent.grow(terminals, size, self._positions[targets], monitor)
            if was_lacking and size < next_review and not monitor.stopped:
                continue
            next_review = size * (EARLY_REVIEW if EARLY_REVIEW * size < n else LATE_REVIEW)
            is_stopped, bounds = monitor.stopped, self._bounds()
            lowest = np.argsort(bounds.values, kind="stable")[:TARGETS]
            worst = bounds.centres[lowest[bounds.values[lowest] <= self._graph.cutoff]]
            is_done = not was_lacking and np.array_equal(worst, targets)
            if is_stopped or is_done or not len(worst):
                break
            targets = worst
        return bounds

    def prices(self) -> Iterator[Floats]:
        """For each depth, by node and terminal: what was paid before that copy joined the set."""
        assert self._head_starts is not None
        paid, order = self._ascent.ledger.payments(), np.ix_(self._positions, self._positions)
        for depth in range(self._graph.height + 1):
            yield ASCENT_UNIT * (paid - self._head_starts[:, depth].T)[order]

    def _first_targets(self) -> Ints:
        if roots := self._graph.limits.roots:
            return np.array([roots], np.int32)
        nodes: Ints = self._nodes[self._is_central]
        return nodes[:: max(1, len(nodes) // TARGETS), None]

    def _sizes(self) -> Iterator[int]:
        size = 1.0
        while True:
            yield int(size)
            size = min(max(size * (1 + self._growth), size + 5 * self._growth), 2**30)

    def _bounds(self) -> CentreBounds:
        """A terminal counts with what it had paid when it first held an end of the centre."""
        ledger, limits = self._ascent.ledger, self._graph.limits
        paid, head_starts = int(ledger.payments().sum()), ledger.head_starts()
        if limits.roots:
            return CentreBounds(self._first_targets(), np.array([ASCENT_UNIT * paid]))
        if limits.free_centres == 1:
            values = np.where(self._is_central, ASCENT_UNIT * (paid - head_starts), np.inf)
            return CentreBounds(self._nodes[:, None], values)
        blocks = range(-(-self._graph.n // BLOCK))
        edges = [self._best_edges(block, paid, head_starts) for block in blocks]
        partners, least = zip(*edges, strict=True)
        centres = np.column_stack([self._nodes, np.concatenate(partners)])
        return CentreBounds(centres, np.concatenate(least))

    def _best_edges(
        self, block: int, paid: int, head_starts: np.typing.NDArray[np.int64]
    ) -> tuple[Ints, Floats]:
        graph, nodes, own = self._graph, self._nodes, slice(BLOCK * block, BLOCK * (block + 1))
        ends = nodes[own]
        if not self._is_central[own].any():
            return ends, np.full(len(ends), np.inf)
        weights = graph.instance.table.between(np.repeat(ends, graph.n), np.tile(nodes, len(ends)))
        costs = graph.costs_of(weights).reshape(len(ends), graph.n)
        np.fill_diagonal(costs[:, own], np.inf)
        costs[~self._is_central[own]] = costs[:, ~self._is_central] = np.inf
        saved = (
            head_starts[own, None] + head_starts - self._ascent.ledger.overlaps(block)[: len(ends)]
        )
        values = costs + ASCENT_UNIT * (paid - saved)
        return nodes[values.argmin(axis=1)], values.min(axis=1)
