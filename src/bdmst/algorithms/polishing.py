"""Polish the depths that branch and bound has rounded from its relaxation, by annealing.

The relaxation finds the centre and upper levels, which annealing can hardly move, and annealing
mends the lower levels, where rounding goes wrong. Every caller of `bdmst.bounds` hands it `polish`.
"""

import numpy as np

from bdmst._monitor import Monitor
from bdmst.algorithms.anneal import tuning
from bdmst.algorithms.anneal._annealer import Annealer
from bdmst.algorithms.anneal.level_sizes import fitted_to_limits
from bdmst.algorithms.anneal.reannealing import Worker
from bdmst.algorithms.anneal.search_space import SearchSpace
from bdmst.algorithms.level_encoding.levels import Start
from bdmst.algorithms.level_encoding.neighbour_lists import cached_neighbour_lists
from bdmst.problem.arrays import Ints
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.mst import lightest_forest
from bdmst.problem.tree import Tree

# There is a cycle of reheating for every so many nodes. That takes about a tenth of the time of a
# round of the relaxation, at any size.
NODES_PER_CYCLE = 16


def polish(
    instance: Instance,
    limits: Limits,
    depths: Ints,
    incumbent: Tree | None,
    seed: int,
    monitor: Monitor,
) -> Tree | None:
    """Anneal the tree that has these depths, and recombine it with the incumbent.

    Return None if the result is no tree within the limits, as may happen under a planner's rules.
    """
    # `anneal` has the same numbering, so the two share their neighbour lists.
    n, space = instance.n, SearchSpace(instance, limits)
    lists = cached_neighbour_lists(space.instance, tuning.list_length(n))
    annealer = Annealer(space.instance.table, lists, space.constraints())
    mst = lightest_forest(instance, limits, Monitor())
    assert mst is not None
    worker = Worker(annealer, space.instance, mst.weight * lists.cost_per_weight, monitor)
    levels = fitted_to_limits(space.reordered(depths), space.limits, np.random.default_rng(seed))
    found = worker.quench(Start.of_levels(levels), seed)
    found = worker.improve(found, [], 1 + n // NODES_PER_CYCLE, seed)
    if incumbent is not None:
        found = worker.recombine(worker.load(space.start_of(incumbent)), found, seed)
    edges = space.edges_of(found.parents)
    return None if edges is None else limits.verified(instance, edges)
