"""Start from the annealer's tree, then prove it optimal or find the tree that is."""

from contextlib import suppress
from dataclasses import replace
from math import inf

from bdmst._monitor import Monitor
from bdmst.algorithms import anneal
from bdmst.algorithms.base import Algorithm, NoParameters, Outcome, Task
from bdmst.bounds import memory
from bdmst.bounds.branch_and_bound.search import BranchAndBound
from bdmst.problem.mst import mst_in_time
from bdmst.problem.neighbours import OutOfTime

# Of the time that is left: for the first tree, a first try at the proof, and a longer search.
FIRST_TREE_SHARE, FIRST_PROOF_SHARE, SEARCH_SHARE = 0.5, 0.25, 0.8
# No search can gain more than the gap, so below this share the proof keeps all the time.
GAP_OF_NOISE = 0.001


def solve_exactly(task: Task, _: NoParameters) -> Outcome:
    """With a time limit, most of it goes to `anneal` unless the proof is nearly done."""
    instance, limits, monitor = task.instance, task.limits, task.monitor
    is_bounded = memory.ascents_that_fit(instance, limits) > 0
    stage = _share_of(monitor, FIRST_TREE_SHARE if is_bounded else 1)
    first = anneal.anneal(replace(task, monitor=stage), anneal.Parameters(), not is_bounded)
    if first.stop_reason == "optimal":
        return first
    best = None if first.edges is None else limits.verified(instance, first.edges)
    monitor.note(first.evaluations, best.weight if best else inf)
    evaluations, bound = first.evaluations, 0.0
    if is_bounded:
        with suppress(OutOfTime):
            proof = BranchAndBound(instance, limits, best, task.threads, monitor)
            evaluations += _prove_and_search(proof, task)
            best, bound = proof.graph.incumbent, proof.bound
    ceiling, mst = best.weight if best else inf, mst_in_time(instance, limits.roots, monitor)
    bound = max(bound, min(mst.weight, ceiling) if mst else 0)
    fits = memory.subproblems_that_fit(instance, limits) > 0
    natural = "solver_failure" if fits else "memory_limit"
    reason = "optimal" if bound >= ceiling else monitor.stop_reason(natural)
    return Outcome(best.edges if best else None, evaluations, reason, bound)


def _prove_and_search(proof: BranchAndBound, task: Task) -> int:
    """Returns the moves of the search."""
    monitor, moves = task.monitor, 0
    _advance(proof, task, _share_of(monitor, FIRST_PROOF_SHARE))
    ceiling = proof.graph.weight_of(inf)
    if (
        monitor.remaining < inf
        and not monitor.stopped
        and proof.bound < (1 - GAP_OF_NOISE) * ceiling
    ):
        stage = _share_of(monitor, SEARCH_SHARE if proof.can_go_on else 1)
        found = anneal.anneal(
            replace(task, monitor=stage, start=proof.graph.incumbent), anneal.Parameters()
        )
        moves = found.evaluations
        if found.edges is not None:
            proof.graph.update_incumbent(task.limits.verified(task.instance, found.edges))
            monitor.note(monitor.evaluations + moves, proof.graph.weight_of(inf))
    _advance(proof, task, monitor)
    return moves


def _advance(proof: BranchAndBound, task: Task, monitor: Monitor) -> None:
    proof.ascend(monitor, then_close=memory.subproblems_that_fit(task.instance, task.limits) > 0)
    proof.close(monitor)


def _share_of(monitor: Monitor, share: float) -> Monitor:
    return monitor.within(share * monitor.remaining)


EXACT = Algorithm(
    solve_exactly,
    NoParameters,
    version=3,
    takes_sparse_graphs=True,
    takes_start=True,
    takes_roots_and_caps=True,
    uses_threads=True,
)
