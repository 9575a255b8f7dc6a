"""The default solver: simulated annealing on the level encoding, with optimal recombination.

A cycle reheats a tree, cools it again, and recombines the result with the original by a minimum
cut, so that only the gains are kept. Successive halving shares the cycles among many trees. Large
point sets are instead decomposed into regions, which are annealed in parallel. docs/solver.md
explains the method; the encoding and its moves are in `bdmst.algorithms.level_encoding`.

    _annealer                simulated annealing with geometric cooling
    _optimal_recombination   the best offspring of two trees, as a maximum-weight closure
    _max_weight_closure      that closure, by a minimum cut
    reannealing              the cycle of reheating, cooling and recombination
    successive_halving       the search for matrices, sparse graphs and up to 5,000 points
    initial_levels           its starting trees, helped by `centres`, `gateways` and
                             `breadth_first_tree`
    region_search            the search for more points, from the coarse structure to the fine
    region_decomposition     its split of a tree into independent subproblems
    first_tree               its starting tree, from `initial_tree`, `divisive_tree` or a
                             breadth-first search
    level_sizes              the number of nodes that a starting tree puts on each level
    forbidden_edges          the sparse graph behind a matrix that forbids edges by huge weights
    optimal_stars            exact enumeration for trees of height 1
    search_space             a numbering that keeps memory access local, and the penalties
    tuning                   the tuned constants
"""

from dataclasses import dataclass, replace
from math import fsum, inf

import numpy as np

from bdmst.algorithms.anneal import tuning
from bdmst.algorithms.anneal._annealer import Annealer
from bdmst.algorithms.anneal.first_tree import first_parents
from bdmst.algorithms.anneal.forbidden_edges import allowed_edges
from bdmst.algorithms.anneal.initial_levels import starting_trees
from bdmst.algorithms.anneal.optimal_stars import can_enumerate_stars, optimal_stars
from bdmst.algorithms.anneal.reannealing import Worker
from bdmst.algorithms.anneal.region_search import RegionSearch
from bdmst.algorithms.anneal.search_space import SearchSpace
from bdmst.algorithms.anneal.successive_halving import SuccessiveHalving
from bdmst.algorithms.base import Algorithm, Outcome, Task
from bdmst.algorithms.level_encoding.levels import Start
from bdmst.algorithms.level_encoding.neighbour_lists import NeighbourLists, cached_neighbour_lists
from bdmst.arguments import positive_number
from bdmst.problem.arrays import Edges, Ints
from bdmst.problem.mst import lightest_forest
from bdmst.problem.neighbours import OutOfTime
from bdmst.problem.tree import Tree

# For points, the MST and the neighbour lists are given up after these shares of the time left.
MST_SHARE, LISTS_SHARE = 0.2, 0.7
# If a forbidden edge might pay after all, the search without them gets this share of the time.
ALLOWED_EDGES_SHARE = 0.8
# This much is kept back from a time limit, to gather and verify the tree.
FINISHING_SECONDS_PER_NODE = 1e-6


@dataclass(frozen=True)
class Parameters:
    """The parameters of `anneal`."""

    effort: float = 1.0
    """A factor on the fixed amount of work that is done when there is no time limit."""

    def __post_init__(self) -> None:
        positive_number("effort", self.effort)


def anneal(task: Task, parameters: Parameters, fills_time: bool = True) -> Outcome:
    """Search for a light tree within the task's limits, which is no heavier than its start.

    The minimum spanning tree (MST) is returned if it meets the limits, and trees of height 1
    without a degree cap are enumerated. Otherwise the search uses the whole time limit, or does a
    fixed amount of work if there is none. If `fills_time` is false, it always does the fixed
    amount, which a time limit only cuts short.
    """
    instance, limits, monitor = task.instance, task.limits, task.monitor
    monitor.keep_back(FINISHING_SECONDS_PER_NODE * instance.n)
    mst = lightest_forest(instance, limits, monitor.within(MST_SHARE * monitor.remaining))
    if mst is not None and not limits.fault(instance, mst):
        return Outcome(mst.edges, 0, "optimal")
    edges: Edges | None
    if can_enumerate_stars(instance, limits):
        edges, evaluations, is_proven = optimal_stars(instance, limits, monitor)
    else:
        effort = inf if fills_time and monitor.remaining < inf else parameters.effort
        (edges, evaluations), is_proven = _search_allowed_first(task, mst, effort), False
    weight = inf if edges is None else fsum(instance.edge_weights(edges).tolist())
    # The search compares in single precision, so the given tree may be slightly lighter.
    if task.start is not None and task.start.weight < weight:
        edges, weight = task.start.edges, task.start.weight
    if is_proven or (mst is not None and weight <= mst.weight):
        return Outcome(edges, evaluations, "optimal")
    return Outcome(edges, evaluations, monitor.stop_reason("completed"))


