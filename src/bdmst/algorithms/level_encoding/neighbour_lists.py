"""Sorted neighbour lists, the candidate lists from which the level encoding takes its edges."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bdmst._monitor import Monitor
from bdmst.problem.arrays import Floats, Ints
from bdmst.problem.instance import Instance, once_per_instance
from bdmst.problem.neighbours import nearest_neighbours

ARC = np.dtype([("node", np.int32), ("cost", np.float32)])
LARGEST_COST = 1e30


@dataclass(frozen=True)
class NeighbourLists:
    """Each node's nearest neighbours, nearest first, with the costs of the edges to them.

    Node v's list is arcs[starts[v]:starts[v + 1]], and ends in a sentinel arc to node n at infinite
    cost. A cost is a weight times `cost_per_weight`. Its unit is the mean of the nodes' lightest
    edges, which makes a search independent of scale.
    """

    arcs: np.typing.NDArray[Any]
    starts: Ints
    cost_per_weight: float

    def rough_mst_cost(self) -> float:
        """Estimate the cost of the minimum spanning tree (MST) of points in the plane.

        There, an MST's edge costs about the mean of a node's two cheapest edges.
        """
        costs = self.arcs["cost"][self.starts[:-1, None] + np.arange(2)]
        return float(costs.sum(where=np.isfinite(costs), dtype=float)) / 2

    def largest_cost(self) -> float:
        """Return the largest finite cost in the lists."""
        costs = self.arcs["cost"]
        return float(costs.max(initial=0, where=np.isfinite(costs)))


def neighbour_lists(
    instance: Instance, length: int, monitor: Monitor | None = None
) -> NeighbourLists:
    """Return each node's `length` nearest neighbours, or all its neighbours in a sparse graph.

    Raises `OutOfTime` if the monitor stops before they are found.
    """
    n = instance.n
    starts, nodes, weights = _sorted_rows(instance, length, monitor)
    lightest = weights[starts[:-1][np.diff(starts) > 0]]
    if instance.restrictions is not None:
        lightest = lightest[lightest < instance.restrictions.penalty]
    scale = 1 / max(float(lightest.sum() / max(1, len(lightest)) or weights.mean()) or 1.0, 1e-300)
    starts = (starts + np.arange(n + 1)).astype(np.int32)
    arcs = np.empty(starts[-1], ARC)
    is_end = np.zeros(len(arcs), dtype=bool)
    is_end[starts[1:] - 1] = True
    arcs[is_end] = (n, np.inf)
    arcs["node"][~is_end] = nodes
    with np.errstate(over="ignore"):
        arcs["cost"][~is_end] = np.minimum(weights * scale, LARGEST_COST)
    return NeighbourLists(arcs, starts, scale)


# The first call's length holds for all later ones on the same instance.
cached_neighbour_lists = once_per_instance(neighbour_lists)


def _sorted_rows(
    instance: Instance, length: int, monitor: Monitor | None
) -> tuple[Ints, Ints, Floats]:
    if (graph := instance.graph) is not None:
        order = np.lexsort((graph.weights, graph.rows()))
        return graph.row_starts, graph.columns[order], graph.weights[order]
    nodes, weights = nearest_neighbours(instance, length, monitor)
    starts = np.arange(instance.n + 1, dtype=np.int32) * nodes.shape[1]
    return starts, nodes.ravel(), weights.ravel()
