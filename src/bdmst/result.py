"""What `solve` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.tree import Tree, as_networkx

if TYPE_CHECKING:
    import networkx


@dataclass(frozen=True)
class Run:
    """One run. If it found no tree within the limits, its weight, diameter and edges are None."""

    number: int
    """Counted from 1."""
    tree: Tree | None = field(repr=False)
    evaluations: int
    seconds: float
    stop_reason: str
    trace: tuple[tuple[int, float, float], ...] = field(default=(), repr=False)
    """Evaluations, seconds and weight at a thinned selection of improvements."""
    lower_bound: float | None = None
    details: Mapping[str, float] = field(default_factory=dict, repr=False)

    @property
    def feasible(self) -> bool:
        return self.tree is not None

    @property
    def weight(self) -> float | None:
        return self.tree.weight if self.tree else None

    @property
    def diameter(self) -> int | None:
        return self.tree.diameter if self.tree else None

    @property
    def edges(self) -> list[tuple[int, int]] | None:
        """Pairs of 0-based positions in input order."""
        return [(a, b) for a, b in self.tree.edges.tolist()] if self.tree else None


@dataclass(frozen=True, repr=False)
class Result:
    """All runs of one `solve`. Weight, diameter and edges are those of the best."""

    instance: Instance
    k: int | None
    """None if the limits are roots and hops."""
    algorithm: str
    seed: int
    runs: tuple[Run, ...]
    lower_bound: float | None = None
    """No tree within the limits is lighter. None if no bound was asked for or proven."""
    bound_note: str | None = None
    """Why the lower bound is weaker than it could be, if it is."""
    interrupted: bool = False
    limits: Limits = field(default_factory=Limits)
    """`k`, `roots` as positions, `hops` and `max_degree`, as they were asked for."""
    time_note: str | None = None
    """Why the time limit was not kept, if it was not."""

    @property
    def best(self) -> Run:
        return min(self.runs, key=lambda run: run.tree.weight if run.tree else np.inf)

    @property
    def feasible(self) -> bool:
        return self.best.feasible

    @property
    def weight(self) -> float | None:
        return self.best.weight

    @property
    def diameter(self) -> int | None:
        return self.best.diameter

    @property
    def edges(self) -> list[tuple[int, int]] | None:
        return self.best.edges

    @property
    def depth(self) -> int | None:
        """The most edges between a node and its root, or the centre if there are no roots."""
        return self.best.tree.depth if self.best.tree else None

    @property
    def degree(self) -> int | None:
        """The most edges at one node."""
        return self.best.tree.degree if self.best.tree else None

    @property
    def gap(self) -> float | None:
        """(weight - lower_bound) / weight: the largest share that a better tree could save."""
        if self.weight is None or self.lower_bound is None:
            return None
        return max(0.0, 1 - self.lower_bound / self.weight) if self.weight else 0.0

    @property
    def optimal(self) -> bool:
        """Whether the tree is proven to be the lightest."""
        return self.gap == 0

    def to_networkx(self) -> "networkx.Graph":
        """The best tree, with the instance's node names, edge weights and any coordinates."""
        if self.best.tree is None:
            raise ValueError(f"no run found a tree {self.limits}")
        return as_networkx(self.instance, self.best.tree)

    def __repr__(self) -> str:
        given = [
            f"{name}={value}"
            for name, value in vars(self.limits).items()
            if value not in (None, ())
        ]
        return (
            f"Result({self.instance.name!r}, {', '.join(given)}, algorithm={self.algorithm!r}, "
            f"weight={self.weight}, diameter={self.diameter}, lower_bound={self.lower_bound})"
        )
