"""Simulated annealing with reheating: the cycle that both searches spend their time on.

A cycle reheats a tree to a random temperature, cools it, and recombines the result with the
original. The gains of the cooling are thus kept wherever they occur, and its losses are dropped.
Temperatures are multiples of the tree's own edge costs.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bdmst._monitor import Monitor
from bdmst.algorithms.anneal import tuning
from bdmst.algorithms.anneal._annealer import Annealer
from bdmst.algorithms.level_encoding.levels import Start
from bdmst.problem.arrays import Ints
from bdmst.problem.instance import Instance


@dataclass(frozen=True)
class Candidate:
    """A candidate solution: a level-encoded tree, with its cost in the neighbour lists' unit."""

    levels: Ints
    parents: Ints
    cost: float
    median_cost: float
    """The median of the edge costs that are not zero."""

    @property
    def mean_cost(self) -> float:
        """The tree's cost per node."""
        return self.cost / len(self.levels)

    @property
    def typical_cost(self) -> float:
        """The cost of a typical edge, which sets the low temperatures.

        It stays near the median, because in clustered data a few long edges lift the mean far above
        it.
        """
        return min(math.sqrt(self.mean_cost * self.median_cost), 2 * self.median_cost)


class Worker:
    """Anneals and recombines candidates on one thread, and counts the `moves` that it tries.

    Unless the monitor stops, each method's result depends on its arguments alone, so any worker can
    take any task.
    """

    def __init__(
        self, annealer: Annealer, instance: Instance, mst_cost: float, monitor: Monitor
    ) -> None:
        self._annealer, self._monitor, self._mst_cost = annealer, monitor, mst_cost
        self._has_geometry = instance.points is not None
        self._most_heat = 1 if instance.graph is None else tuning.MOST_HEAT_IN_GRAPHS
        self.moves = 0

    def quench(self, start: Start, seed: int) -> Candidate:
        """Return the start after one stage of moves that accept no loss."""
        self._cool(self.load(start, seed), 0, stages=1)
        return self._current()

    def anneal(self, start: Start, stages: int, seed: int) -> Candidate:
        """Quench the start, anneal that tree, and return the recombination of the two results."""
        quenched = self.quench(start, seed)
        heat = self._most_heat ** np.random.default_rng(seed).random()
        self._cool(quenched, tuning.FIRST_HOT * quenched.mean_cost, stages, heat)
        return self._recombine_into(quenched)

    def improve(
        self, candidate: Candidate, donors: Sequence[Candidate], cycles: int, seed: int
    ) -> Candidate:
        """Return the candidate after recombination with each donor and `cycles` cycles."""
        random = np.random.default_rng(seed)
        for donor in donors:
            if not self._monitor.stopped:
                candidate = self.recombine(candidate, donor, int(random.integers(2**63)))
        for _ in range(cycles):
            if self._monitor.stopped:
                break
            candidate = self.reanneal(candidate, tuning.STAGES, random)
        return candidate

    def reanneal(self, candidate: Candidate, stages: int, random: np.random.Generator) -> Candidate:
        """Return the candidate after one cycle, whose cooling has `stages` stages."""
        if not candidate.cost:  # nothing is left to gain, and no edge gives a temperature
            return candidate
        self._annealer.load(candidate.levels, candidate.parents, int(random.integers(2**63)))
        mild, hot = tuning.MILD * candidate.typical_cost, tuning.HOT * candidate.mean_cost
        share, heat_share = random.random(2)
        self._cool(candidate, mild * (hot / mild) ** share, stages, self._most_heat**heat_share)
        return self._recombine_into(candidate)

    def recombine(self, candidate: Candidate, donor: Candidate, seed: int) -> Candidate:
        """Return the optimal recombination of the candidate with the donor."""
        self._annealer.load(donor.levels, donor.parents, seed)
        return self._recombine_into(candidate)

    def load(self, start: Start, seed: int = 0) -> Candidate:
        """Decode the start, and return it as a candidate."""
        self._annealer.load(start.levels, start.parents, seed)
        return self._current()

    def _cool(self, candidate: Candidate, hot: float, stages: int, heat: float = 1) -> None:
        """Anneal the current tree, with the moves and temperatures that suit `candidate`."""
        excess = candidate.cost / self._mst_cost - 1 if self._mst_cost else math.inf
        mix = tuning.move_mix_for(excess, self._has_geometry)
        cold = tuning.COLD * candidate.typical_cost
        heat *= mix.heat
        self.moves += self._annealer.cool(heat * hot, heat * cold, stages, mix, self._monitor)

    def _recombine_into(self, candidate: Candidate) -> Candidate:
        self._annealer.recombine_into(
            candidate.levels, candidate.parents, tuning.RECOMBINATION_ATTEMPTS, self._monitor
        )
        return self._current()

    def _current(self) -> Candidate:
        costs = self._annealer.costs()
        positive = costs[costs > 0]
        median = float(np.median(positive)) if len(positive) else 1.0
        return Candidate(
            self._annealer.levels(), self._annealer.parents(), float(costs.sum()), median
        )
