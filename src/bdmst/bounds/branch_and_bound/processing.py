"""Node processing: bound one subproblem by the flow relaxation, and branch once that stalls.

A subproblem whose gap still shrinks well is returned unbranched, so that the search selects anew.
One that has a single centre and no depth worth branching on is solved by branch and cut.
"""

from bdmst._monitor import Monitor
from bdmst.bounds.branch_and_bound.branching import branch_on_centre, branch_on_depth
from bdmst.bounds.branch_and_bound.rounding import Polish, better_tree
from bdmst.bounds.flow_relaxation.augmented_lagrangian import AugmentedLagrangian, Map
from bdmst.bounds.flow_relaxation.solution import FractionalTree, fractional_tree
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.presolve import presolve
from bdmst.bounds.pricing import price
from bdmst.bounds.reduced_cost_fixing import Pricing, fix_by_reduced_costs
from bdmst.bounds.subproblem import Processed, Subproblem

# A round has several stages, each with a penalty parameter that is this factor times the last.
# Large ones move the dual values far, and small ones make them nearly feasible, so the gain counts.
STAGES, PENALTY_FACTOR = 5, 0.25
# The dual values have the further to go the wider the gap is. So the first penalty parameter, in
# average edges, is this multiple of the gap's share of the incumbent, within these limits.
PENALTY_PER_GAP, LEAST_FIRST_PENALTY, MOST_FIRST_PENALTY = 100, 0.03, 1.7
# A round has stalled if the gap shrinks by less than this multiple of what is left of it. Branching
# that early loses little, because the dual values go on converging in the children.
LEAST_GAIN = 1
# With fewer sweeps than this for each node of the graph, the flows say too little to branch by.
FIRST_SWEEPS_PER_NODE = 0.5
# A gap below this share of the incumbent is too fine for single precision, and left to HiGHS.
FINEST_GAP = 2e-5
# On more arcs than this, HiGHS can take minutes to close a wider gap.
MOST_ARCS_FOR_HIGHS = 2000
# Dual values count only if they remove these shares of the arcs, the centres or the gap: on the way
# to the smallest penalty parameter, and at it. That keeps certificates small.
LEAST_EARLY_PROGRESS, LEAST_FINAL_PROGRESS = 0.15, 0.02


def process_subproblem(
    problem: Subproblem,
    graph: LayeredGraph,
    monitor: Monitor,
    polish: Polish | None = None,
    map_layers: Map = map,
) -> Processed:
    """Raise a subproblem's bound, and then prune it, return it, branch on it or solve it.

    It only reads the graph, so threads can process different subproblems at once.
    """
    # This can remove more even if nothing has changed, as the last removals raise the bounds.
    problem, pricing = _fix(problem, graph, LEAST_EARLY_PROGRESS)
    gap_before, penalties = graph.cutoff - problem.bound, _penalties(problem, graph)
    for penalty in penalties:
        if problem.is_pruned or monitor.stopped:
            break
        problem = AugmentedLagrangian(problem, graph, pricing, penalty).run(monitor, map_layers)
        least = LEAST_FINAL_PROGRESS if penalty == penalties[-1] else LEAST_EARLY_PROGRESS
        problem, pricing = _fix(problem, graph, 0 if monitor.stopped else least)
    if problem.is_pruned or monitor.stopped:
        return Processed([] if problem.is_pruned else [problem])
    solution = fractional_tree(problem, graph)
    tree = better_tree(solution, problem, graph, polish, monitor)
    gap = (graph.cutoff_for(tree.weight) if tree else graph.cutoff) - problem.bound
    if (
        gap_before - gap > LEAST_GAIN * gap
        or problem.sweeps < FIRST_SWEEPS_PER_NODE * graph.n
        or (tree and graph.needs_new_scale(tree))
    ):
        return Processed([problem], tree)
    # A cap may leave no tree at all, which HiGHS shows far sooner than the flows do.
    has_gap = graph.incumbent is not None or not graph.copies.is_capped.any()
    children = _branch(problem, solution, has_gap and gap > FINEST_GAP * graph.incumbent_cost)
    if children or tree:
        return Processed(children or [problem], tree)
    return _solve_by_branch_and_cut(problem, graph, monitor)


def _branch(problem: Subproblem, solution: FractionalTree, is_gap_wide: bool) -> list[Subproblem]:
    """Return the children of the best branching, or none if HiGHS should take over."""
    if is_gap_wide and (children := branch_on_depth(problem, solution)):
        return children
    if children := branch_on_centre(problem, solution):
        return children
    # Flows can rest on a whole but poor tree for many rounds, while the dual values creep on.
    is_too_large = is_gap_wide and len(problem.arcs.heads) > MOST_ARCS_FOR_HIGHS
    return branch_on_depth(problem, solution, is_forced=True) if is_too_large else []


def _fix(
    problem: Subproblem, graph: LayeredGraph, least_progress: float
) -> tuple[Subproblem, Pricing]:
    priced = price(presolve(problem, graph), graph.copies)
    return fix_by_reduced_costs(*priced, graph.cutoff, least_progress)


def _penalties(problem: Subproblem, graph: LayeredGraph) -> list[float]:
    """Return the penalty parameters for the stages of a round."""
    cost = graph.incumbent_cost
    gap = 1 - problem.bound / cost
    if not graph.incumbent:
        cost = max(problem.bound, FINEST_GAP * cost)
    first = min(max(PENALTY_PER_GAP * gap, LEAST_FIRST_PENALTY), MOST_FIRST_PENALTY)
    return [first * PENALTY_FACTOR**stage * cost / graph.n for stage in range(STAGES)]


def _solve_by_branch_and_cut(
    problem: Subproblem, graph: LayeredGraph, monitor: Monitor
) -> Processed:
    # HiGHS takes a while to import, and many runs never get here.
    from bdmst.bounds.branch_and_cut.solver import BranchAndCut

    return BranchAndCut(presolve(problem, graph), graph, monitor).solve()
