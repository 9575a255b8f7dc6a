"""Prove a tree optimal, or find the one that is, by ruling out one centre after another."""

from bdmst._monitor import Monitor
from bdmst.bounds import first_bounds
from bdmst.bounds.centres import CentreBounds
from bdmst.bounds.cuts import ArcSet
from bdmst.bounds.elimination import reduced_arcs
from bdmst.bounds.layered import LayeredGraph
from bdmst.bounds.model import CentreModel
from bdmst.problem.instance import Instance
from bdmst.problem.mst import minimum_spanning_tree
from bdmst.problem.tree import Tree, measure_tree


def prove(instance: Instance, k: int, start: Tree, monitor: Monitor) -> tuple[Tree, float]:
    """The best tree and a lower bound, which equals its weight if the proof was completed."""
    graph = LayeredGraph(instance, k, start)
    bounds = first_bounds(graph, monitor)
    # Ascents close most centres and lift the bound soonest, so all of them go first.
    remaining = {}
    for index in bounds.open_centres().tolist():
        if monitor.stopped:
            break
        if (arcs := reduced_arcs(bounds, index, monitor)) is not None:
            remaining[index] = ArcSet(arcs, bounds.centres[index])
    for index in bounds.open_centres().tolist():
        if not monitor.stopped and bounds.values[index] <= graph.cutoff:
            _close(bounds, index, remaining[index], monitor)
    floor = min(minimum_spanning_tree(instance).weight, graph.best.weight)
    return graph.best, max(floor, bounds.lower_bound())


def _close(bounds: CentreBounds, index: int, arcs: ArcSet, monitor: Monitor) -> None:
    graph, own_cost = bounds.graph, bounds.own_costs[index]
    verdict = CentreModel(arcs, graph, own_cost, monitor).solve()
    if verdict.edges is not None:
        tree = measure_tree(graph.instance, verdict.edges, graph.k)
        if tree.weight < graph.best.weight:
            graph.accept(tree)
            monitor.note(monitor.evaluations, tree.weight)
    bounds.raise_to(index, own_cost + verdict.bound)
