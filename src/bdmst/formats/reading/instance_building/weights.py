"""Reduction of the given weights to one for each edge.

Every format of graphs and matrices ends here, so zeros, loops, parallel edges and directions that
differ are treated alike in all.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.ambiguity import Alternative, Evidence, decide
from bdmst.formats.reading.context import Context, format_count
from bdmst.problem import validation
from bdmst.problem.arrays import Edges, Floats
from bdmst.problem.instance import Instance

COMBINATIONS: dict[str, Callable[[Floats, Floats], Floats]] = {
    "min": np.minimum,
    "max": np.maximum,
    "mean": lambda forth, back: (forth + back) / 2,
}
ASYMMETRY_ADVICE = "--asymmetric min, max or mean makes them symmetric"

Labels = Sequence[Hashable]


def from_edge_list(
    labels: Labels, pairs: Edges, weights: Floats, context: Context, is_directed: bool | None = None
) -> Instance:
    """Build a graph from pairs of positions in `labels`, and their weights.

    Loops and edges of infinite weight are dropped, and of parallel edges the lightest is kept. In a
    directed list, two directions that differ need the option `asymmetric`. If `is_directed` is
    None, the list counts as directed when most of its pairs also occur reversed.
    """
    validation.check_size(len(labels))
    validation.check_size(len(pairs), validation.MAX_EDGES, "edges")
    is_loop = pairs[:, 0] == pairs[:, 1]
    context.ignore([format_count(int(is_loop.sum()), "loop")] if is_loop.any() else [])
    kept = ~is_loop & (weights != np.inf) & ((weights != 0) | (context.options.zero != "missing"))
    pairs, weights = pairs[kept], weights[kept]
    validation.check_weights(pairs, weights, labels)
    if is_directed is False:
        pairs = np.sort(pairs, axis=1)
    pairs, weights, heaviest = validation.distinct_arcs(pairs, weights)
    parallels = int(validation.differ(weights, heaviest).sum())
    weights, reversed_parallels = _same_both_ways(labels, pairs, weights, context, is_directed)
    if parallels + reversed_parallels:
        joined = format_count(parallels + reversed_parallels, "pair")
        context.note(f"of the parallel edges between {joined} of nodes, the lightest was kept")
    return Instance.from_edges(
        len(labels), pairs, weights, labels=labels, disconnected=context.options.disconnected
    )


def by_distance(sites: Instance, pairs: Edges, context: Context) -> Instance:
    """Build the graph of these edges between points, in which each weighs its ends' distance."""
    context.columns["weight"] = "distance"
    graph = from_edge_list(
        sites.labels, pairs, sites.edge_weights(pairs), context, is_directed=False
    )
    return replace(graph, sites=sites.placed)


def from_weight_matrix(
    matrix: Floats, labels: Labels | None, context: Context, zeros_are_weights: bool = False
) -> Instance:
    """Build an instance from a square matrix, which is changed in place.

    `zeros_are_weights` says that the format defines a 0 as an edge, so that it needs no note.
    """
    names = validation.node_labels(labels, len(matrix))
    validation.check_square(matrix)
    np.fill_diagonal(matrix, 0)
    zero = context.options.zero or ("edge" if zeros_are_weights else _zero_rule(matrix, context))
    if zero == "missing":
        matrix[matrix == 0] = np.inf
    for a in range(len(matrix)):
        forth, back = matrix[a, a + 1 :], matrix[a + 1 :, a]
        if context.options.asymmetric:
            forth[:] = back[:] = _combined(forth, back, context.options.asymmetric)
        elif not np.array_equal(forth, back):
            for b in np.flatnonzero(validation.differ(forth, back) & (forth + back >= 0))[:1]:
                raise _asymmetry(names[a], names[a + 1 + b], forth[b], back[b])
    return Instance.from_matrix(matrix, labels=labels, disconnected=context.options.disconnected)


def _zero_rule(matrix: Floats, context: Context) -> str:
    alternatives = [
        Alternative("edge", "a free edge", "--zero edge", Evidence.SHAPE, is_default=True)
    ]
    if not np.isinf(matrix).any() and _has_unexplained_zero(matrix):
        alternatives.append(Alternative("missing", "no edge", "--zero missing", Evidence.SHAPE))
    return decide("a weight of 0", alternatives, context)


def _has_unexplained_zero(matrix: Floats) -> bool:
    """Tell whether a 0 off the diagonal may stand for a missing edge.

    A 0 between two nodes with equal rows means that they lie at one spot, unless those rows hold
    only 0 and 1, as in an adjacency matrix. Only the first three zeros of each row are examined.
    """
    for a, row in enumerate(matrix):
        for b in np.flatnonzero(row == 0)[:3]:
            if b != a and (not np.array_equal(row, matrix[b]) or np.isin(row, (0, 1)).all()):
                return True
    return False


def _same_both_ways(
    labels: Labels, pairs: Edges, weights: Floats, context: Context, is_directed: bool | None
) -> tuple[Floats, int]:
    """Give both directions of each edge one weight. `pairs` must be sorted and distinct.

    Return these weights, and the number of reversed pairs that were taken for parallel edges.
    """
    keys, reversed_keys = validation.arc_keys(pairs), validation.arc_keys(pairs[:, ::-1])
    order, partners = np.argsort(reversed_keys), np.empty(len(keys), dtype=np.intp)
    partners[order] = np.minimum(keys.searchsorted(reversed_keys[order]), len(keys) - 1)
    has_partner = keys[partners] == reversed_keys
    back = np.where(has_partner, weights[partners], weights)
    if context.options.asymmetric:
        return _combined(weights, back, context.options.asymmetric), 0
    unequal = np.flatnonzero(validation.differ(weights, back))
    if len(unequal) and (is_directed or has_partner.mean() > 0.5):
        a, b = pairs[arc := unequal[0]]
        raise _asymmetry(labels[a], labels[b], weights[arc], back[arc])
    return np.minimum(weights, back), len(unequal) // 2


def _combined(forth: Floats, back: Floats, rule: str) -> Floats:
    """Combine two directions by the rule, or take the only one that exists.

    A negative weight or NaN is passed on, so that the later check reports it.
    """
    lighter = np.minimum(forth, back)
    is_pair = np.isfinite(forth) & np.isfinite(back) & (lighter >= 0)
    with np.errstate(invalid="ignore", over="ignore"):
        return np.where(is_pair, COMBINATIONS[rule](forth, back), lighter)


def _asymmetry(a: Hashable, b: Hashable, forth: float, back: float) -> InputError:
    return InputError(
        f"the edge between nodes {a!r} and {b!r} weighs {forth:.12g} one way and {back:.12g} the "
        f"other; {ASYMMETRY_ADVICE}"
    )
