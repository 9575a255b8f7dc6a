"""Iterative refinement (IR): exchange edges of the minimum spanning tree until it meets k."""

from bdmst.algorithms.base import Algorithm, NoParameters, Outcome, Task
from bdmst.algorithms.rivals._refinement import Refinement
from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.mst import minimum_spanning_tree


def refine(task: Task, _: NoParameters) -> Outcome:
    """Refine the minimum spanning tree. The outcome has no edges if the diameter stays above k."""
    instance = task.instance
    parents, _depths = breadth_first_search(instance.n, minimum_spanning_tree(instance).edges, 0)
    edges, exchanges = Refinement(instance.table, parents, 0).run(task.k, task.monitor)
    if edges is not None:
        task.monitor.note(1 + exchanges, float(instance.edge_weights(edges).sum()))
    return Outcome(edges, 1 + exchanges, task.monitor.stop_reason("completed"))


IR = Algorithm(refine, NoParameters, version=2, max_nodes=10_000)
