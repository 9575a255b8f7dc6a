"""Lower bounds and proofs of optimality, by branch and bound on a layered graph.

The methods run in this order, each for what the one before leaves open:

1. `dual_ascent`: Wong's dual ascent gives a first bound, and dual values to start from.
2. `flow_relaxation`: an augmented Lagrangian (the method of multipliers) improves the dual values
   towards the optimum of the multi-commodity flow relaxation.
3. `reduced_cost_fixing` derives a safe bound from any dual values, and removes the centres and
   arcs that no better tree can use. It alternates with step 2, after `presolve` and `pricing`.
4. `branch_and_bound` drives the steps above, and branches on depths when the bound stalls.
5. `branch_and_cut` finishes the subproblems of one centre, with HiGHS for the linear programs.

They share `layered_graph` (the model, its costs and the incumbent), `subproblem` (a node of the
search), `branching_rules`, `settings`, `memory` (the budget) and `proof_log` (for certificates).

k limits a tree's diameter, in edges. Its centre is then a node for even k and an edge for odd k
(`Limits.free_centres` is 1 or 2), and its height H, the greatest depth allowed, is k // 2. If the
user fixes roots instead, they are the centre, and H is the limit on hops. Gateways that are to be
chosen are the children of a virtual root, so H is one more. A copy is a node at one depth,
 and a terminal is a node in its role as the end of a path from the centre. docs/bounds.md
explains why the bound is valid, and where rounding limits that.
"""

from dataclasses import dataclass

from bdmst._monitor import Monitor
from bdmst.bounds.branch_and_bound.search import BranchAndBound
from bdmst.bounds.memory import MemoryBudget, dual_count
from bdmst.bounds.settings import ProofSettings
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.mst import lightest_forest
from bdmst.problem.neighbours import OutOfTime
from bdmst.problem.tree import Tree

# With less time than this for each dual value, the flow relaxation does not beat the ascents.
SECONDS_PER_DUAL = 2e-6
STOPPED_EARLY = "the bound was stopped early; more time may raise it"
IGNORES_CAP = "the bound ignores the maximum degree"
STOPPED_BEFORE_MST = "the bound was stopped before even the MST was known"


@dataclass(frozen=True)
class Bound:
    """A lower bound, with what was learnt on the way to it.

    Attributes:
        value: A weight that no tree within the limits is below. If it is that of `tree`, and the
            weights are not whole, it holds to the `TOLERANCE` of `LayeredGraph`.
        note: Why the bound lies below the given tree, if that is known.
        tree: The lightest tree known, which is the given one unless a lighter one was found.
    """

    value: float
    note: str | None = None
    tree: Tree | None = None


def lower_bound(
    instance: Instance,
    limits: Limits,
    incumbent: Tree | None,
    monitor: Monitor,
    settings: ProofSettings,
    ascents_only: bool = False,
) -> Bound:
    """Raise a lower bound until it reaches the optimum, can rise no more, or the monitor stops.

    `incumbent` is the lightest tree known, and without one the bound is the MST's weight. The work
    ends with the dual ascents if `ascents_only` is set, or if time or memory allows no more.
    """
    if incumbent is None:
        if (mst := lightest_forest(instance, limits, monitor)) is None:
            return Bound(0.0, STOPPED_BEFORE_MST)
        return Bound(mst.weight, "this is the MST's weight: a better bound needs a tree")
    search = start_branch_and_bound(instance, limits, incumbent, monitor, settings)
    if isinstance(search, Bound):
        return search
    needed = SECONDS_PER_DUAL * dual_count(instance, limits)
    skips_flows = ascents_only or needed > monitor.remaining or not search.can_branch
    search.run(monitor, skips_flows)
    note = None if search.is_solved else _note(search, monitor, needed, ascents_only)
    if limits.has_caps and skips_flows and not search.is_solved:
        note = f"{IGNORES_CAP}; {note}" if note else IGNORES_CAP
    return Bound(search.lower_bound, note, search.incumbent)


def start_branch_and_bound(
    instance: Instance,
    limits: Limits,
    incumbent: Tree | None,
    monitor: Monitor,
    settings: ProofSettings,
) -> BranchAndBound | Bound:
    """Return a search that is ready to run, with the MST's weight as its first bound.

    Return the final bound instead if the incumbent is as light as the MST, or if time or memory
    allows no search.
    """
    if (mst := lightest_forest(instance, limits, monitor)) is None:
        return Bound(0.0, STOPPED_BEFORE_MST, incumbent)
    if incumbent is not None and mst.weight >= incumbent.weight:
        return Bound(incumbent.weight, None, incumbent)
    budget = MemoryBudget(instance, limits, settings.gigabytes)
    if note := budget.note(for_certificate=settings.log is not None):
        return Bound(mst.weight, note, incumbent)
    try:
        return BranchAndBound(instance, limits, incumbent, monitor, settings, mst.weight)
    except OutOfTime:
        return Bound(mst.weight, STOPPED_EARLY, incumbent)


def _note(
    search: BranchAndBound, monitor: Monitor, seconds_needed: float, ascents_only: bool
) -> str | None:
    """Return why the search has left a gap, or None if it went as far as was asked."""
    if search.can_branch and search.obstacle:
        return search.obstacle
    if monitor.stopped or search.has_work_left:
        return STOPPED_EARLY
    if ascents_only:
        return None
    if search.can_branch and seconds_needed > monitor.elapsed + monitor.remaining:
        return f"a time limit of over {seconds_needed:.0f} s would let the bound go further"
    return search.obstacle
