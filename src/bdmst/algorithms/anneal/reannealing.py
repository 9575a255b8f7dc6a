"""What one thread does to one tree: cool it, or reheat it and keep the parts that got better."""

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
class Member:
    levels: Ints
    parents: Ints
    cost: float
    median_cost: float
    """Of the edges that cost anything."""

    @property
    def mean_cost(self) -> float:
        return self.cost / len(self.levels)

    @property
    def typical_cost(self) -> float:
        """In clustered data a few long edges lift the mean far above the median."""
        return min(math.sqrt(self.mean_cost * self.median_cost), 2 * self.median_cost)


class Worker:
    """Each method's result depends on its arguments alone, whichever thread runs it."""

    def __init__(
        self, annealer: Annealer, instance: Instance, mst_cost: float, monitor: Monitor
    ) -> None:
        self._annealer, self._monitor, self._mst_cost = annealer, monitor, mst_cost
        self._has_geometry = instance.points is not None
        self._most_heat = 1 if instance.graph is None else tuning.MOST_HEAT_IN_GRAPHS
        self.moves = 0

    def quench(self, start: Start, seed: int) -> Member:
        self._cool(self.hold(start, seed), 0, stages=1)
        return self._held()

    def anneal(self, start: Start, stages: int, seed: int) -> Member:
        quenched = self.quench(start, seed)
        heat = self._most_heat ** np.random.default_rng(seed).random()
        self._cool(quenched, tuning.FIRST_HOT * quenched.mean_cost, stages, heat)
        return self._fuse_into(quenched)

    def improve(self, member: Member, donors: Sequence[Member], cycles: int, seed: int) -> Member:
        random = np.random.default_rng(seed)
        for donor in donors:
            if not self._monitor.stopped:
                member = self.fuse(member, donor, int(random.integers(2**63)))
        for _ in range(cycles):
            if self._monitor.stopped:
                break
            member = self.reheat(member, tuning.STAGES, random)
        return member

    def reheat(self, member: Member, stages: int, random: np.random.Generator) -> Member:
        self._annealer.load(member.levels, member.parents, int(random.integers(2**63)))
        mild, hot = tuning.MILD * member.typical_cost, tuning.HOT * member.mean_cost
        share, heat_share = random.random(2)
        self._cool(member, mild * (hot / mild) ** share, stages, self._most_heat**heat_share)
        return self._fuse_into(member)

    def fuse(self, member: Member, donor: Member, seed: int) -> Member:
        self._annealer.load(donor.levels, donor.parents, seed)
        return self._fuse_into(member)

    def hold(self, start: Start, seed: int = 0) -> Member:
        self._annealer.load(start.levels, start.parents, seed)
        return self._held()

    def _cool(self, member: Member, hot: float, stages: int, heat: float = 1) -> None:
        excess = member.cost / self._mst_cost - 1 if self._mst_cost else math.inf
        mix, cold = tuning.mix_for(excess, self._has_geometry), tuning.COLD * member.typical_cost
        heat *= mix.heat
        self.moves += self._annealer.cool(heat * hot, heat * cold, stages, mix, self._monitor)

    def _fuse_into(self, member: Member) -> Member:
        self._annealer.fuse_into(
            member.levels, member.parents, tuning.FUSION_ATTEMPTS, self._monitor
        )
        return self._held()

    def _held(self) -> Member:
        costs = self._annealer.costs()
        positive = costs[costs > 0]
        median = float(np.median(positive)) if len(positive) else 1.0
        return Member(self._annealer.levels(), self._annealer.parents(), float(costs.sum()), median)
