"""The default solver. docs/solver.md describes how it works."""

from dataclasses import dataclass, replace
from math import fsum, inf

import numpy as np

from bdmst.algorithms.anneal import tuning
from bdmst.algorithms.anneal._annealer import Annealer
from bdmst.algorithms.anneal.initial_levels import starting_trees
from bdmst.algorithms.anneal.initial_tree import initial_parents
from bdmst.algorithms.anneal.optimal_stars import optimal_stars
from bdmst.algorithms.anneal.reannealing import Worker
from bdmst.algorithms.anneal.region_search import RegionSearch
from bdmst.algorithms.anneal.renumbering import renumbering
from bdmst.algorithms.anneal.successive_halving import SuccessiveHalving
from bdmst.algorithms.base import Algorithm, Outcome, Task
from bdmst.algorithms.level_encoding.levels import LevelConstraints, Start, edges_with_centre
from bdmst.algorithms.level_encoding.neighbour_lists import NeighbourLists, neighbour_lists
from bdmst.arguments import positive_number
from bdmst.problem.arrays import Edges, Ints
from bdmst.problem.instance import once_per_instance
from bdmst.problem.mst import mst_in_time
from bdmst.problem.neighbours import OutOfTime
from bdmst.problem.tree import Tree

# Of a time limit. The MST and the neighbour lists of very many points are given up after that.
MST_SHARE, LISTS_SHARE = 0.2, 0.7
# Kept back from a time limit, to gather and verify the tree.
FINISHING_SECONDS_PER_NODE = 1e-6


@dataclass(frozen=True)
class Parameters:
    effort: float = 1.0
    """Multiplies the fixed amount of work done when there is no time limit."""

    def __post_init__(self) -> None:
        positive_number("effort", self.effort)


def anneal(task: Task, parameters: Parameters, fills_time: bool = True) -> Outcome:
    """Unless it `fills_time`, a time limit only cuts the fixed effort short."""
    instance, limits, monitor = task.instance, task.limits, task.monitor
    monitor.keep_back(FINISHING_SECONDS_PER_NODE * instance.n)
    mst = mst_in_time(instance, limits.roots, monitor.within(MST_SHARE * monitor.remaining))
    if mst is not None and not limits.fault(instance, mst):
        return Outcome(mst.edges, 0, "optimal")
    if limits.height == 1 and limits.max_degree is None:
        edges, evaluations, is_proven = optimal_stars(instance, limits, monitor)
    else:
        effort = inf if fills_time and monitor.remaining < inf else parameters.effort
        (edges, evaluations), is_proven = _search(task, mst, effort), False
    weight = fsum(instance.edge_weights(edges).tolist())
    # The search compares in single precision, so it could lose a hair to the given tree.
    if task.start is not None and task.start.weight < weight:
        edges, weight = task.start.edges, task.start.weight
    if is_proven or (mst is not None and weight <= mst.weight):
        return Outcome(edges, evaluations, "optimal")
    return Outcome(edges if weight < inf else None, evaluations, monitor.stop_reason("completed"))


def _search(task: Task, mst: Tree | None, effort: float) -> tuple[Edges, int]:
    """Under a cap, the edges may include some that a sparse graph lacks."""
    numbering, n = renumbering(task.instance), task.instance.n
    limits, given = numbering.limits(task.limits), None
    if task.start is not None:
        given = Start.of_tree(n, numbering.renumbered(task.start.edges), limits)
    if mst is not None:
        mst = replace(mst, edges=numbering.renumbered(mst.edges))
    renumbered = replace(task, instance=numbering.instance, limits=limits)
    cycles = effort * tuning.default_cycles(n)
    if mst is None or (lists := _lists_for_halving(renumbered)) is None:
        parents, moves = _search_by_regions(renumbered, given, cycles)
    else:
        parents, moves = _search_by_halving(renumbered, given, mst, lists, cycles)
    return numbering.restored(edges_with_centre(parents, limits)), moves


def _lists_for_halving(task: Task) -> NeighbourLists | None:
    """None for points that are too many, or whose neighbours take too long to find."""
    instance, monitor, length = task.instance, task.monitor, tuning.list_length(task.instance.n)
    if instance.points is None:
        return _lists(instance, length)
    if instance.n > tuning.MOST_POINTS_FOR_HALVING:
        return None
    try:
        return _lists(instance, length, monitor.within(LISTS_SHARE * monitor.remaining))
    except OutOfTime:
        return None


def _search_by_regions(task: Task, given: Start | None, cycles: float) -> tuple[Ints, int]:
    parents = initial_parents(task.instance, task.limits) if given is None else given.parents
    search = RegionSearch(task.instance, task.limits, parents, task.seed, task.monitor)
    search.run(cycles, task.threads)
    return search.parents, search.moves


def _search_by_halving(
    task: Task, given: Start | None, mst: Tree, lists: NeighbourLists, cycles: float
) -> tuple[Ints, int]:
    instance, limits, monitor = task.instance, task.limits, task.monitor
    constraints = LevelConstraints.of(instance.n, limits)
    mst_cost, random = mst.weight * lists.cost_per_weight, np.random.default_rng(task.seed)
    workers = [
        Worker(Annealer(instance.table, lists, constraints), instance, mst_cost, monitor)
        for _ in range(task.threads)
    ]
    halving = SuccessiveHalving(workers, cycles, mst_cost, lists.cost_per_weight, random, monitor)
    best = halving.run(starting_trees(instance, limits, mst, random, monitor), given)
    return best.parents, halving.moves


_lists = once_per_instance(neighbour_lists)

ANNEAL = Algorithm(
    anneal,
    Parameters,
    version=3,
    takes_sparse_graphs=True,
    takes_start=True,
    takes_roots_and_caps=True,
    uses_threads=True,
)
