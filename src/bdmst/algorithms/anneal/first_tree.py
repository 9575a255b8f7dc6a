"""The first tree of a large point set, which the search by regions needs before it can begin.

Three constructions are tried in turn. The first is the quickest, but knows nothing of missing
links. The last takes the fewest hops, but under caps its tree is far the heaviest.
"""

from dataclasses import replace
from itertools import chain, islice

import numpy as np

from bdmst._monitor import Monitor
from bdmst.algorithms.anneal.breadth_first_tree import short_breadth_first_tree
from bdmst.algorithms.anneal.divisive_tree import divisive_parents
from bdmst.algorithms.anneal.initial_levels import centres_to_try
from bdmst.algorithms.anneal.initial_tree import initial_parents, middle_of
from bdmst.algorithms.anneal.search_space import SearchSpace
from bdmst.algorithms.base import Task
from bdmst.problem.arrays import Ints

# If the first centre, or set of gateways, gives no tree, so many others are tried.
OTHER_CENTRES = 2


def first_parents(space: SearchSpace, task: Task) -> Ints | None:
    """Return the parents in a tree of the space, or None if the rules make that too hard."""
    instance, limits, monitor = space.instance, space.limits, task.monitor
    centres = centres_to_try(space, np.random.default_rng(task.seed), monitor)
    first = next(centres) if limits.chooses_roots else _linked_middle(space)
    parents = initial_parents(instance, limits, first)
    if parents is not None and (not instance.lacks_edges or space.edges_of(parents) is not None):
        return parents
    for centre in chain([first], islice(centres, OTHER_CENTRES if limits.free_centres else 0)):
        parents = _from_centre(space, centre, monitor)
        if parents is not None or monitor.stopped:
            break
    return parents


def _linked_middle(space: SearchSpace) -> Ints:
    """Return the roots or a centre. If a central edge is missing, a short one takes its place."""
    centre = middle_of(space.instance, space.limits)
    if space.limits.has_central_edge and np.isinf(space.links.edge_weights(centre[None])).any():
        [hub] = middle_of(space.instance, replace(space.limits, k=2 * space.limits.height))
        weights = space.links.table.rows(hub, hub + 1)[0]
        weights[hub] = np.inf
        return np.array([hub, weights.argmin()], np.int32)
    return centre


def _from_centre(space: SearchSpace, centre: Ints, monitor: Monitor) -> Ints | None:
    links, limits = space.links, space.limits
    parents = divisive_parents(links, centre, limits, monitor) if limits.has_caps else None
    return short_breadth_first_tree(links, centre, limits, monitor) if parents is None else parents
