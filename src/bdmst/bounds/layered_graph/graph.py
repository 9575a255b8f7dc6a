"""The layered graph of Gouveia, Simonetti and Uchoa (2011), with whole-number costs.

It also holds the incumbent, which is the lightest tree known, and the cutoff that follows from it.
A weight is in the instance's unit, and a cost is a weight that has been scaled and rounded down.
"""

import math

import numpy as np

from bdmst._monitor import Monitor
from bdmst.bounds.layered_graph.blocks import block_lists
from bdmst.bounds.layered_graph.copy_limits import CopyLimits
from bdmst.bounds.layered_graph.least_depths import least_depths
from bdmst.problem.arrays import Edges, Floats, Ints
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.links import with_virtual_root
from bdmst.problem.tree import Tree

# The incumbent's weight is scaled to between 2^49 and 2^50. A double holds every whole number up to
# 2^53, so the cost of any tree that could replace it is summed exactly.
COST_BITS = 50
# The scale is renewed once a lighter incumbent leaves this many of those bits unused.
MOST_UNUSED_BITS = 2
# Unless the weights are whole, a tree counts as better only if it saves this share of the weight.
# That is a little less than the 1e-9 that the manual promises.
TOLERANCE = 2.0**-30
# From here on every double is a whole number, so being whole says nothing about a weight.
MOST_WHOLE_WEIGHT = 2.0**53
# The dual ascent rounds costs down further, so that the incumbent costs less than 2^29 of its
# units. It adds a distance of at most 2^29 to a cost of at most 2^30, which stays below 2^31.
ASCENT_BITS = 29
ASCENT_UNIT = 2.0 ** (COST_BITS - ASCENT_BITS)


class LayeredGraph:
    """A copy of each node for each depth, with arcs from each depth to the next.

    Copy h * n + v stands for node v at depth h. The arcs are implicit. Weights are scaled by a
    power of two and rounded down, so a bound on a tree's cost also bounds its weight.

    No proof depends on the scale being fine enough. With too coarse a one, the bounds merely fail
    to pass the cutoff.

    Attributes:
        given: The instance whose trees are bounded. `limits` and all trees refer to it.
        instance: The same, or with a virtual root as its last node if gateways are to be chosen.
            `n`, `height` and `roots` refer to this one.
        copies: The limits of each copy.
        incumbent: The lightest tree known, or None.
        incumbent_cost: Its cost, or without one a cost that no tree reaches.
        cutoff: The most that a tree can cost and still improve on the incumbent.
        exponent: The power of two by which weights are scaled.
    """

    def __init__(
        self, instance: Instance, limits: Limits, incumbent: Tree | None, monitor: Monitor
    ) -> None:
        """Build the neighbour lists and set the scale, or raise OutOfTime if the monitor stops."""
        self.given, self.limits = instance, limits
        self.instance, self.roots, self.height = instance, limits.roots, limits.height
        if limits.chooses_roots:
            eligible = np.flatnonzero(limits.by_node(instance.n).may_be_centre).astype(np.int32)
            self.instance = with_virtual_root(instance, eligible)
            self.roots, self.height = (instance.n,), limits.height + 1
        self.n, self.copies = self.instance.n, CopyLimits.of(instance.n, limits)
        self.lists = block_lists(self.instance, instance, monitor)
        self.least_depths, self.hops_from_outliers = least_depths(instance, limits)
        lightest = self.lists.least_weights.min()
        self._are_whole = self.lists.are_whole and lightest < MOST_WHOLE_WEIGHT
        self.incumbent = incumbent
        ceiling = (
            2 * self.lists.heaviest + self._are_whole if incumbent is None else incumbent.weight
        )
        self._scale_to(ceiling)
        self._set_cutoff(ceiling)

    def _scale_to(self, weight: float) -> None:
        self.exponent = _exponent_for(weight)
        self.ascent_exponent = self.exponent - (COST_BITS - ASCENT_BITS)
        least_costs = self.costs_of(self.lists.least_weights) / ASCENT_UNIT
        self.least_costs: Ints = np.minimum(least_costs, 2 ** (ASCENT_BITS + 1)).astype(np.int32)

    def _set_cutoff(self, weight: float) -> None:
        tree = self.incumbent
        self.incumbent_cost = self.cost_of(tree) if tree else math.ldexp(weight, self.exponent)
        self.cutoff = self.cutoff_for(weight)

    def costs_of(self, weights: Floats) -> Floats:
        """Scale weights to costs, rounding down."""
        with np.errstate(over="ignore"):
            costs: Floats = np.floor(np.ldexp(weights, self.exponent))
        return costs

    def edge_costs(self, edges: Edges) -> Floats:
        """Return each edge's cost, which is infinite if the instance lacks the edge."""
        return self.costs_of(self.instance.edge_weights(edges))

    def cost_of(self, tree: Tree) -> float:
        """Return the sum of the costs of a tree's edges."""
        return float(self.edge_costs(tree.edges).sum())

    def tree_of(self, edges: Edges) -> Tree:
        """Return the tree of these edges without any virtual root, or raise `InputError`."""
        return self.limits.verified(self.given, edges[edges.max(axis=1) < self.given.n])

    def improves_incumbent(self, tree: Tree) -> bool:
        """Return whether the tree is lighter than the incumbent, or there is no incumbent."""
        return self.incumbent is None or tree.weight < self.incumbent.weight

    def cutoff_for(self, weight: float) -> float:
        """Return the most that a tree can cost if it is better than one of this weight."""
        if self._are_whole:
            return math.floor(math.ldexp(weight - 1, self.exponent))
        return math.floor(math.ldexp(weight, self.exponent) * (1 - TOLERANCE))

    def needs_new_scale(self, tree: Tree) -> bool:
        """Return whether the tree is so light that the costs are too coarse to prove it optimal."""
        return _exponent_for(tree.weight) >= self.exponent + MOST_UNUSED_BITS

    def update_incumbent(self, tree: Tree) -> None:
        """Make the tree the incumbent and lower the cutoff, if the tree is an improvement.

        If it `needs_new_scale`, all costs change, and every bound on a cost becomes void.
        """
        if self.improves_incumbent(tree):
            if self.needs_new_scale(tree):
                self._scale_to(tree.weight)
            self.incumbent = tree
            self._set_cutoff(tree.weight)

    def weight_of(self, cost: float) -> float:
        """Turn a lower bound on cost into one on weight, rounded up if the weights are whole.

        A cost above the cutoff gives the incumbent's weight, or infinity without an incumbent.
        """
        if (cost := np.ceil(max(cost, 0))) > self.cutoff:
            return math.inf if self.incumbent is None else self.incumbent.weight
        weight = math.ldexp(cost, -self.exponent)
        return float(math.ceil(weight)) if self._are_whole else weight


def _exponent_for(weight: float) -> int:
    return COST_BITS - math.frexp(weight)[1]
