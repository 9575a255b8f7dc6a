"""The first subproblem: all that an ascent's prices leave open."""

from collections.abc import Iterable, Iterator

import numpy as np

from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.reduced_cost_fixing import (
    SINGLE_ERROR,
    bounds_at_centres,
    centre_prices,
    extend_paths,
    paid_to_reach,
    reduced_costs,
)
from bdmst.bounds.subproblem import Arcs, Centres, Singles, Subproblem, blank_rows
from bdmst.problem.arrays import Edges, Floats, Ints


def whole_problem(graph: LayeredGraph, layers: Iterable[Floats]) -> Subproblem:
    """`layers` has the prices for each depth, under which no reduced cost is negative."""
    n, prices = graph.n, blank_rows((graph.height + 1) * graph.n + 1, graph.n)
    for depth, layer in enumerate(layers):
        prices[depth * n : (depth + 1) * n, :n] = layer
    centres = all_centres(graph, prices)
    centres = centres.only(centres.bounds <= graph.cutoff)
    # What a terminal paid after it held every open centre only stands in the way.
    highest = [own.max(axis=0, initial=0) for own in centre_prices(prices, centres.ends)]
    np.minimum(prices, np.max(highest, axis=0), out=prices)
    return Subproblem(n, centres, Arcs.joined(_arcs_left(graph, centres, prices)), prices)


def all_centres(graph: LayeredGraph, prices: Singles) -> Centres:
    """With the bounds that follow from an ascent's prices for depth 0."""
    ends = _all_ends(graph)
    ends = ends[~graph.least_depths[ends].any(axis=1)]
    costs = graph.edge_costs(ends) if graph.limits.free_centres == 2 else np.zeros(len(ends))
    bounds = (costs + paid_to_reach(prices, ends)) * (1 - 2 * SINGLE_ERROR)
    return Centres(np.arange(len(ends), dtype=np.int32), ends, costs, bounds)


def _all_edges(graph: LayeredGraph) -> Edges:
    """In both directions, in ascending order."""
    if graph.instance.graph is not None:
        return graph.instance.graph.arcs()
    return np.argwhere(~np.eye(graph.n, dtype=bool)).astype(np.int32)


def _all_ends(graph: LayeredGraph) -> Ints:
    if graph.limits.roots:
        return np.array([graph.limits.roots], dtype=np.int32)
    if graph.limits.free_centres == 1:
        return np.arange(graph.n, dtype=np.int32)[:, None]
    edges = _all_edges(graph)
    return edges[edges[:, 0] < edges[:, 1]]


def _arcs_left(graph: LayeredGraph, centres: Centres, prices: Singles) -> Iterator[Arcs]:
    """A layer at a time, so that the arcs which fail never fill the memory all at once."""
    n, edges = graph.n, _all_edges(graph)
    costs = _rounded_down(np.minimum(graph.edge_costs(edges), 2 * graph.best_cost))
    # The ascent's prices were rounded, which may have changed each charge by this much.
    error = 4 * SINGLE_ERROR * prices.max(axis=0).sum(dtype=float)
    to_copies = bounds_at_centres(len(prices), centres.ends, centres.bounds)
    for depth in range(graph.height):
        arcs = Arcs(depth * n + edges[:, 1], (depth + 1) * n + edges[:, 0], costs)
        arcs = arcs.only(to_copies[arcs.tails] <= graph.cutoff)
        through = reduced_costs(prices, arcs) - error
        extend_paths(to_copies, arcs, through)
        yield arcs.only(through <= graph.cutoff)


def _rounded_down(costs: Floats) -> Singles:
    singles = costs.astype(np.float32)
    return np.where(singles > costs, np.nextafter(singles, np.float32(0)), singles)
