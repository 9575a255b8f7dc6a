"""The instance: a weighted graph, given as points under a metric, a matrix or a list of edges."""

import hashlib
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, wraps
from pathlib import Path
from typing import Any, Concatenate, NamedTuple, ParamSpec, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from bdmst.errors import InputError, wrong_type
from bdmst.problem import validation
from bdmst.problem._weights import WeightTable
from bdmst.problem.arrays import Edges, Floats, Ints
from bdmst.problem.metrics import Metric, metric_named

Value = TypeVar("Value")
Options = ParamSpec("Options")


class Adjacency(NamedTuple):
    """The edges of a sparse graph in compressed sparse row form, as `Instance.graph` holds them.

    Every edge appears twice, once in the row of each of its nodes. Nodes are positions from 0. The
    methods and the property `n` are internal.

    Attributes:
        row_starts: An array of n + 1 offsets. The entries of node i run from `row_starts[i]` up to,
            but not including, `row_starts[i + 1]`.
        columns: The neighbour in each entry. They ascend within a row.
        weights: The weight of the edge in each entry.
    """

    row_starts: Ints
    columns: Ints
    weights: Floats

    @classmethod
    def of(cls, n: int, arcs: Edges, weights: Floats) -> Self:
        """Make the rows of n nodes from distinct arcs, which are sorted by tail and then head."""
        row_starts = np.searchsorted(arcs[:, 0], np.arange(n + 1)).astype(np.int32)
        return cls(row_starts, np.ascontiguousarray(arcs[:, 1], np.int32), weights)

    @property
    def n(self) -> int:
        """The number of nodes."""
        return len(self.row_starts) - 1

    def degrees(self) -> Ints:
        """Return the number of edges at each node."""
        return np.diff(self.row_starts)

    def rows(self) -> Ints:
        """Return the node in whose row each entry lies."""
        return np.repeat(np.arange(self.n, dtype=np.int32), self.degrees())

    def arcs(self) -> Edges:
        """Return each entry as a pair of nodes, which lists every edge in both directions."""
        return np.column_stack([self.rows(), self.columns])


class Restrictions(NamedTuple):
    """Changes to the weights between points, which are too many to list.

    Attributes:
        max_length: The length beyond which an edge is missing, unless it is an exception.
        exceptions: The edges that have a weight of their own, which is infinite for a missing one.
        penalty: What a missing edge weighs. A search makes it finite, to find its way out of trees
            that break the rules. An edge beyond `max_length` then weighs more still, with the
            fourth power of its length, so that it pays to shorten it step by step.
    """

    max_length: float
    exceptions: Adjacency
    penalty: float = np.inf


class Origin(NamedTuple):
    """An account of how `bdmst.load` read its input, as `Instance.origin` holds it.

    Attributes:
        columns: For each role, such as "x" or "weight", the column or attribute that was used.
        ignored: Descriptions of the columns, lines and other parts of the input that were not used.
        notes: Remarks on choices that the answer may depend on. Each was also given as a warning.
    """

    columns: Mapping[str, str]
    ignored: tuple[str, ...]
    notes: tuple[str, ...]


