"""Starting trees for successive halving.

Points start from random levels. A weight matrix mostly starts from levels grown greedily around a
promising centre, and a sparse graph from a breadth-first tree. Where the bound is loose, points and
matrices first try the compressed levels of the minimum spanning tree (MST).
"""

from collections.abc import Iterator
from itertools import count, repeat

import numpy as np

from bdmst._monitor import Monitor
from bdmst.algorithms.anneal.centres import promising_centres
from bdmst.algorithms.anneal.level_sizes import fitted_counts
from bdmst.algorithms.level_encoding.levels import Start
from bdmst.problem._traversal import depths_and_heights
from bdmst.problem.arrays import Edges, Floats, Ints
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.tree import Tree

# Good trees have about n * (level / height) ** 4 nodes on or above each level.
LEVEL_SIZE_EXPONENT = 4
RANDOM_STARTS_SHARE = 0.3
CENTRES_TRIED_IN_ORDER = 4


def starting_trees(
    instance: Instance, limits: Limits, mst: Tree, random: np.random.Generator, monitor: Monitor
) -> Iterator[Start]:
    """Yield starting trees without end."""
    if instance.graph is not None:
        # Imported here because SciPy is slow to import.
        from bdmst.algorithms.anneal.breadth_first_tree import breadth_first_tree

        for centre in _centres(instance, limits, random, monitor):
            yield breadth_first_tree(instance.graph, centre, limits, random)
    for levels in _levels(instance, limits, mst, random, monitor):
        yield Start.of_levels(fitted_to_cap(levels, limits, random))


def _levels(
    instance: Instance, limits: Limits, mst: Tree, random: np.random.Generator, monitor: Monitor
) -> Iterator[Ints]:
    if 2 * limits.height >= mst.depth:
        yield _compressed_mst_levels(instance.n, mst.edges, limits)
    if instance.matrix is not None:
        for centre in _centres(instance, limits, random, monitor):
            yield _layered_levels(instance.matrix, centre, limits.height, random)
            if random.random() < RANDOM_STARTS_SHARE:
                yield _random_levels(instance.n, limits, random)
    while True:
        yield _random_levels(instance.n, limits, random)


def _centres(
    instance: Instance, limits: Limits, random: np.random.Generator, monitor: Monitor
) -> Iterator[Ints]:
    """Yield the best few centres in order, and then random ones, the better more often."""
    if limits.k is None:
        yield from repeat(np.array(limits.roots, np.int32))
        return
    centres = promising_centres(instance, limits.k, monitor)
    for rank in count():
        index = rank if rank < CENTRES_TRIED_IN_ORDER else int(len(centres) * random.random() ** 3)
        yield centres[index % len(centres)]


def fitted_to_cap(levels: Ints, limits: Limits, random: np.random.Generator) -> Ints:
    """Return levels in the same order, with sizes that let each node find a parent under a cap."""
    if limits.max_degree is None:
        return levels
    wanted = np.bincount(levels, minlength=limits.height + 1).cumsum().tolist()
    ranks = np.lexsort((random.random(len(levels)), levels)).argsort()
    return np.searchsorted(fitted_counts(wanted, limits), ranks, side="right").astype(np.int32)


def _random_levels(n: int, limits: Limits, random: np.random.Generator) -> Ints:
    ranks = random.permutation(n)
    levels = (1 + limits.height * (ranks / n) ** (1 / LEVEL_SIZE_EXPONENT)).astype(np.int32)
    levels[list(limits.roots) or ranks < limits.free_centres] = 0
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


def _compressed_mst_levels(n: int, mst: Edges, limits: Limits) -> Ints:
    """Return the levels of the MST, compressed to the height limit.

    The part near the centre is compressed most, since it has the fewest edges.
    """
    depths, heights = depths_and_heights(Start.of_tree(n, mst, limits).parents)
    height, tallest = limits.height, max(1, heights.max())
    compressed = np.minimum(heights, height * (heights / tallest) ** min(1, height / tallest))
    return np.where(depths == 0, 0, np.maximum(1, height - np.round(compressed))).astype(np.int32)
