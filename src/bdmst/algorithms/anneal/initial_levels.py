"""Starting trees for successive halving.

Points start from random levels. A weight matrix mostly starts from levels grown greedily around a
promising centre, and a sparse graph from a breadth-first tree. Points within a range take turns
between the first and the last. Where the bound is loose, points and matrices first try the
compressed levels of the minimum spanning tree (MST).
"""

from collections.abc import Iterator
from itertools import count, repeat

import numpy as np

from bdmst._monitor import Monitor
from bdmst.algorithms.anneal.breadth_first_tree import breadth_first_tree
from bdmst.algorithms.anneal.centres import promising_centres
from bdmst.algorithms.anneal.gateways import spread_gateways
from bdmst.algorithms.anneal.level_sizes import fitted_to_limits
from bdmst.algorithms.anneal.search_space import SearchSpace
from bdmst.algorithms.level_encoding.levels import Start
from bdmst.problem._traversal import depths_and_heights
from bdmst.problem.arrays import Floats, Ints
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.links import is_sparse
from bdmst.problem.tree import Tree

# Good trees have about n * (level / height) ** 4 nodes on or above each level.
LEVEL_SIZE_EXPONENT = 4
RANDOM_STARTS_SHARE = 0.3
CENTRES_TRIED_IN_ORDER = 4


def starting_trees(
    space: SearchSpace, mst: Tree, random: np.random.Generator, monitor: Monitor
) -> Iterator[Start]:
    """Yield starting trees without end. `mst` has the numbers of the given instance."""
    instance, limits = space.instance, space.limits
    centres = centres_to_try(space, random, monitor)
    others = _levels(instance, limits, space.renumbered(mst), centres, random)
    for turn in count():
        # The first start is sure to keep to the links, even where only a few are forbidden.
        if is_sparse(space.links) or (instance.lacks_edges and not turn):
            yield breadth_first_tree(space.links, next(centres), limits, random)
        if instance.graph is None:
            yield Start.of_levels(fitted_to_limits(next(others), limits, random))


def _levels(
    instance: Instance,
    limits: Limits,
    mst: Tree,
    centres: Iterator[Ints],
    random: np.random.Generator,
) -> Iterator[Ints]:
    may_be_roots = limits.by_node(instance.n).may_be_centre[list(mst.roots)].all()
    if 2 * limits.height >= mst.depth and may_be_roots:
        yield _compressed_mst_levels(instance.n, mst, limits)
    while True:
        if instance.matrix is not None:
            yield _layered_levels(instance.matrix, next(centres), limits.height, random)
        if instance.matrix is None or random.random() < RANDOM_STARTS_SHARE:
            is_given = limits.k is None or (not limits.is_uniform and random.random() < 0.5)
            centre = next(centres) if is_given else None
            yield _random_levels(instance.n, centre, limits, random)


def centres_to_try(
    space: SearchSpace, random: np.random.Generator, monitor: Monitor
) -> Iterator[Ints]:
    """Yield the nodes of depth 0 without end.

    Under a bound k, the best few centres come in order. Then come random ones, of which the better
    are more likely.
    """
    instance, limits = space.links, space.limits
    while limits.chooses_roots:
        yield spread_gateways(instance, limits, random, monitor)
    if limits.k is None:
        yield from repeat(np.array(limits.roots, np.int32))
    else:
        centres = promising_centres(instance, limits, monitor)
        for rank in count():
            is_early = rank < CENTRES_TRIED_IN_ORDER
            index = rank if is_early else int(len(centres) * random.random() ** 3)
            yield centres[index % len(centres)]


def _random_levels(
    n: int, centre: Ints | None, limits: Limits, random: np.random.Generator
) -> Ints:
    ranks = random.permutation(n)
    levels = (1 + limits.height * (ranks / n) ** (1 / LEVEL_SIZE_EXPONENT)).astype(np.int32)
    levels[ranks < limits.free_centres if centre is None else centre] = 0
    return levels


def _layered_levels(matrix: Floats, centre: Ints, height: int, random: np.random.Generator) -> Ints:
    """Return levels of growing size, each of the nodes that are nearest to those above it."""
    n, steepness = len(matrix), random.uniform(0.6, 1)
    levels, nearness = np.full(n, height, dtype=np.int32), matrix[centre].min(axis=0)
    levels[centre] = 0
    for level in range(1, height):
        outside = np.flatnonzero(levels == height)
        wanted = round(n ** ((level / height) ** steepness)) - (n - len(outside))
        taken = outside[np.argsort(nearness[outside], kind="stable")[: max(0, wanted)]]
        levels[taken] = level
        nearness = np.minimum(nearness, matrix[taken].min(axis=0, initial=np.inf))
    return levels


def _compressed_mst_levels(n: int, mst: Tree, limits: Limits) -> Ints:
    """Return the levels of the MST, compressed to the height limit.

    The part near the centre is compressed most, since it has the fewest edges.
    """
    depths, heights = depths_and_heights(Start.of_tree(n, mst.edges, limits, mst.roots).parents)
    height, tallest = limits.height, max(1, heights.max())
    compressed = np.minimum(heights, height * (heights / tallest) ** min(1, height / tallest))
    return np.where(depths == 0, 0, np.maximum(1, height - np.round(compressed))).astype(np.int32)
