"""Numbered, reproducible runs of one algorithm on one instance.

`bdmst.solve` and the study both run algorithms through this module, so they get the same seeds,
and every tree is verified before anyone sees it.
"""

import hashlib
from collections.abc import Mapping
from dataclasses import asdict, astuple
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bdmst._monitor import Monitor
from bdmst.algorithms import algorithm_named
from bdmst.algorithms.base import Outcome, Task
from bdmst.arguments import positive_number, whole_number
from bdmst.bounds.memory import FIXED_LIMIT_GB
from bdmst.bounds.proof_log import ProofLog
from bdmst.errors import InputError
from bdmst.problem.feasibility import check_feasible
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.mst import lightest_forest
from bdmst.problem.request import Request
from bdmst.problem.tree import Tree
from bdmst.result import Run

MAX_THREADS = 256
SIGNATURE_NODES = 64


class Search:
    """A request, an algorithm and a seed, which determine every run but for its number.

    Creating one raises `InputError` for a bad request, so that it fails before any work. The
    algorithm sees only the reduced request, and the runs have trees of the user's instance.
    """

    def __init__(
        self,
        request: Request,
        algorithm: str,
        seed: int,
        *,
        parameters: Mapping[str, Any] | None = None,
        threads: int = 1,
        start: ArrayLike | None = None,
        memory_limit: float = FIXED_LIMIT_GB,
    ) -> None:
        self.request, self.instance, self.limits = request, request.instance, request.limits
        self.name = algorithm
        self.seed = whole_number("seed", seed, 0)
        self.threads = whole_number("threads", threads, 1, MAX_THREADS)
        self.memory_limit = positive_number("the memory limit", memory_limit)
        self.algorithm = algorithm_named(algorithm)
        self.algorithm.check_fit(algorithm, request, has_start=start is not None)
        check_feasible(self.request.network, self.request.network_limits)
        self.parameters = self.algorithm.configure(parameters)
        self.start = None if start is None else self._starting_tree(start)

    def settings(self) -> dict[str, Any]:
        """Return every parameter of the algorithm by name, defaults included."""
        return asdict(self.parameters)

    def seed_of(self, number: int) -> int:
        """Return the seed that the algorithm gets for run `number`."""
        return run_seed(self.seed, self.instance, self.limits, self.name, number)

    def run(self, number: int, monitor: Monitor, proof_log: ProofLog | None = None) -> Run:
        """Do run `number` in this thread. The monitor carries its time limit."""
        outcome = self._search(number, monitor, proof_log)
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
            bound_note=outcome.bound_note,
        )

    def _search(self, number: int, monitor: Monitor, proof_log: ProofLog | None) -> Outcome:
        instance = self.request.network
        limits = self.request.network_limits.simplified(instance.n)
        if instance.n <= 2:
            only = lightest_forest(instance, limits, Monitor())
            edges = only.edges if only and not limits.fault(instance, only) else None
            return Outcome(edges, 0, "optimal", inf)
        seed = self.seed_of(number)
        task = Task(
            instance, limits, seed, monitor, self.threads, self.start, proof_log, self.memory_limit
        )
        return self.algorithm.search(task, self.parameters)

    def _verified(self, outcome: Outcome) -> Tree | None:
        if outcome.edges is None:
            return None
        try:
            return self.request.tree_of(outcome.edges)
        except InputError as fault:
            raise RuntimeError(f"bug: {self.name} returned a bad tree: {fault}") from fault

    def _starting_tree(self, edges: ArrayLike) -> Tree:
        try:
            return self.request.reduced(self.request.verified(edges))
        except InputError as fault:
            raise InputError(f"cannot start from this tree: {fault}") from None


def run_seed(seed: int, instance: Instance, limits: Limits, algorithm: str, number: int) -> int:
    """Derive the 64-bit seed of run `number`, which does not depend on what else is run."""
    limit = limits.k if limits == Limits(limits.k) else astuple(limits)
    key = (seed, _signature(instance), limit, algorithm, number)
    return int.from_bytes(hashlib.sha256(repr(key).encode()).digest()[:8])


def _signature(instance: Instance) -> list[int]:
    """Return numbers that tell instances apart, but not their file names, formats or units."""
    others = np.arange(1, min(instance.n, SIGNATURE_NODES), dtype=np.int32)
    weights = instance.table.between(np.zeros_like(others), others)
    return [instance.n, *np.argsort(weights, kind="stable").tolist()]
