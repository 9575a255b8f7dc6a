"""The layered graph of Gouveia, Simonetti and Uchoa (2011), with whole-number costs."""

import math

import numpy as np

from bdmst.problem.arrays import Floats, Ints
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.tree import Tree

MEMORY_LIMIT_BYTES = 1_500_000_000
# The best tree costs about 2 ** 50 units, so every sum that matters is exact in a double.
COST_BITS = 50


def bytes_needed(n: int, height: int, for_proof: bool) -> int:
    """An n x n array per layer, or three for a proof, and a few for weights, duals and centres."""
    return 8 * n * n * ((3 if for_proof else 1) * height + 8)


class LayeredGraph:
    """Only trees lighter than the best one known matter, so heavier edges are left out.

    Weights are scaled by a power of two and rounded down: no tree costs more than it weighs.
    """

    def __init__(self, instance: Instance, limits: Limits, best: Tree | None) -> None:
        self.instance, self.n = instance, instance.n
        self.limits, self.height = limits, limits.height
        weights = instance.table.rows(0, self.n)
        ceiling = _above_every_tree(weights) if best is None else best.weight
        self._exponent = COST_BITS - math.frexp(ceiling)[1]
        weights[weights > ceiling] = np.inf
        np.fill_diagonal(weights, np.inf)
        self.costs = np.floor(np.ldexp(weights, self._exponent))
        # With whole weights, a better tree is lighter by a whole unit.
        are_whole = self._exponent >= 0 and np.array_equal(weights, np.floor(weights))
        self._least_gain = math.ldexp(1, self._exponent) if are_whole else 1.0
        self._aim_below(math.floor(math.ldexp(ceiling, self._exponent)), None)
        if best is not None:
            self.accept(best)

    def accept(self, tree: Tree) -> None:
        """From now on, only trees lighter than this one matter."""
        self._aim_below(self.costs[tuple(tree.edges.T)].sum(), tree)

    def _aim_below(self, cost: float, tree: Tree | None) -> None:
        self.best, self.best_cost = tree, float(cost)
        self.cutoff = self.best_cost - self._least_gain
        """The most that a better tree can cost."""

    def weight_of(self, cost: float) -> float:
        """The least weight of a tree that costs at least this; infinite if there is none."""
        if cost > self.cutoff:
            return math.inf if self.best is None else self.best.weight
        return math.ldexp(math.ceil(cost / self._least_gain) * self._least_gain, -self._exponent)

    def centres(self) -> tuple[Ints, Floats]:
        """Every possible centre as a row of nodes, and its own cost. Roots are the only one."""
        if self.limits.roots:
            return np.array([self.limits.roots], dtype=np.int32), np.zeros(1)
        if self.limits.free_centres == 1:
            return np.arange(self.n, dtype=np.int32)[:, None], np.zeros(self.n)
        pairs = np.argwhere(np.triu(np.isfinite(self.costs)))
        return np.ascontiguousarray(pairs, dtype=np.int32), self.costs[tuple(pairs.T)]

    def arcs(self) -> Floats:
        """Costs by layer, head and tail. An arc of layer h leads from depth h to depth h + 1."""
        if self.limits.roots:
            return self.arcs_below(self.centres()[0][0])
        return np.repeat(self.costs[None], self.height, axis=0)

    def arcs_below(self, centre: Ints) -> Floats:
        """The arcs that a best tree with this centre needs.

        Unless a cap may fill the centre, none is dearer than the head's direct link to it.
        """
        costs, links = self.costs, self.costs[:, centre]
        if self.limits.max_degree is None:
            costs = np.where(costs < links.min(axis=1, keepdims=True), costs, np.inf)
            links = np.where(np.arange(len(centre)) == links.argmin(axis=1)[:, None], links, np.inf)
        arcs = np.repeat(costs[None], self.height, axis=0)
        arcs[0] = np.inf
        arcs[0][:, centre] = links
        arcs[:, centre] = np.inf
        return arcs


def _above_every_tree(weights: Floats) -> float:
    """Each node but one pays for one of its edges."""
    return 2 * float(weights.max(axis=1, initial=0, where=np.isfinite(weights)).sum()) or 1.0
