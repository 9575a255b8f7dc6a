"""Successive halving: anneal many candidates, then give ever fewer of them ever more cycles.

A tree's centre and upper levels freeze early and decide how good it can become, so it pays to try
many before improving one at length. Each round gets an equal share of the budget. In it every
candidate is recombined with a few worse ones and reannealed, and then the better half goes on.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from queue import SimpleQueue

import numpy as np

from bdmst._monitor import Monitor
from bdmst.algorithms.anneal import tuning
from bdmst.algorithms.anneal.reannealing import Candidate, Worker
from bdmst.algorithms.level_encoding.levels import Start

WorkerTask = Callable[..., Candidate]
# This is just above the relative error of rounding a cost to single precision, 2 ** -24.
COST_PRECISION = 1e-7
# Threads that work on copies of one tree recombine them after at most this many cycles.
MOST_CYCLES_APART = 16
# One candidate's first cooling takes at most this share of the budget that is left.
FIRST_COOLING_SHARE = 0.7


class SuccessiveHalving:
    """One search by successive halving, with a thread for each worker.

    The budget is `cycles` cycles per thread or the monitor's time limit, whichever ends first. The
    search also ends if a tree costs no more than the minimum spanning tree, at `mst_cost`.
    A candidate that weighs `penalty` or more is no tree, and is not reported to the monitor.
    """

    def __init__(
        self,
        workers: Sequence[Worker],
        cycles: float,
        mst_cost: float,
        cost_per_weight: float,
        random: np.random.Generator,
        monitor: Monitor,
        penalty: float,
    ) -> None:
        self._penalty = penalty
        self._workers, self._random, self._monitor = workers, random, monitor
        self._mst_cost, self._cost_per_weight = mst_cost, cost_per_weight
        self._cycles, self._cycles_spent, self._clock_start = cycles, 0.0, 0.0
        self._incumbent: Candidate | None = None
        self._idle: SimpleQueue[Worker] = SimpleQueue()
        for worker in workers:
            self._idle.put(worker)

    @property
    def moves(self) -> int:
        """The number of moves that all workers have tried."""
        return sum(worker.moves for worker in self._workers)

    def run(self, starts: Iterator[Start], given: Start | None) -> Candidate:
        """Return the best candidate that comes of the endless `starts` and the `given` tree."""
        with ThreadPoolExecutor(len(self._workers)) as self._pool:
            candidates = []
            if given is not None:
                candidates.append(self._update_incumbent(self._workers[0].load(given)))
            candidates += self._first_candidates(starts)
            originals = list(candidates)
            rounds = 1 + math.ceil(math.log2(len(candidates)))
            while not self._is_over():
                candidates.sort(key=lambda candidate: candidate.cost)
                candidates = self._round(candidates, originals, self._cycles_left() / rounds)
                candidates.sort(key=lambda candidate: candidate.cost)
                candidates = candidates[: math.ceil(len(candidates) / 2)]
                rounds = max(1, rounds - 1)
        assert self._incumbent is not None
        return self._incumbent

    def _first_candidates(self, starts: Iterator[Start]) -> list[Candidate]:
        """Anneal as many starts as the budget warrants.

        A quench goes first and times one stage, so that even a short time limit sees a whole
        cooling. Its tree is a candidate only if there is no time for another.
        """
        first, threads = next(starts), len(self._workers)
        self._clock_start = self._monitor.elapsed
        candidates = self._run_tasks([partial(Worker.quench, start=first)], 1 / tuning.STAGES)
        affordable = FIRST_COOLING_SHARE * self._cycles_left() * tuning.STAGES
        stages = int(min(tuning.FIRST_STAGES, affordable))
        pending = [first]
        while not self._is_over() and len(candidates) <= self._wanted_candidates():
            pending += [next(starts) for _ in range(threads - len(pending))]
            tasks = [partial(Worker.anneal, start=each, stages=stages) for each in pending]
            candidates += self._run_tasks(tasks, (1 + stages) / tuning.STAGES)
            pending = []
        return candidates[1:] or candidates

    def _wanted_candidates(self) -> int:
        cycles = len(self._workers) * (self._cycles_spent + self._cycles_left())
        return int(min(tuning.MOST_CANDIDATES, max(1, cycles // tuning.CYCLES_PER_CANDIDATE)))

    def _round(
        self, candidates: list[Candidate], originals: Sequence[Candidate], budget: float
    ) -> list[Candidate]:
        """Return the candidates after about `budget` cycles per thread.

        With more threads than candidates, the threads work on copies, which are recombined after
        each batch of cycles.
        """
        threads = len(self._workers)
        copies = math.ceil(threads / len(candidates))
        turns = math.ceil(len(candidates) * copies / threads)
        cycles = max(1, round(budget / turns))
        batches = math.ceil(cycles / MOST_CYCLES_APART)
        donors = [self._donors(candidate, [*candidates, *originals]) for candidate in candidates]
        for _ in range(batches):
            tasks = [
                partial(Worker.improve, candidate=candidate, donors=own, cycles=cycles // batches)
                for candidate, own in zip(candidates, donors, strict=True)
                for _ in range(copies)
            ]
            improved = self._run_tasks(tasks, turns * (cycles // batches))
            candidates = [
                self._merged(improved[i : i + copies]) for i in range(0, len(tasks), copies)
            ]
            donors = [[] for _ in candidates]
            if self._is_over():
                break
        return candidates

    def _donors(self, candidate: Candidate, others: Sequence[Candidate]) -> list[Candidate]:
        """Draw donors among the worse trees, since a better one would replace the candidate."""
        worse = [other for other in others if other.cost > candidate.cost]
        return [worse[i] for i in self._random.permutation(len(worse))[: tuning.DONORS_PER_ROUND]]

    def _merged(self, copies: Sequence[Candidate]) -> Candidate:
        candidate = copies[0]
        for donor in copies[1:]:
            seed = int(self._random.integers(2**63))
            candidate = self._workers[0].recombine(candidate, donor, seed)
        return self._update_incumbent(candidate)

    def _run_tasks(self, tasks: Sequence[WorkerTask], cycles_per_thread: float) -> list[Candidate]:
        """Run the tasks in parallel, each with a seed that does not depend on its worker."""

        def on_idle_worker(task: WorkerTask, seed: int) -> Candidate:
            worker = self._idle.get()
            try:
                return task(worker, seed=seed)
            finally:
                self._idle.put(worker)

        seeds = self._random.integers(2**63, size=len(tasks)).tolist()
        candidates = [
            self._update_incumbent(each) for each in self._pool.map(on_idle_worker, tasks, seeds)
        ]
        self._cycles_spent += cycles_per_thread
        return candidates

    def _update_incumbent(self, candidate: Candidate) -> Candidate:
        if self._incumbent is None or candidate.cost < self._incumbent.cost:
            self._incumbent = candidate
        weight = candidate.cost / self._cost_per_weight
        self._monitor.note(self.moves, weight if weight < self._penalty else math.inf)
        return candidate

    def _cycles_left(self) -> float:
        """Return the cycles per thread that the budget still allows, at the pace so far."""
        pace = self._cycles_spent / (self._monitor.elapsed - self._clock_start)
        return max(0.0, min(self._cycles - self._cycles_spent, self._monitor.remaining * pace))

    def _is_over(self) -> bool:
        lower_bound = self._mst_cost * (1 + COST_PRECISION)
        is_optimal = self._incumbent is not None and self._incumbent.cost <= lower_bound
        return is_optimal or self._monitor.stopped or self._cycles_left() <= 0
