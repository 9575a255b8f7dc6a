"""Prove a tree optimal, or find the one that is, by ruling out one centre after another."""

from collections.abc import Iterator
from math import inf

from bdmst._monitor import Monitor
from bdmst.bounds import first_bounds
from bdmst.bounds.centres import MEDIUM, CentreBounds
from bdmst.bounds.cuts import ArcSet
from bdmst.bounds.elimination import reduced_arcs
from bdmst.bounds.layered import LayeredGraph
from bdmst.bounds.model import CentreModel
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.mst import minimum_spanning_tree
from bdmst.problem.tree import Tree


def prove(
    instance: Instance, limits: Limits, start: Tree | None, monitor: Monitor
) -> tuple[Tree | None, float]:
    """The best tree and a lower bound, which equals its weight if the proof was completed.

    An infinite bound proves that there is no tree.
    """
    graph = LayeredGraph(instance, limits, start)
    bounds = first_bounds(graph, monitor)
    # One ascent closes most centres and lifts the bound soonest, so each gets one first.
    for index in _while_open(bounds, monitor):
        bounds.ascend_for_one(index, graph.arcs_below(bounds.centres[index]), MEDIUM, monitor)
    for index in _while_open(bounds, monitor):
        if (arcs := reduced_arcs(bounds, index, monitor)) is not None:
            _close(bounds, index, ArcSet(arcs, bounds.centres[index]), monitor)
    floor = min(minimum_spanning_tree(instance, limits.roots).weight, graph.weight_of(inf))
    return graph.best, max(floor, bounds.lower_bound())


def _while_open(bounds: CentreBounds, monitor: Monitor) -> Iterator[int]:
    for index in bounds.open_centres().tolist():
        if not monitor.stopped and bounds.values[index] <= bounds.graph.cutoff:
            yield index


def _close(bounds: CentreBounds, index: int, arcs: ArcSet, monitor: Monitor) -> None:
    graph, own_cost = bounds.graph, bounds.own_costs[index]
    verdict = CentreModel(arcs, graph, own_cost, monitor).solve()
    if verdict.edges is not None:
        tree = graph.limits.verified(graph.instance, verdict.edges)
        if graph.best is None or tree.weight < graph.best.weight:
            graph.accept(tree)
            monitor.note(monitor.evaluations, tree.weight)
    bounds.raise_to(index, own_cost + verdict.bound)
