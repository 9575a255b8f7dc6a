"""The interface of every algorithm: the `Task` that it is given and the `Outcome` it returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Generic, TypeVar

from bdmst._monitor import Monitor
from bdmst.bounds.memory import FIXED_LIMIT_GB
from bdmst.bounds.proof_log import ProofLog
from bdmst.errors import InputError, unknown_name
from bdmst.problem.arrays import Edges
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.request import Request
from bdmst.problem.tree import Tree


@dataclass(frozen=True)
class Task:
    """The input of one run of an algorithm.

    Callers guarantee that there are at least 3 nodes, and that the limits are clipped to the
    instance and not plainly impossible. The algorithm reports its progress to the `monitor`, and
    stops when that says so.
    """

    instance: Instance
    limits: Limits
    seed: int
    monitor: Monitor
    threads: int = 1
    start: Tree | None = None
    proof_log: ProofLog | None = None
    """Where `exact` must record its proof, if a certificate is wanted."""
    memory_limit: float = FIXED_LIMIT_GB
    """The most gigabytes that `exact` may use for its proof."""

    @property
    def k(self) -> int:
        """The bound on the diameter, for the algorithms that take no other limit."""
        assert self.limits.k is not None
        return self.limits.k


@dataclass(frozen=True)
class Outcome:
    """The result of one run of an algorithm, before its tree is verified."""

    edges: Edges | None
    """The tree's edges, or None if the run found no tree within the limits."""
    evaluations: int
    stop_reason: str
    lower_bound: float | None = None
    """A proven bound on the optimum. A run that proves its tree optimal stops as "optimal"."""
    details: Mapping[str, float] = field(default_factory=dict)
    """Further measurements that only this algorithm has."""
    bound_note: str | None = None
    """Why the lower bound lies below the tree, if that is known."""


@dataclass(frozen=True)
class NoParameters:
    """The parameters of an algorithm that has none."""

    pass


Parameters = TypeVar("Parameters")


@dataclass(frozen=True)
class Algorithm(Generic[Parameters]):
    """An algorithm's search function, its parameters, and the requests that it can take."""

    search: Callable[[Task, Parameters], Outcome]
    parameters: type[Parameters]
    """A dataclass with a default for every field, which checks its values."""
    version: int
    """A number to raise whenever a seed would give another run, so that saved runs are redone."""
    max_nodes: int | None = None
    takes_sparse_graphs: bool = False
    takes_start: bool = False
    takes_roots_and_caps: bool = False
    uses_threads: bool = False
    """Whether one run uses all threads. Otherwise they work on different runs."""

    def configure(self, settings: Mapping[str, Any] | None) -> Parameters:
        """Return the parameters with these settings. A wrong name or value raises `InputError`."""
        known = [each.name for each in fields(self.parameters)]  # type: ignore[arg-type]
        for name in settings or {}:
            if name not in known:
                raise unknown_name("parameter", name, known)
        return self.parameters(**(settings or {}))

    def check_fit(self, name: str, request: Request, has_start: bool) -> None:
        """Raise `InputError` if the algorithm cannot take this request."""
        instance, limits, rules = request.instance, request.limits, request.rules
        others = {"roots and hops": limits.k is None, "a maximum degree": limits.has_caps}
        refused = [*rules.given(), *filter(others.get, others)]
        if refused and not self.takes_roots_and_caps:
            raise InputError(f"{name} takes only k, not {refused[0]}; use anneal or exact")
        if self.max_nodes is not None and instance.n > self.max_nodes:
            raise InputError(
                f"{name} takes at most {self.max_nodes:,} nodes, not {instance.n:,}; use anneal"
            )
        if instance.graph is not None and not self.takes_sparse_graphs:
            raise InputError(f"{name} needs a weight for every pair of nodes; use anneal or exact")
        if has_start and not self.takes_start:
            raise InputError(f"{name} cannot start from a given tree; use anneal or exact")
