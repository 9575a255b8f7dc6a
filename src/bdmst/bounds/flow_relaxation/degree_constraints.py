"""Caps on the children of copies, as side constraints on the capacities of the flow relaxation.

A copy may have its most children for each arc that enters it. The flows alone would then buy a node
more than one entering arc, so a second constraint for each node forbids that. A centre counts as
entering its ends, at depth 0. A virtual root is always there, so its cap is a constant.
"""

import numpy as np

from bdmst.bounds.flow_relaxation._coordinate_descent import SideConstraints
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.reduced_cost_fixing import Pricing
from bdmst.bounds.subproblem import Arcs, Centres, Subproblem

# The penalty parameters of the two kinds of constraint, relative to that of flow conservation.
# The first is divided by the cap, because an entering arc counts for more under a loose one.
CAP_WEIGHT, ENTRY_WEIGHT = 4.0, 1.0


class DegreeConstraints:
    """The constraints for a subproblem: first one for each copy, and then one for each node.

    Attributes:
        multipliers: A copy of the subproblem's, which the side constraints change in place.
    """

    def __init__(self, problem: Subproblem, graph: LayeredGraph) -> None:
        self._problem, self._limits, self._copies = problem, graph.copies, len(problem.duals) - 1
        has_entries = np.full(graph.n, graph.limits.has_caps)
        self._is_in_force = np.append(graph.copies.is_capped, has_entries)
        self.multipliers = np.zeros(self._copies + problem.n)
        if problem.degree_duals is not None:
            self.multipliers[:] = problem.degree_duals

    def with_entries(self, pricing: Pricing) -> Pricing:
        """Add the multipliers of the nodes, which reduced-cost fixing has no need of.

        An arc that is worth using then has a reduced cost of about 0, whichever node it enters.
        """
        problem, of_nodes = self._problem, self.multipliers[self._copies :].astype(np.int64)
        return pricing._replace(
            arcs=pricing.arcs + of_nodes[problem.arcs.heads % problem.n],
            centres=pricing.centres + of_nodes[problem.centres.ends].sum(axis=1),
        )

    def on(self, centres: Centres, arcs: Arcs, penalty: float) -> SideConstraints:
        """Return the constraints on a working set, whose arcs come after those of its centres.

        Each centre has an arc from the source, and then one to each end, which is in no constraint.
        """
        n, copies, (count, width) = self._problem.n, self._copies, centres.ends.shape
        children, limits = self._limits.max_children, np.repeat([0, penalty], [copies, n])
        at_centres = -children[centres.ends]
        if (root := self._limits.virtual_root) is not None:
            at_centres[:], limits[root] = 0, children[root] * penalty
        lengths = [0], np.tile([2 * width] + [0] * width, count), np.full(len(arcs.heads), 3)
        constraints = np.append(
            np.column_stack([centres.ends, copies + centres.ends]),
            np.column_stack([arcs.tails, arcs.heads, copies + arcs.heads % n]),
        )
        ones = np.ones(len(arcs.heads))
        factors = np.append(
            np.column_stack([at_centres, np.ones(at_centres.shape)]),
            np.column_stack([ones, -children[arcs.heads], ones]),
        )
        is_kept = self._is_in_force[constraints]
        kept_before = np.append(0, is_kept.cumsum())
        return SideConstraints(
            starts=kept_before[np.concatenate(lengths).cumsum()].astype(np.int32),
            constraints=constraints[is_kept].astype(np.int32),
            factors=factors[is_kept],
            limits=limits,
            weights=np.append(CAP_WEIGHT / (children + 1), np.full(n, ENTRY_WEIGHT)),
            multipliers=self.multipliers,
        )
