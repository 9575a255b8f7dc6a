"""Levels to start from."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from bdmst._monitor import Monitor
from bdmst.algorithms.anneal.centres import promising_centres
from bdmst.problem._traversal import hang
from bdmst.problem.arrays import Edges, Floats, Ints
from bdmst.problem.centre import shortest_tree
from bdmst.problem.instance import Adjacency, Instance
from bdmst.problem.tree import Tree, longest_path

# Good trees have about n * (level / height) ** 4 nodes on or above each level.
CROWDING = 4
RANDOM_STARTS_SHARE = 0.3
SURE_CENTRES = 4
ARCS_SEARCHED_FOR_A_CENTRE, MOST_CENTRES_TRIED = 200_000, 30


def starting_levels(
    instance: Instance, k: int, mst: Tree, random: np.random.Generator, monitor: Monitor
) -> Iterator[Ints]:
    """As many as wanted."""
    if instance.graph is not None:
        yield from _breadth_first_levels(instance.graph, k, random)
    if 2 * k >= mst.diameter:
        yield _squeezed_levels(instance.n, mst.edges, k)
    if instance.matrix is not None:
        centres = promising_centres(instance, k, monitor)
        for rank in count():
            # Each of the best few once, then any, with the better ones likelier.
            index = rank if rank < SURE_CENTRES else int(len(centres) * random.random() ** 3)
            yield _layered_levels(instance.matrix, centres[index % len(centres)], k, random)
            if random.random() < RANDOM_STARTS_SHARE:
                yield _random_levels(instance.n, k, random)
    while True:
        yield _random_levels(instance.n, k, random)


def depths_below_centre(n: int, edges: Edges, k: int) -> Ints:
    """In a tree, with as many centres as `k` calls for."""
    path = longest_path(n, edges)
    middle = len(path) // 2
    return _depths_below(n, edges, path[middle - k % 2 : middle + 1])


def _depths_below(n: int, edges: Edges, centres: list[int]) -> Ints:
    depths: Ints = np.min([hang(n, edges, centre)[1] for centre in centres], axis=0)
    return depths


def _random_levels(n: int, k: int, random: np.random.Generator) -> Ints:
    ranks = random.permutation(n)
    levels = 1 + (k // 2) * (ranks / n) ** (1 / CROWDING)
    return np.where(ranks <= k % 2, 0, levels).astype(np.int32)


def _layered_levels(matrix: Floats, centre: Ints, k: int, random: np.random.Generator) -> Ints:
    """Each level takes the nodes nearest to those above it, in numbers that grow geometrically."""
    n, height, steepness = len(matrix), k // 2, random.uniform(0.6, 1)
    levels, nearness = np.full(n, height, dtype=np.int32), matrix[centre].min(axis=0)
    levels[centre] = 0
    for level in range(1, height):
        outside = np.flatnonzero(levels == height)
        wanted = round(n ** ((level / height) ** steepness)) - (n - len(outside))
        taken = outside[np.argsort(nearness[outside], kind="stable")[: max(0, wanted)]]
        levels[taken] = level
        nearness = np.minimum(nearness, matrix[taken].min(axis=0, initial=np.inf))
    return levels


def _squeezed_levels(n: int, mst: Edges, k: int) -> Ints:
    """The MST's own levels, with its trunk squeezed most, since the trunk has the fewest edges."""
    depths, height = depths_below_centre(n, mst, k), k // 2
    parents, heights = hang(n, mst, int(depths.argmin()))[0], np.zeros(n)
    for node in np.argsort(-depths, kind="stable")[: n - 1 - k % 2]:
        heights[parents[node]] = max(heights[parents[node]], heights[node] + 1)
    tallest = heights.max()
    squeezed = np.minimum(heights, height * (heights / tallest) ** (height / tallest))
    return np.where(depths == 0, 0, np.maximum(1, height - np.round(squeezed))).astype(np.int32)


def _breadth_first_levels(graph: Adjacency, k: int, random: np.random.Generator) -> Iterator[Ints]:
    """In a sparse graph random levels would leave nodes with no parent."""
    n, arcs = len(graph.row_starts) - 1, np.column_stack([graph.rows(), graph.columns])
    levels = depths_below_centre(n, shortest_tree(graph, enough=k)[0], k)
    tries = min(MOST_CENTRES_TRIED, 1 + ARCS_SEARCHED_FOR_A_CENTRE // len(arcs))
    while True:
        yield levels
        for arc in arcs[random.integers(len(arcs), size=tries)].tolist():
            depths = _depths_below(n, arcs, arc[: 1 + k % 2])
            if depths.max() <= k // 2:
                levels = depths
                break
