"""The layered graph of Gouveia, Simonetti and Uchoa (2011), with whole-number costs."""

import math

import numpy as np

from bdmst.problem.arrays import Floats, Ints
from bdmst.problem.instance import Instance
from bdmst.problem.tree import Tree

MEMORY_LIMIT_BYTES = 1_500_000_000
# The best tree costs about 2 ** 50 units, so every sum that matters is exact in a double.
COST_BITS = 50


def bytes_needed(n: int, k: int, for_proof: bool) -> int:
    """An n x n array per layer, or three for a proof, and a few for weights, duals and centres."""
    return 8 * n * n * ((3 if for_proof else 1) * (k // 2) + 8)


class LayeredGraph:
    """Only trees lighter than the best one known matter, so heavier edges are left out.

    Weights are scaled by a power of two and rounded down: no tree costs more than it weighs.
    """

    def __init__(self, instance: Instance, k: int, best: Tree) -> None:
        self.instance, self.n, self.k, self.height = instance, instance.n, k, k // 2
        self._exponent = COST_BITS - math.frexp(best.weight)[1]
        weights = instance.table.rows(0, self.n)
        weights[weights > best.weight] = np.inf
        np.fill_diagonal(weights, np.inf)
        self.costs = np.floor(np.ldexp(weights, self._exponent))
        # With whole weights, a better tree is lighter by a whole unit.
        are_whole = self._exponent >= 0 and np.array_equal(weights, np.floor(weights))
        self._least_gain = math.ldexp(1, self._exponent) if are_whole else 1.0
        self.accept(best)

    def accept(self, tree: Tree) -> None:
        self.best = tree
        self.best_cost = float(self.costs[tuple(tree.edges.T)].sum())
        self.cutoff = self.best_cost - self._least_gain
        """The most that a better tree can cost."""

    def weight_of(self, cost: float) -> float:
        """The least weight of a tree that costs at least this."""
        if cost > self.cutoff:
            return self.best.weight
        return math.ldexp(math.ceil(cost / self._least_gain) * self._least_gain, -self._exponent)

    def centres(self) -> tuple[Ints, Floats]:
        """Every possible centre as a pair of nodes, equal if k is even, and its own cost."""
        if self.k % 2 == 0:
            return np.repeat(np.arange(self.n, dtype=np.int32), 2).reshape(-1, 2), np.zeros(self.n)
        pairs = np.argwhere(np.triu(np.isfinite(self.costs)))
        return np.ascontiguousarray(pairs, dtype=np.int32), self.costs[tuple(pairs.T)]

    def arcs(self) -> Floats:
        """Costs by layer, head and tail. An arc of layer h leads from depth h to depth h + 1."""
        return np.repeat(self.costs[None], self.height, axis=0)

    def arcs_below(self, centre: Ints) -> Floats:
        """The arcs that a best tree with this centre needs: none dearer than a direct link."""
        direct = self.costs[:, centre].min(axis=1, keepdims=True)
        arcs = np.repeat(
            np.where(self.costs < direct, self.costs, np.inf)[None], self.height, axis=0
        )
        arcs[0] = np.inf
        nodes, nearer_end = np.arange(self.n), centre[self.costs[:, centre].argmin(axis=1)]
        arcs[0, nodes, nearer_end] = direct[:, 0]
        arcs[:, centre] = np.inf
        return arcs