def _search_allowed_first(task: Task, mst: Tree | None, effort: float) -> tuple[Edges | None, int]:
    """Search without the edges that a huge weight forbids, and with them only if they may pay."""
    instance, limits, monitor = task.instance, task.limits, task.monitor
    if mst is None or (allowed := allowed_edges(instance, limits)) is None:
        return _search(task, mst, effort)
    graph, start = allowed.instance, task.start
    assert graph.graph is not None
    heaviest = graph.graph.weights.max()
    least_with_forbidden = mst.weight - heaviest + allowed.lightest_forbidden
    is_sure = limits.is_uniform and not limits.has_caps
    is_sure &= instance.n * heaviest <= least_with_forbidden
    stage = monitor if is_sure else monitor.within(ALLOWED_EDGES_SHARE * monitor.remaining)
    usable = start if start and np.isfinite(graph.edge_weights(start.edges)).all() else None
    edges, moves = _search(replace(task, instance=graph, monitor=stage, start=usable), mst, effort)
    if edges is not None:
        monitor.note(moves, weight := fsum(graph.edge_weights(edges).tolist()))
        if weight <= least_with_forbidden:
            return edges, moves
        if start is None or weight < start.weight:
            start = limits.verified(instance, edges)
    edges, more = _search(replace(task, start=start), mst, effort)
    return edges, moves + more


def _search(task: Task, mst: Tree | None, effort: float) -> tuple[Edges | None, int]:
    """Return the edges of the best tree found, if any, and the number of moves tried."""
    space = SearchSpace(task.instance, task.limits)
    given = None if task.start is None else space.start_of(task.start)
    own_task = replace(task, instance=space.instance, limits=space.limits)
    cycles = effort * tuning.default_cycles(task.instance.n)
    is_large = task.instance.points is not None and task.instance.n > tuning.MOST_POINTS_FOR_HALVING

    def first() -> Ints | None:
        return first_parents(space, task) if given is None else given.parents

    parents = first() if is_large else None
    if parents is None and mst is not None and (lists := _lists_in_time(own_task)) is not None:
        parents, moves = _search_by_halving(own_task, space, given, mst, lists, cycles)
        return space.edges_of(parents), moves
    if not is_large:
        parents = first()
    if parents is None:
        return None, 0
    parents, moves = _search_by_regions(own_task, parents, cycles)
    return space.edges_of(parents), moves


def _lists_in_time(task: Task) -> NeighbourLists | None:
    """Return the neighbour lists, or None if those of points take too long."""
    instance, monitor, length = task.instance, task.monitor, tuning.list_length(task.instance.n)
    if instance.points is None:
        return cached_neighbour_lists(instance, length)
    try:
        return cached_neighbour_lists(
            instance, length, monitor.within(LISTS_SHARE * monitor.remaining)
        )
    except OutOfTime:
        return None


def _search_by_regions(task: Task, parents: Ints, cycles: float) -> tuple[Ints, int]:
    search = RegionSearch(task.instance, task.limits, parents, task.seed, task.monitor)
    search.run(cycles, task.threads)
    return search.parents, search.moves


def _search_by_halving(
    task: Task,
    space: SearchSpace,
    given: Start | None,
    mst: Tree,
    lists: NeighbourLists,
    cycles: float,
) -> tuple[Ints, int]:
    instance, monitor = task.instance, task.monitor
    constraints = space.constraints()
    mst_cost, random = mst.weight * lists.cost_per_weight, np.random.default_rng(task.seed)
    workers = [
        Worker(Annealer(instance.table, lists, constraints), instance, mst_cost, monitor)
        for _ in range(task.threads)
    ]
    halving = SuccessiveHalving(
        workers, cycles, mst_cost, lists.cost_per_weight, random, monitor, constraints.orphan_weight
    )
    best = halving.run(starting_trees(space, mst, random, monitor), given)
    return best.parents, halving.moves


ANNEAL = Algorithm(
    anneal,
    Parameters,
    version=5,
    takes_sparse_graphs=True,
    takes_start=True,
    takes_roots_and_caps=True,
    uses_threads=True,
)
