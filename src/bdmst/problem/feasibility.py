"""Checks that refuse limits which no tree can meet, and name the least limit that could work.

They run before any search. Without a degree cap, or with a weight for every pair of nodes, limits
that pass can be met. With a cap in a sparse graph the question is NP-hard, so limits that pass may
still have no tree.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from bdmst.errors import InputError
from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.arrays import Edges
from bdmst.problem.centre import shortest_tree
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.validation import check_connected

MOST_NAMES_SHOWN = 5
MOST_ARCS_FOR_CUT_NODES = 100_000


class NoTreeExists(InputError):
    """The `InputError` that is raised when it is proven that no tree meets the limits.

    The message says why and, where it is known, which limit would work. A search that merely finds
    no tree does not raise it.
    """


def check_feasible(instance: Instance, limits: Limits) -> None:
    """Raise `NoTreeExists` if it can be seen without a search that no tree meets the limits.

    Under a bound k, a disconnected graph raises a plain `InputError`.
    """
    if instance.graph is not None:
        arcs = instance.graph.arcs()
        (_check_reach if limits.roots else _check_diameter)(instance, limits, arcs)
    _check_count(instance, limits)
    if instance.graph is not None and len(arcs) <= MOST_ARCS_FOR_CUT_NODES:
        _check_cut_nodes(instance, limits, arcs)


def most_below(upper: int, limits: Limits) -> int:
    """Return the most nodes that the degree cap allows down to and including some level.

    `upper` is the number of nodes on all levels above that one, the centre included.
    """
    assert limits.max_degree is not None
    open_ends = 0 if limits.free_centres == 2 else limits.centres
    return limits.centres + (limits.max_degree - 1) * upper + open_ends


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


def _check_diameter(instance: Instance, limits: Limits, arcs: Edges) -> None:
    assert instance.graph is not None and limits.k is not None
    check_connected(arcs, instance.labels)
    if (least := shortest_tree(instance.graph, enough=limits.k)[1]) > limits.k:
        raise NoTreeExists(
            f"this graph has no spanning tree of diameter {limits.k} or less; "
            f"the smallest k that works{_apart_from_cap(limits)} is {least}"
        )


def _check_reach(instance: Instance, limits: Limits, arcs: Edges) -> None:
    depths = breadth_first_search(instance.n, arcs, limits.roots)[1]
    if cut_off := np.flatnonzero(depths < 0).tolist():
        raise NoTreeExists(f"no path leads from a root to {_listed(instance, cut_off)}")
    if too_far := np.flatnonzero(depths > limits.height).tolist():
        raise NoTreeExists(
            f"with hops = {limits.hops}, no root reaches {_listed(instance, too_far)}; "
            f"the smallest hops that works{_apart_from_cap(limits)} is {depths.max()}"
        )


def _check_cut_nodes(instance: Instance, limits: Limits, arcs: Edges) -> None:
    """Refuse a cap below the number of biconnected components that share a node.

    A spanning tree has an edge from the node into each. Several roots count as joined through a
    virtual node, whose edges are free.
    """
    if limits.max_degree is None:
        return
    import networkx

    graph, outside = networkx.Graph(arcs.tolist()), instance.n
    graph.add_edges_from((outside, root) for root in limits.roots)
    needs = Counter(node for block in networkx.biconnected_components(graph) for node in block)
    needs.subtract([*limits.roots, *[outside] * needs[outside]])
    for node, needed in needs.most_common(1):
        if needed > limits.max_degree:
            raise NoTreeExists(
                f"node {instance.labels[node]!r} is the only link between parts of this graph, "
                f"and needs {needed} edges; the maximum degree must be at least {needed}"
            )


def _apart_from_cap(limits: Limits) -> str:
    return "" if limits.max_degree is None else " without the maximum degree"


def _listed(instance: Instance, nodes: Sequence[int]) -> str:
    names = ", ".join(repr(instance.labels[node]) for node in nodes[:MOST_NAMES_SHOWN])
    more = f" and {len(nodes) - MOST_NAMES_SHOWN:,} more" if len(nodes) > MOST_NAMES_SHOWN else ""
    return f"node{'s' * (len(nodes) > 1)} {names}{more}"
