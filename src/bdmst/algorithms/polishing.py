"""Polish the depths that branch and bound has rounded from its relaxation, by annealing.

The relaxation finds the centre and upper levels, which annealing can hardly move, and annealing
mends the lower levels, where rounding goes wrong. Every caller of `bdmst.bounds` hands it `polish`.
"""

import numpy as np

from bdmst._monitor import Monitor
from bdmst.algorithms.anneal import tuning
from bdmst.algorithms.anneal._annealer import Annealer
from bdmst.algorithms.anneal.initial_levels import fitted_to_cap
from bdmst.algorithms.anneal.reannealing import Worker
from bdmst.algorithms.anneal.renumbering import renumbering
from bdmst.algorithms.level_encoding.levels import LevelConstraints, Start, edges_with_centre
from bdmst.algorithms.level_encoding.neighbour_lists import cached_neighbour_lists
from bdmst.problem.arrays import Ints
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.mst import minimum_spanning_tree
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

    Return None if the result needs an edge that a sparse graph lacks, as it may under a cap.
    """
    # `anneal` has the same numbering, so the two share their neighbour lists.
    n, numbering = instance.n, renumbering(instance)
    renumbered, own_limits = numbering.instance, numbering.limits(limits)
    lists = cached_neighbour_lists(renumbered, tuning.list_length(n))
    annealer = Annealer(renumbered.table, lists, LevelConstraints.of(n, own_limits))
    mst_cost = minimum_spanning_tree(instance, limits.roots).weight * lists.cost_per_weight
    worker = Worker(annealer, renumbered, mst_cost, monitor)
    levels = fitted_to_cap(numbering.reordered(depths), own_limits, np.random.default_rng(seed))
    found = worker.quench(Start.of_levels(levels), seed)
    found = worker.improve(found, [], 1 + n // NODES_PER_CYCLE, seed)
    if incumbent is not None:
        start = Start.of_tree(n, numbering.renumbered(incumbent.edges), own_limits)
        found = worker.recombine(worker.load(start), found, seed)
    edges = numbering.restored(edges_with_centre(found.parents, own_limits))
    return (
        None if np.isinf(instance.edge_weights(edges)).any() else limits.verified(instance, edges)
    )
