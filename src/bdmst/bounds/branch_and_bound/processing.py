"""Node processing: bound one subproblem by the flow relaxation, and branch once that stalls.

A subproblem whose bound still rises well is returned unbranched, so that the search selects anew.
One that has a single centre and no depth worth branching on is solved by branch and cut.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bdmst._monitor import Monitor
from bdmst.bounds.branch_and_bound.branching import branch_on_centre, branch_on_depth
from bdmst.bounds.branch_and_bound.rounding import round_to_tree
from bdmst.bounds.branch_and_cut.arcs import ArcVariables
from bdmst.bounds.flow_relaxation.augmented_lagrangian import AugmentedLagrangian, Map
from bdmst.bounds.flow_relaxation.solution import fractional_tree
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.reduced_cost_fixing import fix_by_reduced_costs
from bdmst.bounds.subproblem import Subproblem
from bdmst.problem.tree import Tree

# The first penalty parameter, in average edges, and the factor from each to the next. Large ones
# move the dual values far, and small ones make them nearly feasible, so that the gain counts.
FIRST_PENALTY, PENALTY_FACTOR = 0.3, 0.3
# The bound has stalled if it gains less than this share of the gap that it leaves.
LEAST_GAIN = 0.2
# With fewer sweeps than this for each node of the graph, the flows say too little to branch by.
FIRST_SWEEPS_PER_NODE = 3
# A gap below this share of the incumbent is too fine for single precision, and left to HiGHS.
FINEST_GAP = 2e-5


class Processed(NamedTuple):
    """The outcome of processing a subproblem.

    Attributes:
        still_open: What takes its place: itself with a higher bound, two children, or nothing.
        tree: A tree that was found, which may improve on the incumbent.
        abandoned_bound: Its bound if it was given up because HiGHS failed, and otherwise infinity.
    """

    still_open: list[Subproblem]
    tree: Tree | None = None
    abandoned_bound: float = np.inf


def process_subproblem(
    problem: Subproblem, graph: LayeredGraph, monitor: Monitor, map_layers: Map = map
) -> Processed:
    """Raise a subproblem's bound, and then prune it, return it, branch on it or solve it.

    It only reads the graph, so threads can process different subproblems at once.
    """
    # This can remove more even if nothing has changed, as the last removals raise the bounds.
    problem, slacks = fix_by_reduced_costs(problem, graph)
    before = problem.bound
    for penalty in _penalties(problem, graph):
        if problem.is_pruned or monitor.stopped:
            break
        problem = AugmentedLagrangian(problem, graph, slacks, penalty).run(monitor, map_layers)
        problem, slacks = fix_by_reduced_costs(problem, graph)
    if problem.is_pruned or monitor.stopped:
        return Processed([] if problem.is_pruned else [problem])
    solution, gap = fractional_tree(problem, graph), graph.cutoff - problem.bound
    if (tree := round_to_tree(solution, problem, graph)) and graph.improves_incumbent(tree):
        return Processed([problem], tree)
    if (
        problem.bound - before > LEAST_GAIN * gap
        or problem.sweeps < FIRST_SWEEPS_PER_NODE * graph.n
    ):
        return Processed([problem])
    # The flows ignore a degree cap, so no branching on depths would close the gap that it causes.
    by_depth = graph.limits.max_degree is None and gap > FINEST_GAP * graph.incumbent_cost
    if by_depth and (children := branch_on_depth(problem, solution)):
        return Processed(children)
    if children := branch_on_centre(problem, solution):
        return Processed(children)
    return _solve_by_branch_and_cut(problem, graph, monitor)


def _penalties(problem: Subproblem, graph: LayeredGraph) -> Iterator[float]:
    """Yield ever smaller penalty parameters, down to about an average edge over n."""
    cost = graph.incumbent_cost
    if not graph.incumbent:
        cost = max(problem.bound, FINEST_GAP * cost)
    share = FIRST_PENALTY
    while share > 0.5 / max(graph.n, 100):
        yield share * cost / graph.n
        share *= PENALTY_FACTOR


def _solve_by_branch_and_cut(
    problem: Subproblem, graph: LayeredGraph, monitor: Monitor
) -> Processed:
    # HiGHS takes a while to import, and many runs never get here.
    from bdmst.bounds.branch_and_cut.solver import BranchAndCut

    centre = problem.centres
    arcs = ArcVariables(problem.arcs, centre.ends[0], graph)
    found = BranchAndCut(arcs, graph, centre.costs[0], monitor).solve()
    tree = None if found.edges is None else graph.limits.verified(graph.instance, found.edges)
    bounds = np.maximum(centre.bounds, centre.costs + found.bound)
    if monitor.stopped:
        return Processed([replace(problem, centres=centre._replace(bounds=bounds))], tree)
    return Processed([], tree, bounds[0])
