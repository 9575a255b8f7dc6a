"""A lower bound for each possible centre, raised by dual ascents. The least bounds every tree."""

from collections.abc import Iterator

import numpy as np

from bdmst._monitor import Monitor
from bdmst.bounds._ascent import Ascent
from bdmst.bounds.layered import LayeredGraph
from bdmst.problem.arrays import Floats, Ints

# Each round lets a component grow by this share. Smaller steps are slower and a little tighter.
COARSE, MEDIUM, FINE = 1.0, 0.15, 0.04
# Rounds aim at this many of the centres with the lowest bounds.
TARGETS = 8
ROUNDS_PER_DOUBLING = 4


class CentreBounds:
    def __init__(self, graph: LayeredGraph, seed: int) -> None:
        self.graph = graph
        self.centres, self.own_costs = graph.centres()
        self.values = self.own_costs.copy()
        self._random = np.random.default_rng(seed)

    def lower_bound(self) -> float:
        return self.graph.weight_of(self.values.min(initial=np.inf))

    def open_centres(self) -> Ints:
        """Those that may still have a better tree, lowest bound first."""
        indices = np.flatnonzero(self.values <= self.graph.cutoff)
        return indices[np.argsort(self.values[indices], kind="stable")].astype(np.int32)

    def raise_to(self, index: int, value: float) -> None:
        self.values[index] = max(self.values[index], value)

    def ascend_for_all(self, growth: float, monitor: Monitor) -> None:
        """One ascent, which keeps turning to the open centres that it bounds worst."""
        ascent = Ascent(self.graph.arcs(), self.graph.cutoff + 1)
        indices = self.open_centres()
        targets, next_review = self.centres[indices[:TARGETS]], 0.0
        for size in self._sizes(growth):
            was_lacking = ascent.grow(self._terminals(), size, targets, monitor)
            if was_lacking and size < next_review and not monitor.stopped:
                continue
            next_review = size * 2 ** (1 / ROUNDS_PER_DOUBLING)
            values = self.own_costs[indices] + ascent.values(self.centres[indices])
            self.values[indices] = np.maximum(self.values[indices], values)
            still_open = self.values[indices] <= self.graph.cutoff
            indices, values = indices[still_open], values[still_open]
            worst = self.centres[indices[np.argsort(values, kind="stable")[:TARGETS]]]
            if monitor.stopped or (not was_lacking and np.array_equal(worst, targets)):
                return
            targets = worst

    def ascend_for_one(self, index: int, arcs: Floats, growth: float, monitor: Monitor) -> float:
        """The bound from one ascent on `arcs`, which it leaves as reduced costs."""
        ascent = Ascent(arcs, self.graph.cutoff + 1)
        centre = self.centres[index : index + 1]
        value = self.own_costs[index]
        for size in self._sizes(growth):
            was_lacking = ascent.grow(self._terminals(), size, centre, monitor)
            value = self.own_costs[index] + ascent.values(centre)[0]
            if not was_lacking or value > self.graph.cutoff or monitor.stopped:
                break
        self.raise_to(index, value)
        return float(value)

    def _terminals(self) -> Ints:
        return self._random.permutation(self.graph.n).astype(np.int32)

    def _sizes(self, growth: float) -> Iterator[int]:
        size = 1.0
        while True:
            yield int(size)
            size = min(max(size * (1 + growth), size + 5 * growth), 2**30)
