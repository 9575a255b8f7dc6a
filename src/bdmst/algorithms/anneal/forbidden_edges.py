"""Recognize an instance in which a huge weight stands for a missing edge.

Such an instance is a sparse graph in all but name. Searched as it is, its starting trees are full
of huge edges, which set the temperatures and are hard to get rid of.
"""

from typing import NamedTuple

import numpy as np

from bdmst.errors import InputError
from bdmst.problem.feasibility import check_feasible
from bdmst.problem.instance import Instance, once_per_instance
from bdmst.problem.limits import Limits

# Edges count as forbidden if they are at least half of all, and this many times as heavy as the
# others. Where they are fewer, the neighbour lists hardly see them.
LEAST_FACTOR = 4
SAMPLED_ROWS = 100


class Allowed(NamedTuple):
    """The graph of the edges that are not forbidden, and the weight of the lightest that is."""

    instance: Instance
    lightest_forbidden: float


def allowed_edges(instance: Instance, limits: Limits) -> Allowed | None:
    """Return the edges that are not forbidden, or None if none is or no tree can do without."""
    if (allowed := _allowed(instance)) is None:
        return None
    try:
        check_feasible(allowed.instance, limits)
    except InputError:
        return None
    return allowed


@once_per_instance
def _allowed(instance: Instance) -> Allowed | None:
    if instance.graph is not None:
        weights = sample = instance.graph.weights
    elif instance.matrix is not None:
        weights, sample = instance.matrix, instance.matrix[:: 1 + instance.n // SAMPLED_ROWS]
    else:
        return None
    is_allowed = weights < np.median(sample) / LEAST_FACTOR
    heaviest = weights.max(where=is_allowed, initial=0)
    lightest_forbidden = weights.min(where=~is_allowed, initial=np.inf)
    if not 0 < LEAST_FACTOR * heaviest <= lightest_forbidden:
        return None
    edges = np.argwhere(is_allowed) if instance.graph is None else instance.graph.arcs()[is_allowed]
    graph = Instance.from_edges(instance.n, edges, weights[is_allowed], disconnected=True)
    return Allowed(graph, float(lightest_forbidden))
