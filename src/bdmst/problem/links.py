"""Instances with other edges or fewer nodes than a given one, however its weights are stored."""

from dataclasses import replace

import numpy as np

from bdmst.problem.arrays import Edges, Floats, Ints, Mask
from bdmst.problem.instance import Adjacency, Instance, Restrictions
from bdmst.problem.neighbours import WEIGHTS_PER_BLOCK
from bdmst.problem.validation import arc_keys

NO_EDGES: Edges = np.empty((0, 2), np.int32)


def within_length(instance: Instance, max_length: float) -> Instance:
    """Return the instance without the edges that are longer than `max_length`."""
    if instance.points is not None:
        restrictions = _restrictions(instance)._replace(max_length=max_length)
        return replace(instance, restrictions=restrictions)
    return replace(instance, matrix=None, graph=listed_edges(instance, max_length))


def is_sparse(instance: Instance) -> bool:
    """Tell whether most edges may be missing, as in a graph or between points with a range."""
    restrictions = instance.restrictions
    return instance.lacks_edges and (restrictions is None or restrictions.max_length < np.inf)


def greatest_weight(instance: Instance) -> float:
    """Return the greatest weight of an edge or, for points, at most twice that."""
    if instance.points is None:
        weights = instance.matrix if instance.graph is None else instance.graph.weights
        assert weights is not None
        return float(weights.max(initial=0))
    # No two points are further apart than twice the distance from the first to the farthest.
    across = 2 * replace(instance, restrictions=None).table.rows(0, 1).max()
    return float(min(across, _restrictions(instance).max_length))


def with_weights(instance: Instance, edges: Edges, weights: Floats) -> Instance:
    """Return the instance with these weights on some distinct edges. Infinity removes an edge."""
    if not len(edges):
        return instance
    arcs, weights = np.vstack([edges, edges[:, ::-1]]), np.tile(weights, 2)
    if instance.points is not None:
        old = _restrictions(instance)
        exceptions = _overwritten(old.exceptions, arcs, weights)
        return replace(instance, restrictions=old._replace(exceptions=exceptions))
    if instance.matrix is not None and np.isfinite(weights).all():
        matrix = instance.matrix.copy()
        matrix[tuple(arcs.T)] = weights
        return replace(instance, matrix=matrix)
    graph = _overwritten(listed_edges(instance), arcs, weights)
    return replace(instance, matrix=None, graph=_only(graph, np.isfinite(graph.weights)))


def among(instance: Instance, nodes: Ints) -> Instance:
    """Return the instance whose node i is `nodes[i]`, with positions for its labels."""
    changes = Instance(instance.name, range(len(nodes)), metric=instance.metric)
    if instance.matrix is not None:
        return replace(changes, matrix=instance.matrix[np.ix_(nodes, nodes)])
    if instance.graph is not None:
        return replace(changes, graph=_rows_among(instance.graph, nodes))
    assert instance.points is not None
    if (restrictions := instance.restrictions) is not None:
        restrictions = restrictions._replace(exceptions=_rows_among(restrictions.exceptions, nodes))
    return replace(changes, points=instance.points[nodes], restrictions=restrictions)


def with_virtual_root(instance: Instance, neighbours: Ints) -> Instance:
    """Return the instance with one more node, n, which has edges of weight 0 to some nodes.

    A matrix stays one, with infinity for the new node's other edges, which only bounds can take.
    """
    n = instance.n
    nodes, weights = np.arange(n, dtype=np.int32), np.full(n, np.inf)
    weights[neighbours] = 0
    larger = Instance(instance.name, range(n + 1), metric=instance.metric)
    if instance.matrix is not None:
        return replace(larger, matrix=np.block([[instance.matrix, weights[:, None]], [weights, 0]]))
    if instance.points is None:
        larger = replace(larger, graph=_with_empty_row(listed_edges(instance)))
    else:
        # Every edge of the new point is an exception, so it can lie anywhere.
        old, points = _restrictions(instance), np.vstack([instance.points, instance.points[:1]])
        restrictions = old._replace(exceptions=_with_empty_row(old.exceptions))
        larger = replace(larger, points=points, restrictions=restrictions)
    return with_weights(larger, np.column_stack([nodes, np.full_like(nodes, n)]), weights)


def _with_empty_row(graph: Adjacency) -> Adjacency:
    return graph._replace(row_starts=np.append(graph.row_starts, graph.row_starts[-1:]))


def listed_edges(instance: Instance, max_length: float = np.inf) -> Adjacency:
    """List the edges that weigh at most `max_length`. Except in a graph, that takes n² steps."""
    if (graph := instance.graph) is not None:
        return _only(graph, graph.weights <= max_length)
    n, count, arcs, weights = instance.n, max(1, WEIGHTS_PER_BLOCK // instance.n), [], []
    for start in range(0, n, count):
        rows = instance.table.rows(start, min(n, start + count))
        np.fill_diagonal(rows[:, start:], np.inf)
        is_edge = np.isfinite(rows) & (rows <= max_length)
        arcs.append((np.argwhere(is_edge) + np.array([start, 0])).astype(np.int32))
        weights.append(rows[is_edge])
    return Adjacency.of(n, np.concatenate(arcs), np.concatenate(weights))


def edge_list(instance: Instance) -> Edges:
    """Return each edge once, in ascending order. Except in a graph, that takes n² steps."""
    arcs = listed_edges(instance).arcs()
    edges: Edges = arcs[arcs[:, 0] < arcs[:, 1]]
    return edges


def _restrictions(instance: Instance) -> Restrictions:
    none = Adjacency.of(instance.n, NO_EDGES, np.empty(0))
    return instance.restrictions or Restrictions(np.inf, none)


def _only(graph: Adjacency, is_kept: Mask) -> Adjacency:
    if is_kept.all():
        return graph
    return Adjacency.of(graph.n, graph.arcs()[is_kept], graph.weights[is_kept])


def _overwritten(graph: Adjacency, arcs: Edges, weights: Floats) -> Adjacency:
    arcs, weights = np.vstack([arcs, graph.arcs()]), np.append(weights, graph.weights)
    firsts = np.unique(arc_keys(arcs), return_index=True)[1]
    return Adjacency.of(graph.n, arcs[firsts], weights[firsts])


def _rows_among(graph: Adjacency, nodes: Ints) -> Adjacency:
    numbers = np.full(graph.n, -1, np.int32)
    numbers[nodes] = np.arange(len(nodes))
    arcs = numbers[graph.arcs()]
    kept = np.flatnonzero(arcs.min(axis=1) >= 0)
    kept = kept[np.argsort(arc_keys(arcs[kept]))]
    return Adjacency.of(len(nodes), arcs[kept], graph.weights[kept])
