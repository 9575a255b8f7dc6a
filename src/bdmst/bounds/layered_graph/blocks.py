"""Neighbour lists in blocks, from which the dual ascent takes the arcs that it stores.

The nodes are put in an order that keeps near ones together, and a node's index in that order is
its position. A block is BLOCK consecutive positions, which vector instructions handle at once.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bdmst._monitor import Monitor
from bdmst.problem.arrays import Floats, Ints
from bdmst.problem.instance import Adjacency, Instance
from bdmst.problem.mst import components, minimum_spanning_tree
from bdmst.problem.neighbours import WEIGHTS_PER_BLOCK, OutOfTime, point_tree

# This must equal BLOCK in dual_ascent/_blocks.h.
BLOCK = 16


class BlockLists(NamedTuple):
    """For each position, a list of the blocks in the order of their lightest edge to it.

    Attributes:
        nodes: The node at each position.
        starts: Where each position's list begins in `blocks` and `least_weights`.
        blocks: The lists, one after another. Block b holds the positions from BLOCK * b on.
        least_weights: The lightest edge from each listed block. Each list ends in infinity.
        heaviest: A weight that no spanning tree exceeds.
        are_whole: Whether all weights are whole numbers.
    """

    nodes: Ints
    starts: Ints
    blocks: Ints
    least_weights: Floats
    heaviest: float
    are_whole: bool


def block_lists(instance: Instance, given: Instance, monitor: Monitor) -> BlockLists:
    """Build the lists of an instance, or raise OutOfTime if the monitor stops.

    `given` is the same instance without its virtual root, if it has one, which comes last.
    """
    nodes = np.append(_locality_order(given), np.arange(given.n, instance.n, dtype=np.int32))
    if instance.graph is not None:
        return _sparse_lists(instance.graph, nodes)
    return _dense_lists(instance, nodes, monitor)


def _locality_order(instance: Instance) -> Ints:
    """Order points as their k-d tree does, and other nodes depth first along the MST."""
    if instance.points is not None:
        return np.array(point_tree(instance).order, np.int32)
    from scipy.sparse import csgraph, csr_array

    n, firsts = instance.n, tuple(np.unique(components(instance), return_index=True)[1].tolist())
    edges = np.vstack([minimum_spanning_tree(instance, firsts).edges, *pairwise(firsts)])
    tree = csr_array((np.ones(len(edges)), tuple(edges.T.astype(np.int32))), shape=(n, n))
    order: Ints = csgraph.depth_first_order(tree, 0, directed=False, return_predecessors=False)
    return order


def _sparse_lists(graph: Adjacency, nodes: Ints) -> BlockLists:
    n, positions = graph.n, np.argsort(nodes)
    owners = np.append(positions[graph.rows()], np.arange(n))
    blocks = np.append(positions[graph.columns] // BLOCK, np.full(n, n))
    weights = np.append(graph.weights, np.full(n, np.inf))
    order = np.lexsort((weights, owners))
    firsts = np.unique((owners * (n + 1) + blocks)[order], return_index=True)[1]
    kept = order[np.sort(firsts)]
    starts = np.searchsorted(owners[kept], np.arange(n + 1)).astype(np.int32)
    heaviest = float(np.sort(graph.weights)[-2 * n :].sum()) / 2
    return BlockLists(
        nodes,
        starts,
        blocks[kept].astype(np.int32),
        weights[kept],
        heaviest,
        _are_whole(graph.weights),
    )


def _dense_lists(instance: Instance, nodes: Ints, monitor: Monitor) -> BlockLists:
    n, positions, firsts = instance.n, np.argsort(nodes), np.arange(0, instance.n, BLOCK)
    least = np.full((n, len(firsts) + 1), np.inf)
    blocks, heaviest, are_whole = np.zeros(least.shape, np.int32), 0.0, True
    for start in range(0, n, count := max(1, WEIGHTS_PER_BLOCK // n)):
        if start and monitor.stopped:
            raise OutOfTime
        rows, own = instance.table.rows(start, min(n, start + count)), positions[start:][:count]
        heaviest += _finite_maxima(rows).sum()
        are_whole = are_whole and _are_whole(rows)
        np.fill_diagonal(rows[:, start:], np.inf)
        lightest = np.minimum.reduceat(rows[:, nodes], firsts, axis=1)
        blocks[own, :-1] = order = np.argsort(lightest, axis=1, kind="stable")
        least[own, :-1] = np.take_along_axis(lightest, order, axis=1)
    starts = np.arange(n + 1, dtype=np.int32) * np.int32(least.shape[1])
    return BlockLists(nodes, starts, blocks.ravel(), least.ravel(), float(heaviest), are_whole)


def _finite_maxima(rows: Floats) -> Floats:
    maxima: Floats = rows.max(axis=1)
    return maxima if maxima.max() < np.inf else np.where(rows < np.inf, rows, 0).max(axis=1)


def _are_whole(weights: Floats) -> bool:
    return np.array_equal(weights, np.floor(weights))