class SourceFile(NamedTuple):
    """The file that an instance was read from, and any rules that stand beside its points there."""

    path: Path
    site_columns: Any


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """An undirected graph with non-negative edge weights, for which a tree is sought.

    Build one with `bdmst.load`, `from_points`, `from_matrix` or `from_edges`, which check their
    input; the constructor does not. Nodes are numbered by their positions, 0 to n - 1. Exactly one
    of `points`, `matrix` and `graph` is set, and its arrays must not be changed. The properties
    `placed`, `lacks_edges`, `table` and `derived` are internal.

    Attributes:
        name: The name that summaries and plots show.
        labels: The label of the node at each position. Unlabelled nodes have a `range` here.
        points: An array with a row of coordinates for each node, or None.
        metric: The `Metric` that gives the distances between `points`, or None without points.
        matrix: The symmetric n x n array of weights of a complete graph, or None.
        graph: The `Adjacency` of a graph in which some pairs of nodes have no edge, or None.
        origin: The `Origin` that says how `bdmst.load` read the input, or None if nothing was read.
        crs: The coordinate system of `points`, if it is known and is not WGS 84. Internal.
        sites: The nodes as a map shows them, if they have positions other than `points`. Internal.
        routes: The vertices of the line that each edge follows on a map, from its lower node to its
            higher, if the graph was read from lines. Internal.
        restrictions: The `Restrictions` on the edges between `points`, if any. Internal.
        file: The `SourceFile`, if the instance was read from one. Internal.
    """

    name: str
    labels: Sequence[Hashable]
    points: Floats | None = None
    metric: Metric | None = None
    matrix: Floats | None = None
    graph: Adjacency | None = None
    origin: Origin | None = None
    crs: str | None = None
    sites: "Instance | None" = None
    routes: Mapping[tuple[int, int], Floats] | None = None
    restrictions: Restrictions | None = None
    file: SourceFile | None = None

    @classmethod
    def from_points(
        cls,
        points: ArrayLike,
        metric: str = "euclidean",
        *,
        labels: Sequence[Hashable] | None = None,
        name: str = "points",
    ) -> Self:
        """Build the complete graph on points, in which an edge weighs the distance of its ends.

        Args:
            points: A row of coordinates for each node, in any number of dimensions.
            metric: "euclidean", "manhattan", "chebyshev", "haversine", or one of TSPLIB's rounded
                metrics, which `Metric` lists. "haversine" takes latitude and then longitude, in
                degrees, and gives kilometres.
            labels: A distinct, hashable label for each node. The default is its position.
            name: The instance's name.

        Returns:
            An instance with `points` and `metric`. The coordinates are copied.

        Raises:
            InputError: If an argument has the wrong type or size, the metric is unknown, a
                coordinate is not finite or is out of range, or a label is repeated.
        """
        name = str(name)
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
        """Build an instance from a symmetric matrix of weights.

        Args:
            matrix: An n x n table of non-negative weights, for at most 10,000 nodes. The diagonal
                is ignored. Infinity marks a missing edge, while 0 is an edge of no weight.
            labels: A distinct, hashable label for each node. The default is its position.
            name: The instance's name.
            disconnected: Whether to accept a graph of several components. Solving one needs a root
                in each.

        Returns:
            An instance with a copy of `matrix`, or with `graph` if an edge is missing.

        Raises:
            InputError: If an argument has the wrong type or size, the matrix is not symmetric to a
                relative 1e-9, a weight is negative or NaN, a label is repeated, or the graph is
                disconnected without `disconnected`.
        """
        name = str(name)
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
        """Build an instance from a list of weighted, undirected edges.

        Args:
            n: The number of nodes.
            edges: Pairs of node positions from 0 to n - 1. Loops are ignored, and an edge may be
                repeated with the same weight.
            weights: A finite, non-negative weight for each edge.
            labels: A distinct, hashable label for each node. The default is its position.
            name: The instance's name.
            disconnected: Whether to accept a graph of several components. Solving one needs a root
                in each.

        Returns:
            An instance with `graph`, or with `matrix` if every pair of nodes has an edge.

        Raises:
            InputError: If an argument has the wrong type or size, an edge names no node or has two
                weights, a weight is negative or not finite, a label is repeated, or the graph is
                disconnected without `disconnected`.
        """
        name, n = str(name), validation.node_count(n)
        labels = validation.node_labels(labels, n)
        arcs, values = validation.checked_arcs(edges, weights, labels)
        if not validation.truth_value("disconnected", disconnected):
            validation.check_connected(arcs, labels)
        if len(arcs) == n * (n - 1):
            matrix = np.zeros((n, n))
            matrix[tuple(arcs.T)] = values
            return cls(name, labels, matrix=matrix)
        return cls(name, labels, graph=Adjacency.of(n, arcs, values))

    @property
    def n(self) -> int:
        """The number of nodes."""
        return len(self.labels)

    @property
    def is_on_earth(self) -> bool:
        """Whether the instance's points are latitudes and longitudes."""
        return self.metric is not None and self.metric.on_sphere

    @property
    def placed(self) -> "Instance":
        """The instance that has the nodes' positions, if any has. This is internal."""
        return self.sites or self

    @property
    def lacks_edges(self) -> bool:
        """Whether some pairs of nodes may have no edge. This is internal."""
        return self.graph is not None or self.restrictions is not None

    @cached_property
    def table(self) -> WeightTable:
        """The weights in the form that the Cython modules read. This is internal."""
        if self.points is not None and self.metric is not None:
            points = self.metric.embed(self.points)
            if self.restrictions is None:
                return WeightTable.of_points(points, self.metric)
            return WeightTable.of_restricted_points(points, self.metric, self.restrictions)
        if self.graph is not None:
            return WeightTable.of_graph(*self.graph)
        assert self.matrix is not None
        return WeightTable.of_matrix(self.matrix)

    @cached_property
    def derived(self) -> dict[Hashable, Any]:
        """A cache of what was computed from the weights, for later runs. This is internal."""
        return {}

    @cached_property
    def fingerprint(self) -> str:
        """A SHA-256 digest, in hexadecimal, of the points and metric, the matrix or the graph.

        The name and the labels do not count. The order of the nodes does.
        """
        digest = hashlib.sha256(f"{self.n} {self.metric and self.metric.name}".encode())
        for array in (self.points, self.matrix, *(self.graph or ())):
            digest.update(b"-" if array is None else array.tobytes())
        return digest.hexdigest()

    def edge_weights(self, edges: Edges) -> Floats:
        """Look up or compute the weights of some edges.

        Args:
            edges: Pairs of the positions of two different nodes.

        Returns:
            An array with the weight of each pair, which is infinite if the graph lacks that edge.

        Raises:
            InputError: If `edges` are not pairs of positions from 0 to n - 1.
        """
        tails, heads = np.ascontiguousarray(validation.node_pairs(edges, self.n).T)
        return self.table.between(tails, heads)

    def dense(self) -> Floats:
        """Return all weights as a matrix, which takes 8 n² bytes.

        Returns:
            An n x n array with zeros on its diagonal and infinity for a missing edge. If the
            instance has a `matrix`, this is that array and not a copy.
        """
        return self.table.rows(0, self.n) if self.matrix is None else self.matrix

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key not in ("table", "derived")}

    def __repr__(self) -> str:
        return f"Instance({self.name!r}, n={self.n})"


def not_an_instance(value: object) -> InputError:
    """Make the error for an argument that should have been an `Instance`."""
    return wrong_type("instance", "an Instance, such as bdmst.load returns", value)


def once_per_instance(
    compute: Callable[Concatenate[Instance, Options], Value],
) -> Callable[Concatenate[Instance, Options], Value]:
    """Decorate a function so that it is computed only once for each instance.

    The value is cached by the instance alone, so it must not depend on the other arguments.
    """

    @wraps(compute)
    def remembered(instance: Instance, /, *args: Options.args, **kwargs: Options.kwargs) -> Value:
        if compute not in instance.derived:
            instance.derived[compute] = compute(instance, *args, **kwargs)
        value: Value = instance.derived[compute]
        return value

    return remembered
