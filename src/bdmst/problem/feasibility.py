"""Checks that refuse limits which no tree can meet, and name the least limit that could work.

They run before any search. Limits that pass can be met if there is no degree cap and no gateway to
choose, or if all nodes are alike and every pair has an edge. Otherwise the question is NP-hard, so
limits that pass may still have no tree.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bdmst.errors import InputError
from bdmst.problem.centre import most_outlying, shortest_tree
from bdmst.problem.instance import Instance
from bdmst.problem.limits import ByNode, Limits
from bdmst.problem.links import listed_edges
from bdmst.problem.mst import components
from bdmst.problem.names import named_nodes
from bdmst.problem.reach import reach

MOST_ARCS_FOR_CUT_NODES, MOST_POINTS_FOR_CUT_NODES = 100_000, 2000
# The search for nodes that cannot share a gateway may take about this many visits to nodes.
VISITS_FOR_REMOTE_NODES = 2_000_000


class NoTreeExists(InputError):
    """The `InputError` that is raised when it is proven that no tree meets the limits.

    The message says why and, where it is known, which limit would work. A search that merely finds
    no tree does not raise it.
    """


def check_feasible(instance: Instance, limits: Limits) -> None:
    """Raise `NoTreeExists` if it can be seen without a search that no tree meets the limits."""
    if limits.k is not None and instance.lacks_edges:
        _check_diameter(instance, limits)
    if limits.k is None and (instance.lacks_edges or not limits.is_uniform):
        _check_reach(instance, limits)
    if limits.chooses_roots and instance.lacks_edges:
        _check_gateways_suffice(instance, limits)
    if limits.is_uniform:
        _check_count(instance, limits)
    else:
        _check_count_by_node(instance, limits)
    if instance.lacks_edges and limits.has_caps and not limits.chooses_roots:
        _check_cut_nodes(instance, limits)


def most_below(upper: int, limits: Limits) -> int:
    """Return the most nodes that the degree cap allows down to and including some level.

    `upper` is the number of nodes on all levels above that one, the centre included.
    """
    assert limits.max_degree is not None
    below_centre = limits.centres * limits.most_children_of_centre
    return limits.centres + below_centre + (limits.max_degree - 1) * (upper - limits.centres)


def capacity(limits: Limits, enough: int) -> int:
    """Return the most nodes that a tree within the limits can have.

    Counting may stop once `enough` is reached, so only a result below it is sure to be exact.
    """
    if limits.max_degree is None:
        return enough if limits.height else limits.centres
    count = limits.centres
    if limits.max_degree <= 2:
        steps = limits.height if limits.max_degree == 2 else min(limits.height, 1)
        return count + steps * (most_below(count, limits) - count)
    for _ in range(min(limits.height, enough.bit_length())):
        count = most_below(count, limits)
    return count


def _check_count(instance: Instance, limits: Limits) -> None:
    n, name = instance.n, "hops" if limits.roots else "k"
    if capacity(limits, n) >= n:
        return
    if limits.k is not None and limits.k < 2:
        raise NoTreeExists(
            f"no tree on {n} nodes has diameter {limits.k} or less; "
            f"k must be at least {min(n - 1, 2)}"
        )
    fitting = {
        name: lambda value: replace(limits, **{name: value}),
        "the maximum degree": lambda value: replace(limits, max_degree=value),
    }
    least = {subject: _least_that_fits(n, changed) for subject, changed in fitting.items()}
    remedies = [
        f"{subject} must be at least {value}" for subject, value in least.items() if value < n
    ]
    raise NoTreeExists(
        f"a tree {limits} holds at most {capacity(limits, n):,} of the {n:,} nodes; "
        + (", or ".join(remedies) or "both limits must be raised")
    )


def _least_that_fits(n: int, changed: Callable[[int], Limits]) -> int:
    return bisect_left(range(n), True, lo=1, key=lambda value: capacity(changed(value), n) >= n)


def _check_count_by_node(instance: Instance, limits: Limits) -> None:
    """Refuse caps that leave too little room at some depth, even with the highest on top."""
    n, own, roots = instance.n, limits.by_node(instance.n), list(limits.roots)
    free = np.setdiff1d(np.flatnonzero(own.may_be_centre | (limits.k is not None)), roots)
    best_free = np.sort(own.max_centre_children[free])[::-1][: limits.free_centres]
    room = int(own.max_centre_children[roots].sum() + best_free.sum())
    children = np.sort(np.delete(own.max_degrees, roots) - 1)[::-1]
    due, placed = np.bincount(own.max_depths).cumsum(), 0
    for depth, needed in enumerate(due.tolist()):
        if needed > (most := limits.centres + placed):
            within = "at all" if limits.k is not None else f"within {_hops(depth)} of a root"
            which = named_nodes(instance, np.flatnonzero(own.max_depths <= depth).tolist())
            must = f"there are {n:,}" if needed == n else f"{needed:,} must be: {which}"
            raise NoTreeExists(f"the limits leave room for {most:,} nodes {within}, but {must}")
        if most >= n:
            return
        room, placed = int(children[placed : placed + room].sum()), placed + room


def _check_diameter(instance: Instance, limits: Limits) -> None:
    assert limits.k is not None
    if (parts := components(instance)).any():
        cut_off = np.flatnonzero(parts != np.bincount(parts).argmax()).tolist()
        raise NoTreeExists(
            f"the graph is disconnected ({parts.max() + 1:,} parts): "
            f"no path leads from its largest part to {named_nodes(instance, cut_off)}"
        )
    if (least := shortest_tree(instance, enough=limits.k)[1]) > limits.k:
        raise NoTreeExists(
            f"this graph has no spanning tree of diameter {limits.k} or less; "
            f"the smallest k that works{_apart_from_cap(limits)} is {least}"
        )


def _check_reach(instance: Instance, limits: Limits) -> None:
    """Refuse limits under which some node is out of reach of every possible root."""
    own, root = limits.by_node(instance.n), "possible gateway" if limits.chooses_roots else "root"
    sources = np.flatnonzero(own.may_be_centre) if limits.chooses_roots else limits.roots
    if len(sources) < limits.centres:
        raise NoTreeExists(
            f"the number of gateways is {limits.centres:,}, but {len(sources):,} of the sites "
            "may be one"
        )
    depths = reach(instance, sources).depths
    if cut_off := np.flatnonzero(depths < 0).tolist():
        raise NoTreeExists(f"no path leads from a {root} to {named_nodes(instance, cut_off)}")
    if too_far := np.flatnonzero(depths > limits.height).tolist():
        is_enough = limits.is_uniform
        least = f"that works{_apart_from_cap(limits)}" if is_enough else "that could work"
        raise NoTreeExists(
            f"with hops = {limits.hops}, no {root} reaches {named_nodes(instance, too_far)}; "
            f"the smallest hops {least} is {depths.max()}"
        )
    if limits.is_uniform:
        return
    if too_far := np.flatnonzero(depths > own.max_depths).tolist():
        raise NoTreeExists(
            f"no {root} reaches {named_nodes(instance, too_far)} within the site's own max_hops"
        )
    if blocked := np.flatnonzero(reach(instance, sources, own).depths < 0).tolist():
        raise NoTreeExists(
            f"every short enough path from a {root} to {named_nodes(instance, blocked)} "
            "leads through a node that cannot relay, having a maximum degree of 1"
        )


def _check_gateways_suffice(instance: Instance, limits: Limits) -> None:
    """Refuse too few gateways for the components, or for some nodes that lie far apart."""
    own, parts = limits.by_node(instance.n), components(instance)
    unserved = np.flatnonzero(~np.isin(parts, parts[list(limits.roots)]))
    apart = unserved[np.unique(parts[unserved], return_index=True)[1]].tolist()
    if len(apart) <= limits.free_centres:
        apart = _remote_nodes(instance, limits, own)
    if len(apart) > limits.free_centres:
        beside = " or be served by a root" if limits.roots else ""
        raise NoTreeExists(
            f"{named_nodes(instance, apart)} cannot share a gateway{beside} within their hops; "
            f"the number of gateways must be at least {len(apart) + len(limits.roots):,}"
        )


def _remote_nodes(instance: Instance, limits: Limits, own: ByNode) -> list[int]:
    """Find nodes greedily, from the rim inwards, of which each needs a gateway of its own."""
    is_open, found = reach(instance, limits.roots, own).depths < 0, list[int]()
    while is_open.any() and len(found) * instance.n < VISITS_FOR_REMOTE_NODES:
        node = most_outlying(instance, is_open.astype(np.int32))
        found.append(node)
        hops = reach(instance, node).depths
        gateways = np.flatnonzero(own.may_be_centre & (hops >= 0) & (hops <= own.max_depths[node]))
        is_open &= reach(instance, gateways, own).depths < 0
    return found


def _check_cut_nodes(instance: Instance, limits: Limits) -> None:
    """Refuse a cap below the number of biconnected components that share a node.

    A spanning tree has an edge from the node into each. Several roots count as joined through a
    virtual node, whose edges are free.
    """
    if instance.graph is None and instance.n > MOST_POINTS_FOR_CUT_NODES:
        return
    if len(arcs := listed_edges(instance).arcs()) > MOST_ARCS_FOR_CUT_NODES:
        return
    import networkx

    graph, outside, roots = networkx.Graph(arcs.tolist()), instance.n, list(limits.roots)
    graph.add_edges_from((outside, root) for root in roots)
    needs = Counter(node for block in networkx.biconnected_components(graph) for node in block)
    needs.subtract(roots)
    del needs[outside]
    own = limits.by_node(instance.n)
    caps = own.max_degrees.copy()
    caps[roots] = own.max_centre_children[roots]
    for node, needed in needs.most_common():
        if needed > caps[node]:
            raise NoTreeExists(
                f"node {instance.labels[node]!r} is the only link between parts of this graph, "
                f"and needs {needed} edges; {'the' if limits.is_uniform else 'its'} maximum degree "
                f"must be at least {needed}"
            )


def _apart_from_cap(limits: Limits) -> str:
    return " without the maximum degree" if limits.has_caps else ""


def _hops(number: int) -> str:
    return f"{number} hop{'s' * (number != 1)}"
