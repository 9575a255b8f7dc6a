"""The checks that every instance passes, whatever it was read from.

Each raises an `InputError` that names the fault, and the node or edge where there is one.
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from operator import index
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bdmst.errors import InputError, wrong_type
from bdmst.problem.arrays import Edges, Floats, Ints
from bdmst.problem.metrics import Metric

MAX_NODES = 1_000_000
MAX_MATRIX_NODES = 10_000
MAX_EDGES = 50_000_000
# Squares of values up to this, and their sums, stay below the largest float, about 1.8e308.
MAX_MAGNITUDE = 1e150
# This is relative. The two halves of a computed matrix may differ in their last bits.
SYMMETRY_TOLERANCE = 1e-9

Labels = Sequence[Hashable]


def node_count(n: Any) -> int:
    """Return `n` as an int. A whole float is accepted, since tables of edges often hold floats."""
    try:
        return int(n) if isinstance(n, float | np.floating) and n.is_integer() else index(n)
    except TypeError:
        raise wrong_type("n", "a whole number", n) from None


def truth_value(name: str, value: object) -> bool:
    """Return `value` as a bool, or raise `InputError` if it has no truth value, as an array."""
    try:
        return bool(value)
    except (TypeError, ValueError):
        raise wrong_type(name, "True or False", value) from None


def check_size(count: int, limit: int = MAX_NODES, what: str = "nodes") -> None:
    """Raise `InputError` if `count` exceeds `limit`. `what` names the things counted."""
    if count > limit:
        raise InputError(f"{count:,} {what} are more than the limit of {limit:,}")


def number_table(values: ArrayLike, what: str) -> Floats:
    """Return a copy of `values` as a non-empty, two-dimensional array of floats."""
    if getattr(getattr(values, "dtype", None), "kind", None) == "c":
        raise InputError(f"{what} must be a table of real numbers, not of complex ones")
    try:
        table = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be a table of numbers: {error}") from None
    if table.ndim != 2 or table.size == 0:
        raise InputError(f"{what} must have one row per node, not the shape {table.shape}")
    return table


def node_labels(labels: Labels | None, n: int) -> Labels:
    """Return `n` distinct labels as a tuple, or the range of positions if `labels` is None."""
    if n < 1:
        raise InputError("the instance has no nodes")
    check_size(n)
    if labels is None:
        return range(n)
    try:
        if len(labels) != n:
            raise InputError(f"there are {len(labels)} names for {n} nodes")
        distinct = len(set(labels))
    except TypeError:
        raise wrong_type("labels", "a sequence of hashable values", labels) from None
    if distinct < n:
        label, count = Counter(labels).most_common(1)[0]
        raise InputError(f"{count} nodes are named {label!r}; names must differ")
    return tuple(labels)


def check_points(points: Floats, metric: Metric, labels: Labels) -> None:
    """Raise `InputError` unless all coordinates are finite, within range and fit for the metric."""
    if not -MAX_MAGNITUDE <= points.min() <= points.max() <= MAX_MAGNITUDE:
        node, axis = np.argwhere(~(np.abs(points) <= MAX_MAGNITUDE))[0]
        raise InputError(
            f"node {labels[node]!r} has the coordinate {points[node, axis]}; "
            f"coordinates must be numbers within ±{MAX_MAGNITUDE:g}"
        )
    metric.embed(points[:1])
    if metric.name == "haversine":
        for node, axis in np.argwhere(np.abs(points) > (90, 360))[:1]:
            raise InputError(
                f"node {labels[node]!r} has the {('latitude', 'longitude')[axis]} "
                f"{points[node, axis]:g}; haversine takes latitude, then longitude, in degrees"
            )


def check_square(matrix: Floats) -> None:
    """Raise `InputError` unless the matrix is square and has at most MAX_MATRIX_NODES rows."""
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError("a weight matrix must be square, not {} x {}".format(*matrix.shape))
    check_size(len(matrix), MAX_MATRIX_NODES, "nodes in a weight matrix")


def check_weights(pairs: Edges, weights: Floats, labels: Labels) -> None:
    """Raise `InputError` unless every edge's weight is a number from 0 to MAX_MAGNITUDE."""
    for edge in np.flatnonzero(~_usable(weights))[:1]:
        raise _bad_weight(labels[pairs[edge, 0]], labels[pairs[edge, 1]], weights[edge])


def symmetric_weights(matrix: Floats, labels: Labels) -> Floats:
    """Check a weight matrix, and return it with a zero diagonal and exactly equal halves.

    The matrix is changed in place. Where the halves differ only by rounding, the smaller is kept.
    """
    check_square(matrix)
    np.fill_diagonal(matrix, 0)
    for a, b in np.argwhere(~(_usable(matrix) | (matrix == np.inf)))[:1]:
        raise _bad_weight(labels[a], labels[b], matrix[a, b])
    unequal = np.argwhere(matrix != matrix.T)
    forth, back = matrix[tuple(unequal.T)], matrix.T[tuple(unequal.T)]
    for a, b in unequal[differ(forth, back)][:1]:
        raise _two_weights(labels[a], labels[b], matrix[a, b], matrix[b, a])
    matrix[tuple(unequal.T)] = np.minimum(forth, back)
    return matrix


