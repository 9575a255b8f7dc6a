"""Neighbour lists in the form that the annealer walks."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bdmst.problem.arrays import Floats, Ints
from bdmst.problem.instance import Instance
from bdmst.problem.neighbours import nearest_neighbours

LINK = np.dtype([("node", np.int32), ("cost", np.float32)])
LARGEST_COST = 1e30
LONGEST_LIST, SHORTEST_LIST, LINKS_IN_ALL = 100, 16, 5_000_000


@dataclass(frozen=True)
class NeighbourLists:
    """Node v's list is links[starts[v]:starts[v + 1]], and ends in a link to node n.

    Costs are weights in units of a typical edge, which makes the search independent of scale.
    """

    links: np.typing.NDArray[Any]
    starts: Ints
    cost_per_weight: float


def neighbour_lists(instance: Instance, typical_weight: float) -> NeighbourLists:
    n = instance.n
    starts, nodes, weights = _sorted_rows(instance)
    scale = 1 / max(typical_weight or float(weights.mean()) or 1.0, 1e-300)
    starts = (starts + np.arange(n + 1)).astype(np.int32)
    links = np.empty(starts[-1], LINK)
    is_end = np.zeros(len(links), dtype=bool)
    is_end[starts[1:] - 1] = True
    links[is_end] = (n, np.inf)
    links["node"][~is_end] = nodes
    with np.errstate(over="ignore"):
        links["cost"][~is_end] = np.minimum(weights * scale, LARGEST_COST)
    return NeighbourLists(links, starts, scale)


def _sorted_rows(instance: Instance) -> tuple[Ints, Ints, Floats]:
    if (graph := instance.graph) is not None:
        order = np.lexsort((graph.weights, graph.rows()))
        return graph.row_starts, graph.columns[order], graph.weights[order]
    length = min(LONGEST_LIST, max(SHORTEST_LIST, LINKS_IN_ALL // instance.n))
    nodes, weights = nearest_neighbours(instance, length)
    starts = np.arange(instance.n + 1, dtype=np.int32) * nodes.shape[1]
    return starts, nodes.ravel(), weights.ravel()
