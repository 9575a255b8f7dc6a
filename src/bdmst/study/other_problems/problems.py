"""Random instances of the degree-constrained and the communication tree problem, with optima."""

from collections.abc import Callable
from typing import NamedTuple

import networkx
import numpy as np

from bdmst.algorithms.node_depth._objective import Objective
from bdmst.api.solve import solve
from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.arrays import Edges, Floats
from bdmst.problem.instance import Instance
from bdmst.study.other_problems._objectives import Communication, DegreeConstrained

MAX_DEGREE = 3
CLUSTER_SIZE = 5
# Demands are whole, so that minimum cuts are exact. Those between clusters are the lighter.
MOST_DEMAND, MOST_DEMAND_BETWEEN_CLUSTERS = 100, 10


class Problem(NamedTuple):
    """An objective with an optimal tree, and the weights that a biased encoding may lean on."""

    objective: Objective
    optimal_edges: Edges
    instance: Instance

    def optimum(self) -> float:
        """Return the cost of the optimal tree."""
        parents = breadth_first_search(self.instance.n, self.optimal_edges, 0)[0]
        return self.objective.evaluate_tree(parents)


def degree_constrained(n: int, random: np.random.Generator) -> Problem:
    """Draw weights uniformly from 0 to 1, and let `exact` find the lightest tree under the cap."""
    instance = Instance.from_matrix(_symmetric(random.random((n, n))))
    result = solve(instance, n - 1, max_degree=MAX_DEGREE, algorithm="exact")
    if not result.optimal or result.best.tree is None:
        raise RuntimeError(f"bug: exact left a gap on {n} nodes")
    objective = DegreeConstrained(instance.dense(), MAX_DEGREE)
    return Problem(objective, result.best.tree.edges, instance)


def dense_demands(n: int, random: np.random.Generator) -> Problem:
    """Draw a demand for every pair of nodes, which makes the optimum a star or nearly so."""
    return communication(_symmetric(random.integers(1, MOST_DEMAND + 1, (n, n))))


def clustered_demands(n: int, random: np.random.Generator) -> Problem:
    """Draw demands within clusters, and one between each and the next, for a deep optimum."""
    clusters = np.arange(n) // CLUSTER_SIZE
    demands = random.integers(1, MOST_DEMAND + 1, (n, n)) * (clusters == clusters[:, None])
    for cluster in range(clusters[-1]):
        ends = tuple(random.choice(np.flatnonzero(clusters == cluster + step)) for step in (0, 1))
        demands[ends] = random.integers(1, MOST_DEMAND_BETWEEN_CLUSTERS + 1)
    # Several encodings treat node 0 specially, so it must not always lie at the end.
    order = random.permutation(n)
    return communication(_symmetric(demands)[np.ix_(order, order)])


def communication(demands: Floats) -> Problem:
    """Return the problem of connected demands with unit distances.

    Hu (1974) showed that the Gomory-Hu tree of the demands is then optimal.
    """
    tree = networkx.gomory_hu_tree(networkx.from_numpy_array(demands), capacity="weight")
    unit_distances = Instance.from_matrix(np.ones(demands.shape))
    return Problem(Communication(demands), np.array(tree.edges, np.int32), unit_distances)


def _symmetric(values: np.typing.ArrayLike) -> Floats:
    upper = np.triu(np.asarray(values, float), 1)
    symmetric: Floats = upper + upper.T
    return symmetric


PROBLEMS: dict[str, Callable[[int, np.random.Generator], Problem]] = {
    "dense-demands": dense_demands,
    "clustered-demands": clustered_demands,
    "degree-constrained": degree_constrained,
}
