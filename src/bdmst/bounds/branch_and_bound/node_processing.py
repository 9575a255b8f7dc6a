"""One stint of work on a subproblem: raise its bound, and split or solve it once that stalls."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bdmst._monitor import Monitor
from bdmst.bounds.branch_and_bound.branching import Suggestion
from bdmst.bounds.branch_and_cut.arcs import ArcSet
from bdmst.bounds.flow_relaxation.augmented_lagrangian import Map, Round
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.reduced_cost_fixing import tightened
from bdmst.bounds.subproblem import Subproblem
from bdmst.problem.tree import Tree

# What a terminal sends, in average edges. Rough rounds gain, and fine ones make the gain count.
FIRST_SUPPLY, COOLING = 0.3, 0.3
# A stint has stalled if it gains less than this share of the gap that it leaves.
LEAST_GAIN = 0.2
# Before this, the flows say too little to split by.
FIRST_SWEEPS_PER_NODE = 3
# A gap below this share of the best tree is too fine for single precision, and left to HiGHS.
FINEST_GAP = 2e-5


class Stint(NamedTuple):
    left: list[Subproblem]
    tree: Tree | None = None
    abandoned_bound: float = np.inf
    """Finite only if HiGHS failed."""


def work_on(problem: Subproblem, graph: LayeredGraph, monitor: Monitor, each: Map = map) -> Stint:
    """It only reads the graph, so threads can work on different subproblems."""
    problem, slacks = tightened(problem, graph)
    before = problem.bound
    for supply in _supplies(problem, graph):
        if problem.is_closed or monitor.stopped:
            break
        problem = Round(problem, graph, slacks, supply).run(monitor, each)
        problem, slacks = tightened(problem, graph)
    if problem.is_closed or monitor.stopped:
        return Stint([] if problem.is_closed else [problem])
    suggestion, gap = Suggestion(problem, graph), graph.cutoff - problem.bound
    if (tree := suggestion.tree()) and graph.is_better(tree):
        return Stint([problem], tree)
    if (
        problem.bound - before > LEAST_GAIN * gap
        or problem.sweeps < FIRST_SWEEPS_PER_NODE * graph.n
    ):
        return Stint([problem])
    # The flows ignore a cap, so no split of depths would close the gap that it causes.
    by_depth = graph.limits.max_degree is None and gap > FINEST_GAP * graph.best_cost
    return (
        Stint(parts) if (parts := suggestion.parts(by_depth)) else _solved(problem, graph, monitor)
    )


def _supplies(problem: Subproblem, graph: LayeredGraph) -> Iterator[float]:
    """Down to about one edge for all terminals together."""
    cost = graph.best_cost if graph.best else max(problem.bound, FINEST_GAP * graph.best_cost)
    share = FIRST_SUPPLY
    while share > 0.5 / max(graph.n, 100):
        yield share * cost / graph.n
        share *= COOLING


def _solved(problem: Subproblem, graph: LayeredGraph, monitor: Monitor) -> Stint:
    # HiGHS takes a while to import, and many runs never get here.
    from bdmst.bounds.branch_and_cut.solver import CentreModel

    centre = problem.centres
    arcs = ArcSet(problem.arcs, centre.ends[0], graph)
    verdict = CentreModel(arcs, graph, centre.costs[0], monitor).solve()
    tree = None if verdict.edges is None else graph.limits.verified(graph.instance, verdict.edges)
    bounds = np.maximum(centre.bounds, centre.costs + verdict.bound)
    if monitor.stopped:
        return Stint([replace(problem, centres=centre._replace(bounds=bounds))], tree)
    return Stint([], tree, bounds[0])
