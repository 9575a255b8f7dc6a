"""The default solver. docs/solver.md describes how it works."""

from dataclasses import dataclass, replace
from math import inf

import numpy as np

from bdmst.algorithms.anneal import tuning
from bdmst.algorithms.anneal._annealer import Annealer
from bdmst.algorithms.anneal.lists import neighbour_lists
from bdmst.algorithms.anneal.race import Race
from bdmst.algorithms.anneal.renumbering import Renumbering
from bdmst.algorithms.anneal.shallow import best_shallow_tree
from bdmst.algorithms.anneal.starts import depths_below_centre, starting_levels
from bdmst.algorithms.anneal.worker import Worker
from bdmst.algorithms.base import Algorithm, Outcome, Task
from bdmst.errors import positive_number
from bdmst.problem.arrays import Edges
from bdmst.problem.mst import minimum_spanning_tree
from bdmst.problem.tree import Tree, edges_of_parents, measure_tree


@dataclass(frozen=True)
class Parameters:
    effort: float = 1.0
    """Multiplies the fixed amount of work done when there is no time limit."""

    def __post_init__(self) -> None:
        positive_number("effort", self.effort)


def anneal(task: Task, parameters: Parameters, fills_time: bool = True) -> Outcome:
    """Unless it `fills_time`, a time limit only cuts the fixed effort short."""
    mst = minimum_spanning_tree(task.instance)
    if mst.diameter <= task.k:
        return Outcome(mst.edges, 0, "optimal")
    if task.k <= 3:
        edges, evaluations, is_proven = best_shallow_tree(task.instance, task.k, mst, task.monitor)
    else:
        effort = inf if fills_time and task.monitor.remaining < inf else parameters.effort
        (edges, evaluations), is_proven = _race(task, mst, effort), False
    # The search compares in single precision, so it could lose a hair to the given tree.
    trees = [measure_tree(task.instance, edges), *([task.start] if task.start else [])]
    best = min(trees, key=lambda tree: tree.weight)
    if is_proven or best.weight <= mst.weight:
        return Outcome(best.edges, evaluations, "optimal")
    return Outcome(best.edges, evaluations, task.monitor.stop_reason("completed"))


def _race(task: Task, mst: Tree, effort: float) -> tuple[Edges, int]:
    numbering = Renumbering(task.instance, mst.edges)
    instance, n, k = numbering.instance, task.instance.n, task.k
    lists = neighbour_lists(instance, typical_weight=mst.weight / (n - 1))
    mst_cost, random = mst.weight * lists.cost_per_weight, np.random.default_rng(task.seed)
    workers = [
        Worker(Annealer(instance.table, lists, k), mst_cost, instance.matrix is None, task.monitor)
        for _ in range(task.threads)
    ]
    cycles = effort * tuning.default_cycles(n)
    renumbered_mst = replace(mst, edges=numbering.renumbered(mst.edges))
    starts = starting_levels(instance, k, renumbered_mst, random, task.monitor)
    race = Race(workers, cycles, mst_cost, lists.cost_per_weight, random, task.monitor)
    given = None
    if task.start is not None:
        given = depths_below_centre(n, numbering.renumbered(task.start.edges), k)
    best = race.run(starts, given)
    return numbering.restored(edges_of_parents(workers[0].parents(best))), race.moves


ANNEAL = Algorithm(
    anneal, Parameters, version=1, takes_sparse_graphs=True, takes_start=True, uses_threads=True
)
