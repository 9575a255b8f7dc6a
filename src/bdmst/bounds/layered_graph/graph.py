"""The layered graph of Gouveia, Simonetti and Uchoa (2011), with whole-number costs.

It also holds the incumbent, which is the lightest tree known, and the cutoff that follows from it.
A weight is in the instance's unit, and a cost is a weight that has been scaled and rounded down.
"""

import math

import numpy as np

from bdmst._monitor import Monitor
from bdmst.bounds.layered_graph.blocks import block_lists
from bdmst.bounds.layered_graph.least_depths import least_depths
from bdmst.problem.arrays import Edges, Floats, Ints
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.tree import Tree

# The first incumbent's weight is scaled to between 2^49 and 2^50. A double holds every whole number
# up to 2^53, so the cost of any tree that could replace it is summed exactly.
COST_BITS = 50
# The dual ascent rounds costs down further, so that the incumbent costs less than 2^29 of its
# units. It adds a distance of at most 2^29 to a cost of at most 2^30, which stays below 2^31.
ASCENT_BITS = 29
ASCENT_UNIT = 2.0 ** (COST_BITS - ASCENT_BITS)


class LayeredGraph:
    """A copy of each node for each depth, with arcs from each depth to the next.

    Copy h * n + v stands for node v at depth h. The arcs are implicit. Weights are scaled by a
    power of two and rounded down, so a bound on a tree's cost also bounds its weight.

    The scale is fixed by the first incumbent, or without one by twice the most that a tree can
    weigh. Trees are compared by cost, and each edge loses less than a unit. So a tree that is
    lighter than the incumbent by less than n units can be missed, which matters only if the
    first incumbent is many orders of magnitude too heavy.

    Attributes:
        incumbent: The lightest tree known, or None.
        incumbent_cost: Its cost, or without one a cost that no tree reaches.
        cutoff: The most that a tree can cost and still improve on the incumbent.
    """

    def __init__(
        self, instance: Instance, limits: Limits, incumbent: Tree | None, monitor: Monitor
    ) -> None:
        """Build the neighbour lists and fix the scale, or raise OutOfTime if the monitor stops."""
        self.instance, self.n = instance, instance.n
        self.limits, self.height = limits, limits.height
        self.lists = block_lists(instance, limits.roots, monitor)
        self.least_depths = least_depths(instance, limits)
        ceiling = (2 * self.lists.heaviest or 1.0) if incumbent is None else incumbent.weight
        self._exponent = COST_BITS - math.frexp(ceiling)[1]
        self.ascent_exponent = self._exponent - (COST_BITS - ASCENT_BITS)
        least_costs = self.costs_of(self.lists.least_weights) / ASCENT_UNIT
        self.least_costs: Ints = np.minimum(least_costs, 2 ** (ASCENT_BITS + 1)).astype(np.int32)
        # With whole weights, a better tree is lighter by at least 1.
        are_whole = self._exponent >= 0 and self.lists.are_whole
        self._least_gain = math.ldexp(1, self._exponent) if are_whole else 1.0
        self.incumbent: Tree | None
        self._set_incumbent(None, math.floor(math.ldexp(ceiling, self._exponent)))
        if incumbent is not None:
            self.update_incumbent(incumbent)

    def costs_of(self, weights: Floats) -> Floats:
        """Scale weights to costs, rounding down."""
        with np.errstate(over="ignore"):
            costs: Floats = np.floor(np.ldexp(weights, self._exponent))
        return costs

    def edge_costs(self, edges: Edges) -> Floats:
        """Return each edge's cost, which is infinite if a sparse graph lacks the edge."""
        return self.costs_of(self.instance.edge_weights(edges))

    def improves_incumbent(self, tree: Tree) -> bool:
        """Return whether the tree is lighter than the incumbent, or there is no incumbent."""
        return self.incumbent is None or tree.weight < self.incumbent.weight

    def update_incumbent(self, tree: Tree) -> None:
        """Make the tree the incumbent and lower the cutoff, if the tree is an improvement."""
        if self.improves_incumbent(tree):
            self._set_incumbent(tree, self.edge_costs(tree.edges).sum())

    def _set_incumbent(self, tree: Tree | None, cost: float) -> None:
        self.incumbent, self.incumbent_cost = tree, float(cost)
        self.cutoff = self.incumbent_cost - self._least_gain

    def weight_of(self, cost: float) -> float:
        """Turn a lower bound on cost into one on weight, rounded up if the weights are whole.

        A cost above the cutoff gives the incumbent's weight, or infinity without an incumbent.
        """
        if cost > self.cutoff:
            return math.inf if self.incumbent is None else self.incumbent.weight
        units = math.ceil(max(cost, 0) / self._least_gain)
        return math.ldexp(units * self._least_gain, -self._exponent)
