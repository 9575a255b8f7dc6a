"""A checked request to search one instance, and its numbered, reproducible runs."""

import hashlib
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bdmst._monitor import Monitor
from bdmst.algorithms import algorithm_named
from bdmst.algorithms.base import Outcome, Task
from bdmst.errors import InputError, whole_number
from bdmst.problem.centre import shortest_tree
from bdmst.problem.instance import Instance
from bdmst.problem.tree import Tree, measure_tree
from bdmst.result import Run

MAX_THREADS = 256
SIGNATURE_NODES = 64


class Search:
    """Everything that determines a run but its number. Bad requests fail here, before any work."""

    def __init__(
        self,
        instance: Instance,
        k: int,
        algorithm: str,
        seed: int,
        *,
        parameters: Mapping[str, Any] | None = None,
        threads: int = 1,
        start: ArrayLike | None = None,
    ) -> None:
        self.instance = instance
        self.k = effective_bound(instance.n, k)
        self.name = algorithm
        self.seed = whole_number("seed", seed, 0)
        self.threads = whole_number("threads", threads, 1, MAX_THREADS)
        self.algorithm = algorithm_named(algorithm)
        self.algorithm.check_fit(algorithm, instance, has_start=start is not None)
        _check_feasible(instance, self.k)
        self.parameters = self.algorithm.configure(parameters)
        self.start = None if start is None else self._starting_tree(start)

    def settings(self) -> dict[str, Any]:
        """Every parameter of the algorithm, defaults included."""
        return asdict(self.parameters)

    def run_seed(self, number: int) -> int:
        key = (self.seed, _signature(self.instance), self.k, self.name, number)
        return int.from_bytes(hashlib.sha256(repr(key).encode()).digest()[:8])

    def run(self, number: int, monitor: Monitor) -> Run:
        """Do run `number` in this thread. The monitor carries its time limit."""
        outcome = self._search(number, monitor)
        tree = self._verified(outcome)
        proven = tree.weight if tree and outcome.stop_reason == "optimal" else outcome.lower_bound
        return Run(
            number=number,
            tree=tree,
            evaluations=outcome.evaluations,
            seconds=monitor.elapsed,
            stop_reason=outcome.stop_reason,
            trace=monitor.trace(),
            lower_bound=proven,
            details=outcome.details,
        )

    def _search(self, number: int, monitor: Monitor) -> Outcome:
        if self.instance.n <= 2:
            only_tree = np.array([[0, 1]], dtype=np.int32)[: self.instance.n - 1]
            return Outcome(only_tree, 0, "optimal")
        task = Task(self.instance, self.k, self.run_seed(number), monitor, self.threads, self.start)
        return self.algorithm.search(task, self.parameters)

    def _verified(self, outcome: Outcome) -> Tree | None:
        if outcome.edges is None:
            return None
        try:
            return measure_tree(self.instance, outcome.edges, self.k)
        except InputError as fault:
            raise RuntimeError(f"bug: {self.name} returned a bad tree: {fault}") from fault

    def _starting_tree(self, edges: ArrayLike) -> Tree:
        try:
            return measure_tree(self.instance, edges, self.k)
        except InputError as fault:
            raise InputError(f"cannot start from this tree: {fault}") from None


def effective_bound(n: int, k: int) -> int:
    """No tree is longer than n - 1, so every larger bound means n - 1."""
    k, smallest = whole_number("k", k, 0), min(n - 1, 2)
    if k < smallest:
        raise InputError(
            f"no tree on {n} nodes has diameter {k} or less; k must be at least {smallest}"
        )
    return min(k, n - 1)


def _check_feasible(instance: Instance, k: int) -> None:
    if instance.graph is not None and (least := shortest_tree(instance.graph, enough=k)[1]) > k:
        raise InputError(
            f"this graph has no spanning tree of diameter {k} or less; "
            f"the smallest k that works is {least}"
        )


def _signature(instance: Instance) -> list[int]:
    """Tells instances apart, yet survives a new file name, format or unit of weight."""
    others = np.arange(1, min(instance.n, SIGNATURE_NODES), dtype=np.int32)
    weights = instance.table.between(np.zeros_like(others), others)
    return [instance.n, *np.argsort(weights, kind="stable").tolist()]
