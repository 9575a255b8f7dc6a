"""The algorithm `exact`: simulated annealing for a first tree, and then branch and bound.

The branch and bound, which is that of `bdmst.bounds`, proves the tree optimal or finds one that is.
"""

from dataclasses import replace
from math import inf

from bdmst._monitor import Monitor
from bdmst.algorithms import anneal
from bdmst.algorithms.base import Algorithm, NoParameters, Outcome, Task
from bdmst.algorithms.polishing import polish
from bdmst.bounds import Bound, start_branch_and_bound
from bdmst.bounds.branch_and_bound.search import BranchAndBound
from bdmst.bounds.memory import MemoryBudget
from bdmst.bounds.settings import ProofSettings

# These shares of the time left go to the first tree, a first try at the proof, and more annealing.
FIRST_TREE_SHARE, FIRST_PROOF_SHARE, ANNEALING_SHARE = 0.5, 0.25, 0.8
# Annealing cannot gain more than the gap, so below this relative gap the proof keeps all the time.
# Once the proof polishes trees of its own, it finds better ones than annealing unless it lags far.
LEAST_GAP_FOR_ANNEALING, LEAST_GAP_WHILE_POLISHING = 0.001, 0.015


def solve_exactly(task: Task, _: NoParameters) -> Outcome:
    """Return the lightest tree found and a lower bound, which meet if time and memory allow.

    With a time limit, most of the time goes to `anneal` unless the proof is nearly done.
    """
    instance, limits, monitor = task.instance, task.limits, task.monitor
    # If not even a dual ascent fits in memory, annealing may as well have all the time.
    anneals_only = not MemoryBudget(instance, limits, task.memory_limit).ascents_that_fit
    stage = _share_of(monitor, 1 if anneals_only else FIRST_TREE_SHARE)
    first = anneal.anneal(replace(task, monitor=stage), anneal.Parameters(), anneals_only)
    # An enumeration of stars leaves no certificate.
    if first.stop_reason == "optimal" and task.proof_log is None:
        return first
    tree = None if first.edges is None else limits.verified(instance, first.edges)
    monitor.note(first.evaluations, tree.weight if tree else inf)
    settings = ProofSettings(task.threads, task.memory_limit, task.proof_log, polish)
    search = start_branch_and_bound(instance, limits, tree, monitor, settings)
    if isinstance(search, Bound):
        moves, bound, note, had_room = 0, search.value, search.note, False
    else:
        moves = _prove_and_anneal(search, task)
        tree, bound, note = search.incumbent, search.lower_bound, search.obstacle
        had_room = search.can_branch and not search.has_run_out_of_memory
    if bound >= (tree.weight if tree else inf):
        reason = "optimal"
    else:
        reason = monitor.stop_reason("solver_failure" if had_room else "memory_limit")
    edges = tree.edges if tree else None
    return Outcome(edges, first.evaluations + moves, reason, bound, bound_note=note)


def _prove_and_anneal(search: BranchAndBound, task: Task) -> int:
    """Run the search, with a pause for annealing if it lags, and return the annealer's moves."""
    monitor, moves = task.monitor, 0
    search.run(_share_of(monitor, FIRST_PROOF_SHARE))
    is_polishing = search.has_rounded and search.has_work_left
    least_gap = LEAST_GAP_WHILE_POLISHING if is_polishing else LEAST_GAP_FOR_ANNEALING
    if (
        monitor.remaining < inf
        and not monitor.stopped
        and search.lower_bound < (1 - least_gap) * search.upper_bound
    ):
        stage = _share_of(monitor, ANNEALING_SHARE if search.has_work_left else 1)
        found = anneal.anneal(
            replace(task, monitor=stage, start=search.incumbent), anneal.Parameters()
        )
        moves = found.evaluations
        if found.edges is not None:
            search.update_incumbent(task.limits.verified(task.instance, found.edges))
            monitor.note(monitor.evaluations + moves, search.upper_bound)
    search.run(monitor)
    return moves


def _share_of(monitor: Monitor, share: float) -> Monitor:
    return monitor.within(share * monitor.remaining)


EXACT = Algorithm(
    solve_exactly,
    NoParameters,
    version=7,
    takes_sparse_graphs=True,
    takes_start=True,
    takes_roots_and_caps=True,
    uses_threads=True,
)
