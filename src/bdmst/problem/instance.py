"""A weighted graph to span: points under a metric, a weight matrix, or a sparse graph."""

import hashlib
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import Any, Concatenate, NamedTuple, ParamSpec, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from bdmst.problem import validation
from bdmst.problem._weights import WeightTable
from bdmst.problem.arrays import Edges, Floats, Ints
from bdmst.problem.metrics import Metric, metric_named

Value = TypeVar("Value")
Options = ParamSpec("Options")


class Adjacency(NamedTuple):
    """Compressed sparse rows: both directions of every edge."""

    row_starts: Ints
    columns: Ints
    weights: Floats

    @property
    def n(self) -> int:
        """The number of nodes."""
        return len(self.row_starts) - 1

    def degrees(self) -> Ints:
        """The entries in each row."""
        return np.diff(self.row_starts)

    def rows(self) -> Ints:
        """The row of each entry."""
        return np.repeat(np.arange(self.n, dtype=np.int32), self.degrees())

    def arcs(self) -> Edges:
        """The row and column of each entry."""
        return np.column_stack([self.rows(), self.columns])


class Origin(NamedTuple):
    """How `bdmst.load` read its input."""

    columns: Mapping[str, str]
    """The column or attribute that was used for each role."""
    ignored: tuple[str, ...]
    notes: tuple[str, ...]
    """What the answer may depend on. Each was also given as a warning."""


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Build one with `bdmst.load` or a `from_` method. Nodes are positions 0 .. n - 1.

    Exactly one of `points` (with `metric`), `matrix` and `graph` is set.
    """

    name: str
    labels: Sequence[Hashable]
    points: Floats | None = None
    metric: Metric | None = None
    matrix: Floats | None = None
    graph: Adjacency | None = None
    origin: Origin | None = None

    @classmethod
    def from_points(
        cls,
        points: ArrayLike,
        metric: str = "euclidean",
        *,
        labels: Sequence[Hashable] | None = None,
        name: str = "points",
    ) -> Self:
        """One row per node. `haversine` takes latitude and longitude, in degrees."""
        coordinates = validation.number_table(points, "points")
        labels = validation.node_labels(labels, len(coordinates))
        chosen = metric_named(metric)
        validation.check_points(coordinates, chosen, labels)
        return cls(name, labels, points=coordinates, metric=chosen)

    @classmethod
    def from_matrix(
        cls,
        matrix: ArrayLike,
        *,
        labels: Sequence[Hashable] | None = None,
        name: str = "matrix",
        disconnected: bool = False,
    ) -> Self:
        """A symmetric matrix, whose diagonal is ignored. An infinite weight is a missing edge."""
        weights = validation.number_table(matrix, "a weight matrix")
        labels = validation.node_labels(labels, len(weights))
        weights = validation.symmetric_weights(weights, labels)
        if np.isinf(weights).any():
            pairs = np.argwhere(np.triu(np.isfinite(weights), 1))
            values = weights[tuple(pairs.T)]
            return cls.from_edges(
                len(weights), pairs, values, labels=labels, name=name, disconnected=disconnected
            )
        return cls(name, labels, matrix=weights)

    @classmethod
    def from_edges(
        cls,
        n: int,
        edges: ArrayLike,
        weights: ArrayLike,
        *,
        labels: Sequence[Hashable] | None = None,
        name: str = "graph",
        disconnected: bool = False,
    ) -> Self:
        """Pairs of node positions. Loops are ignored; a repeated edge must repeat its weight.

        A graph of several parts needs a root in each, and is refused unless `disconnected` is set.
        """
        labels = validation.node_labels(labels, n)
        rows, columns, values = validation.checked_arcs(edges, weights, labels)
        if not disconnected:
            validation.check_connected(np.column_stack([rows, columns]), labels)
        if len(rows) == n * (n - 1):
            matrix = np.zeros((n, n))
            matrix[rows, columns] = values
            return cls(name, labels, matrix=matrix)
        row_starts = np.searchsorted(rows, np.arange(n + 1)).astype(np.int32)
        return cls(name, labels, graph=Adjacency(row_starts, columns, values))

    @property
    def n(self) -> int:
        return len(self.labels)

    @property
    def is_on_earth(self) -> bool:
        """Whether its points are latitudes and longitudes."""
        return self.metric is not None and self.metric.on_sphere

    @cached_property
    def table(self) -> WeightTable:
        """The weights as the Cython modules read them."""
        if self.points is not None and self.metric is not None:
            return WeightTable.of_points(self.metric.embed(self.points), self.metric)
        if self.graph is not None:
            return WeightTable.of_graph(*self.graph)
        assert self.matrix is not None
        return WeightTable.of_matrix(self.matrix)

    @cached_property
    def derived(self) -> dict[Hashable, Any]:
        """What was computed from the weights, kept for later runs."""
        return {}

    @cached_property
    def fingerprint(self) -> str:
        """A digest of everything that determines the weights."""
        digest = hashlib.sha256(f"{self.n} {self.metric and self.metric.name}".encode())
        for array in (self.points, self.matrix, *(self.graph or ())):
            digest.update(b"-" if array is None else array.tobytes())
        return digest.hexdigest()

    def edge_weights(self, edges: Edges) -> Floats:
        """The weight of each pair of nodes; infinite where a sparse graph has no edge."""
        tails, heads = np.ascontiguousarray(validation.node_pairs(edges, self.n).T)
        return self.table.between(tails, heads)

    def dense(self) -> Floats:
        """The n x n weight matrix."""
        return self.table.rows(0, self.n) if self.matrix is None else self.matrix

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key not in ("table", "derived")}

    def __repr__(self) -> str:
        return f"Instance({self.name!r}, n={self.n})"


def once_per_instance(
    compute: Callable[Concatenate[Instance, Options], Value],
) -> Callable[Concatenate[Instance, Options], Value]:
    """Keep a function's value for as long as its instance lives. No option may change it."""

    @wraps(compute)
    def remembered(instance: Instance, /, *args: Options.args, **kwargs: Options.kwargs) -> Value:
        if compute not in instance.derived:
            instance.derived[compute] = compute(instance, *args, **kwargs)
        value: Value = instance.derived[compute]
        return value

    return remembered
