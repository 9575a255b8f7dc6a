"""Successive halving: anneal many trees, then give ever fewer of them ever more reheats.

A tree's centre and upper levels freeze early and decide how good it can become, so it pays to try
many before polishing one.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from queue import SimpleQueue

import numpy as np

from bdmst._monitor import Monitor
from bdmst.algorithms.anneal import tuning
from bdmst.algorithms.anneal.reannealing import Member, Worker
from bdmst.algorithms.level_encoding.levels import Start

Errand = Callable[..., Member]
# A single-precision cost is this close to its weight.
COST_PRECISION = 1e-7
# Threads that work on copies of one tree pool their gains this often.
MOST_CYCLES_APART = 16


class Race:
    """The budget is `cycles` reheats per thread or the monitor's time limit, whichever is less."""

    def __init__(
        self,
        workers: Sequence[Worker],
        cycles: float,
        least_cost: float,
        cost_per_weight: float,
        random: np.random.Generator,
        monitor: Monitor,
    ) -> None:
        self._workers, self._random, self._monitor = workers, random, monitor
        self._least_cost, self._cost_per_weight = least_cost, cost_per_weight
        self._cycles, self._cycles_spent, self._clock_start = cycles, 0.0, 0.0
        self._best: Member | None = None
        self._idle: SimpleQueue[Worker] = SimpleQueue()
        for worker in workers:
            self._idle.put(worker)

    @property
    def moves(self) -> int:
        return sum(worker.moves for worker in self._workers)

    def run(self, starts: Iterator[Start], given: Start | None) -> Member:
        with ThreadPoolExecutor(len(self._workers)) as self._pool:
            members = [] if given is None else [self._note(self._workers[0].hold(given))]
            members += self._first_members(starts)
            everyone = list(members)
            rounds = 1 + math.ceil(math.log2(len(members)))
            while not self._is_over():
                members.sort(key=lambda member: member.cost)
                members = self._round(members, everyone, self._cycles_left() / rounds)
                members.sort(key=lambda member: member.cost)
                members, rounds = members[: math.ceil(len(members) / 2)], max(1, rounds - 1)
        assert self._best is not None
        return self._best

    def _first_members(self, starts: Iterator[Start]) -> list[Member]:
        """A quench times one stage, so that even a short time limit sees a whole cooling."""
        first, threads = next(starts), len(self._workers)
        self._clock_start = self._monitor.elapsed
        members = self._perform([partial(Worker.quench, start=first)], 1 / tuning.STAGES)
        stages = int(min(tuning.FIRST_STAGES, 0.7 * self._cycles_left() * tuning.STAGES))
        pending = [first]
        while not self._is_over() and len(members) <= self._wanted_members():
            pending += [next(starts) for _ in range(threads - len(pending))]
            errands = [partial(Worker.anneal, start=each, stages=stages) for each in pending]
            members += self._perform(errands, (1 + stages) / tuning.STAGES)
            pending = []
        return members[1:] or members

    def _wanted_members(self) -> int:
        cycles = len(self._workers) * (self._cycles_spent + self._cycles_left())
        return int(min(tuning.MOST_MEMBERS, max(1, cycles // tuning.CYCLES_PER_MEMBER)))

    def _round(
        self, members: list[Member], everyone: Sequence[Member], budget: float
    ) -> list[Member]:
        threads = len(self._workers)
        copies = math.ceil(threads / len(members))
        turns = math.ceil(len(members) * copies / threads)
        cycles = max(1, round(budget / turns))
        batches = math.ceil(cycles / MOST_CYCLES_APART)
        donors = [self._donors(member, [*members, *everyone]) for member in members]
        for _ in range(batches):
            errands = [
                partial(Worker.improve, member=member, donors=own, cycles=cycles // batches)
                for member, own in zip(members, donors, strict=True)
                for _ in range(copies)
            ]
            improved = self._perform(errands, turns * (cycles // batches))
            members = [
                self._pooled(improved[i : i + copies]) for i in range(0, len(errands), copies)
            ]
            donors = [[] for _ in members]
            if self._is_over():
                break
        return members

    def _donors(self, member: Member, others: Sequence[Member]) -> list[Member]:
        """Only worse trees, since a better one would simply take the member's place."""
        worse = [other for other in others if other.cost > member.cost]
        return [worse[i] for i in self._random.permutation(len(worse))[: tuning.CROSS_FUSIONS]]

    def _pooled(self, copies: Sequence[Member]) -> Member:
        member = copies[0]
        for donor in copies[1:]:
            member = self._workers[0].fuse(member, donor, int(self._random.integers(2**63)))
        return self._note(member)

    def _perform(self, errands: Sequence[Errand], cycles_per_thread: float) -> list[Member]:
        def on_idle_worker(errand: Errand, seed: int) -> Member:
            worker = self._idle.get()
            try:
                return errand(worker, seed=seed)
            finally:
                self._idle.put(worker)

        seeds = self._random.integers(2**63, size=len(errands)).tolist()
        members = [self._note(each) for each in self._pool.map(on_idle_worker, errands, seeds)]
        self._cycles_spent += cycles_per_thread
        return members

    def _note(self, member: Member) -> Member:
        if self._best is None or member.cost < self._best.cost:
            self._best = member
        self._monitor.note(self.moves, member.cost / self._cost_per_weight)
        return member

    def _cycles_left(self) -> float:
        pace = self._cycles_spent / (self._monitor.elapsed - self._clock_start)
        return max(0.0, min(self._cycles - self._cycles_spent, self._monitor.remaining * pace))

    def _is_over(self) -> bool:
        floor = self._least_cost * (1 + COST_PRECISION)
        is_optimal = self._best is not None and self._best.cost <= floor
        return is_optimal or self._monitor.stopped or self._cycles_left() <= 0
