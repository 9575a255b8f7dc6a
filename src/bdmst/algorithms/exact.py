"""Start from the annealer's tree, then prove it optimal or find the tree that is."""

from dataclasses import replace

from bdmst.algorithms import anneal
from bdmst.algorithms.base import Algorithm, NoParameters, Outcome, Task
from bdmst.bounds import memory_note
from bdmst.bounds.proof import prove
from bdmst.problem.mst import minimum_spanning_tree
from bdmst.problem.tree import measure_tree

# The share of a time limit that the first tree may take.
ANNEALING_SHARE = 0.5


def solve_exactly(task: Task, _: NoParameters) -> Outcome:
    instance, monitor = task.instance, task.monitor
    stage = monitor.within(ANNEALING_SHARE * monitor.remaining)
    first = anneal.anneal(replace(task, monitor=stage), anneal.Parameters(), fills_time=False)
    assert first.edges is not None
    if first.stop_reason == "optimal":
        return first
    if memory_note(instance.n, task.k, for_proof=True):
        floor = minimum_spanning_tree(instance).weight
        return replace(first, stop_reason=monitor.stop_reason("memory_limit"), lower_bound=floor)
    start = measure_tree(instance, first.edges)
    monitor.note(first.evaluations, start.weight)
    best, bound = prove(instance, task.k, start, monitor)
    reason = "optimal" if bound >= best.weight else monitor.stop_reason("solver_failure")
    return Outcome(best.edges, first.evaluations, reason, bound)


EXACT = Algorithm(
    solve_exactly,
    NoParameters,
    version=1,
    takes_sparse_graphs=True,
    takes_start=True,
    uses_threads=True,
)
