"""Start from the annealer's tree, then prove it optimal or find the tree that is."""

from dataclasses import replace
from math import inf

from bdmst.algorithms import anneal
from bdmst.algorithms.base import Algorithm, NoParameters, Outcome, Task
from bdmst.bounds import memory_note
from bdmst.bounds.proof import prove
from bdmst.problem.mst import mst_in_time

# The share of a time limit that the first tree may take.
ANNEALING_SHARE = 0.5


def solve_exactly(task: Task, _: NoParameters) -> Outcome:
    instance, limits, monitor = task.instance, task.limits, task.monitor
    is_too_large = memory_note(instance.n, limits, for_proof=True)
    stage = monitor.within((1 if is_too_large else ANNEALING_SHARE) * monitor.remaining)
    first = anneal.anneal(replace(task, monitor=stage), anneal.Parameters(), fills_time=False)
    if first.stop_reason == "optimal":
        return first
    if is_too_large:
        mst = mst_in_time(instance, limits.roots, stage)
        floor = None if mst is None else mst.weight
        return replace(first, stop_reason=stage.stop_reason("memory_limit"), lower_bound=floor)
    start = None if first.edges is None else limits.verified(instance, first.edges)
    monitor.note(first.evaluations, start.weight if start else inf)
    best, bound = prove(instance, limits, start, monitor)
    is_proven = bound >= (best.weight if best else inf)
    reason = "optimal" if is_proven else monitor.stop_reason("solver_failure")
    return Outcome(best.edges if best else None, first.evaluations, reason, bound)


EXACT = Algorithm(
    solve_exactly,
    NoParameters,
    version=2,
    takes_sparse_graphs=True,
    takes_start=True,
    takes_roots_and_caps=True,
    uses_threads=True,
)
