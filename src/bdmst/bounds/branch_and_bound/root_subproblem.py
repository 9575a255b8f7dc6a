"""The root node of branch and bound: what reduced-cost fixing leaves after a dual ascent.

The ascent's dual values are feasible, so the fixing needs no correction for negative reduced costs.
That lets it go a layer at a time, and the whole layered graph is never in memory.
"""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from bdmst.bounds._loads import arc_loads
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.pricing import SINGLE_ERROR, centre_duals, reduced_costs
from bdmst.bounds.proof_log import Array, Derivation, LoggedDuals
from bdmst.bounds.reduced_cost_fixing import MOST_EXACT, bounds_at_depth_0, extend_paths
from bdmst.bounds.subproblem import Arcs, Centres, Singles, Subproblem, zero_rows
from bdmst.problem.arrays import Floats, Ints
from bdmst.problem.links import edge_list, listed_edges


class TooManyArcs(Exception):
    """The root node does not fit in memory. Its derivation still proves the `bound` on costs."""

    def __init__(self, bound: float) -> None:
        self.bound = bound


def root_subproblem(
    graph: LayeredGraph,
    layers: Callable[[], Iterable[Floats]],
    derivation: Derivation,
    most_arcs: float = np.inf,
    gateway_dual: float = 0.0,
) -> Subproblem:
    """Build the root node from an ascent's feasible dual values, which `layers` yields by depth.

    `gateway_dual` is the ascent's value for the virtual root's cap, if there is such a root.
    Raise `TooManyArcs` as soon as more than `most_arcs` are left.
    """
    n, duals = graph.n, zero_rows((graph.height + 1) * graph.n + 1, graph.n)
    for depth, layer in enumerate(layers()):
        duals[depth * n : (depth + 1) * n, :n] = layer
    copies = np.arange(len(duals) - 1, dtype=np.int32)
    if graph.hops_from_outliers:
        derivation.add_duals(lambda: LoggedDuals(copies, _duals_of_outliers(graph)))
    of_caps = np.zeros(len(copies))
    if (root := graph.copies.virtual_root) is not None:
        of_caps[root] = gateway_dual
    derivation.add_duals(
        lambda: LoggedDuals(copies, (each.astype(np.int64) for each in layers()), of_caps)
    )
    centres = all_centres(graph, duals)
    centres = centres._replace(bounds=centres.bounds - of_caps @ graph.copies.max_children)
    centres = centres.only(centres.bounds <= graph.cutoff)
    groups = []
    for group in _arcs_left(graph, centres, duals, of_caps):
        groups.append(group)
        if sum(len(each.heads) for each in groups) > most_arcs:
            raise TooManyArcs(centres.bounds.min())
    # Above its highest value at an open centre, a terminal only loads arcs and raises no bound.
    highest = [own.max(axis=0, initial=0) for own in centre_duals(duals, centres.ends)]
    np.minimum(duals, np.max(highest, axis=0), out=duals)
    degree_duals = np.pad(of_caps, (0, n)) if gateway_dual else None
    return Subproblem(n, centres, Arcs.joined(groups), duals, derivation, degree_duals=degree_duals)


def _duals_of_outliers(graph: LayeredGraph) -> Iterator[Array]:
    """Yield by depth the dual values that justify `least_depths` in a certificate.

    An outlier's value is above every cutoff at the copies that cannot reach it. No arc leads from
    such a copy to one that can, so these values load no arc.
    """
    for depth in range(graph.height + 1):
        layer = np.zeros((graph.n, graph.n), np.float32)
        for outlier, hops in graph.hops_from_outliers.items():
            layer[hops > graph.height - depth, outlier] = MOST_EXACT
        yield layer


def all_centres(graph: LayeredGraph, duals: Singles) -> Centres:
    """Return every possible centre, with the bound that an ascent's values at depth 0 give it."""
    ends = _all_ends(graph)
    ends = ends[~graph.least_depths[ends].any(axis=1)]
    costs = graph.edge_costs(ends) if graph.limits.has_central_edge else np.zeros(len(ends))
    # No term is negative. Rounding to single precision raised each by at most SINGLE_ERROR of
    # itself, and a second SINGLE_ERROR covers the far smaller errors of the sum in double.
    sums = np.concatenate([own.sum(axis=1, dtype=float) for own in centre_duals(duals, ends)])
    bounds = (costs + sums) * (1 - 2 * SINGLE_ERROR)
    return Centres(np.arange(len(ends), dtype=np.int32), ends, costs, bounds)


def _all_ends(graph: LayeredGraph) -> Ints:
    if graph.roots:
        return np.array([graph.roots], dtype=np.int32)
    if graph.limits.free_centres == 1:
        return np.arange(graph.n, dtype=np.int32)[:, None]
    return edge_list(graph.instance)


def _arcs_left(
    graph: LayeredGraph, centres: Centres, duals: Singles, of_caps: Floats
) -> Iterator[Arcs]:
    """Yield for each layer the arcs that reduced-cost fixing leaves."""
    n, links = graph.n, listed_edges(graph.instance)
    heads, tails = links.rows(), links.columns
    costs = _rounded_down(np.minimum(graph.costs_of(links.weights), MOST_EXACT))
    # It is the ascent's exact values that are feasible. Rounding moved each by at most SINGLE_ERROR
    # of its terminal's highest, and so each drop by twice that. This margin is twice as wide again.
    error = 4 * SINGLE_ERROR * duals.max(axis=0).sum(dtype=float)
    copy_bounds = bounds_at_depth_0(len(duals), centres.ends, centres.bounds)
    for depth in range(graph.height):
        arcs = Arcs(depth * n + tails, (depth + 1) * n + heads, costs)
        may_be_parent = (copy_bounds <= graph.cutoff)[:-1] & (graph.copies.max_children > 0)
        arcs = arcs.only(may_be_parent[arcs.tails] & (depth < graph.copies.max_depths)[heads])
        loads = arc_loads(duals, arcs.tails, arcs.heads)
        arc_bounds = reduced_costs(arcs.costs, loads, duals.shape[1]) + of_caps[arcs.tails] - error
        extend_paths(copy_bounds, arcs, arc_bounds)
        yield arcs.only(arc_bounds <= graph.cutoff)


def _rounded_down(costs: Floats) -> Singles:
    singles = costs.astype(np.float32)
    return np.where(singles > costs, np.nextafter(singles, np.float32(0)), singles)