def node_pairs(edges: ArrayLike, n: int) -> Edges:
    """Return `edges` as a contiguous array of pairs of positions from 0 to n - 1."""
    try:
        pairs = np.asarray(edges)
    except (TypeError, ValueError):
        raise InputError("edges must be pairs of node positions") from None
    if pairs.size == 0:
        return np.empty((0, 2), dtype=np.int32)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or pairs.dtype.kind not in "iu":
        raise InputError("edges must be pairs of node positions")
    for node in pairs[(pairs < 0) | (pairs >= n)][:1]:
        raise InputError(f"an edge names node {node}, but positions run from 0 to {n - 1}")
    return np.ascontiguousarray(pairs, dtype=np.int32)


def checked_arcs(edges: ArrayLike, weights: ArrayLike, labels: Labels) -> tuple[Edges, Floats]:
    """Return both directions of each edge as arcs, and their weights.

    The arcs are sorted, and loops and repeats are left out.
    """
    pairs = node_pairs(edges, len(labels))
    check_size(len(pairs), MAX_EDGES, "edges")
    values = _flat_weights(weights) if len(pairs) else np.empty(0)
    if len(values) != len(pairs):
        raise InputError(f"there are {len(values)} weights for {len(pairs)} edges")
    proper = pairs[:, 0] != pairs[:, 1]
    pairs, values = pairs[proper], values[proper]
    check_weights(pairs, values, labels)

    arcs = distinct_arcs(np.concatenate([pairs, pairs[:, ::-1]]), np.tile(values, 2))
    for arc in np.flatnonzero(differ(arcs.lightest, arcs.heaviest))[:1]:
        a, b = arcs.pairs[arc]
        raise _two_weights(labels[a], labels[b], arcs.lightest[arc], arcs.heaviest[arc])
    return arcs.pairs, arcs.lightest


def _flat_weights(weights: ArrayLike) -> Floats:
    try:
        return np.asarray(weights, dtype=np.float64).ravel()
    except (TypeError, ValueError, OverflowError):
        raise wrong_type("weights", "a sequence of numbers", weights) from None


class Arcs(NamedTuple):
    """Distinct arcs, each with the least and the greatest weight that it was given."""

    pairs: Edges
    lightest: Floats
    heaviest: Floats


def distinct_arcs(pairs: Edges, weights: Floats) -> Arcs:
    """Sort the arcs and merge their repeats."""
    keys = arc_keys(pairs)
    order = np.argsort(keys)
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    ranges = (extreme.reduceat(weights[order], firsts) for extreme in (np.minimum, np.maximum))
    return Arcs(pairs.take(order[firsts], axis=0), *ranges)


def arc_keys(pairs: Edges) -> np.typing.NDArray[np.int64]:
    """Return an integer for each arc that sorts the arcs by tail and then by head."""
    return pairs[:, 0].astype(np.int64) * MAX_NODES + pairs[:, 1]


def parts_of(pairs: Edges, n: int) -> tuple[int, Ints]:
    """Return the number of a graph's connected components, and the component of each node."""
    # SciPy is imported late throughout: the study's short jobs never need it.
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = coo_array((np.ones(len(pairs), dtype=bool), tuple(pairs.T)), shape=(n, n))
    count, parts = connected_components(links, directed=False)
    return count, parts


def check_connected(pairs: Edges, labels: Labels) -> None:
    """Raise `InputError` if the graph is disconnected, naming two nodes that no path joins."""
    count, part = parts_of(pairs, len(labels))
    if count > 1:
        cut_off = labels[int(np.argmax(part != part[0]))]
        raise InputError(
            f"the graph is disconnected ({count} parts): "
            f"no path joins node {labels[0]!r} and node {cut_off!r}"
        )


def _usable(weights: Floats) -> np.typing.NDArray[np.bool_]:
    return (weights >= 0) & (weights <= MAX_MAGNITUDE)


def differ(first: Floats, second: Floats) -> np.typing.NDArray[np.bool_]:
    """Return, for each pair of weights, whether they differ by more than rounding explains."""
    return ~np.isclose(first, second, rtol=SYMMETRY_TOLERANCE, atol=0)


def _bad_weight(a: Hashable, b: Hashable, weight: float) -> InputError:
    fault = "negative" if weight < 0 else "not a number" if np.isnan(weight) else "too large"
    return InputError(f"the weight between nodes {a!r} and {b!r} is {fault} ({weight:g})")


def _two_weights(a: Hashable, b: Hashable, first: float, second: float) -> InputError:
    return InputError(
        f"the edge between nodes {a!r} and {b!r} has two weights, {first:.12g} and {second:.12g}; "
        "weights must be symmetric"
    )
