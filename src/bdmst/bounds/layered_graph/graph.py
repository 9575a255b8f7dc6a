"""The layered graph of Gouveia, Simonetti and Uchoa (2011), with whole-number costs."""

import math

import numpy as np

from bdmst._monitor import Monitor
from bdmst.bounds.layered_graph.blocks import block_lists
from bdmst.bounds.layered_graph.least_depths import least_depths
from bdmst.problem.arrays import Edges, Floats, Ints
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.tree import Tree

# The best tree costs just under 2 ** 50 units, so every sum that matters is exact in a double.
# The ascent works in 32 bits, where it costs just under 2 ** 29, and 2 ** 30 is a missing arc.
COST_BITS, ASCENT_BITS = 50, 29
ASCENT_UNIT = 2.0 ** (COST_BITS - ASCENT_BITS)


class LayeredGraph:
    """Copy h * n + v stands for node v at depth h, and arcs lead from each depth to the next.

    Weights are scaled by a power of two and rounded down: no tree costs more than it weighs.
    Only trees lighter than the best one known matter.
    """

    def __init__(
        self, instance: Instance, limits: Limits, best: Tree | None, monitor: Monitor
    ) -> None:
        """Raises OutOfTime if the monitor stops."""
        self.instance, self.n = instance, instance.n
        self.limits, self.height = limits, limits.height
        self.lists = block_lists(instance, limits.roots, monitor)
        self.least_depths = least_depths(instance, limits)
        ceiling = (2 * self.lists.heaviest or 1.0) if best is None else best.weight
        self._exponent = COST_BITS - math.frexp(ceiling)[1]
        self.ascent_exponent = self._exponent - (COST_BITS - ASCENT_BITS)
        least_costs = self.costs_of(self.lists.least_weights) / ASCENT_UNIT
        self.least_costs: Ints = np.minimum(least_costs, 2 ** (ASCENT_BITS + 1)).astype(np.int32)
        # With whole weights, a better tree is lighter by a whole unit.
        are_whole = self._exponent >= 0 and self.lists.are_whole
        self._least_gain = math.ldexp(1, self._exponent) if are_whole else 1.0
        self.best: Tree | None
        self._aim_below(math.floor(math.ldexp(ceiling, self._exponent)), None)
        if best is not None:
            self.offer(best)

    def costs_of(self, weights: Floats) -> Floats:
        """In the graph's units."""
        with np.errstate(over="ignore"):
            costs: Floats = np.floor(np.ldexp(weights, self._exponent))
        return costs

    def edge_costs(self, edges: Edges) -> Floats:
        """Infinite for pairs that a sparse graph does not join."""
        return self.costs_of(self.instance.edge_weights(edges))

    def is_better(self, tree: Tree) -> bool:
        """Than every tree so far."""
        return self.best is None or tree.weight < self.best.weight

    def offer(self, tree: Tree) -> None:
        """If it is the lightest so far, only lighter trees matter from now on."""
        if self.is_better(tree):
            self._aim_below(self.edge_costs(tree.edges).sum(), tree)

    def _aim_below(self, cost: float, tree: Tree | None) -> None:
        self.best, self.best_cost = tree, float(cost)
        self.cutoff = self.best_cost - self._least_gain
        """The most that a better tree can cost."""

    def weight_of(self, cost: float) -> float:
        """The least weight of a tree that costs at least this; infinite if there is none."""
        if cost > self.cutoff:
            return math.inf if self.best is None else self.best.weight
        units = math.ceil(max(cost, 0) / self._least_gain)
        return math.ldexp(units * self._least_gain, -self._exponent)
