"""A degree cap d as side constraints on the capacities of the flow relaxation.

At most d - 1 arcs may leave a copy for each that enters it. The flows alone would then buy a node
more than one entering arc, so a second constraint for each node forbids that. A centre counts as
entering its ends, at depth 0.
"""

import numpy as np

from bdmst.bounds.flow_relaxation._coordinate_descent import SideConstraints
from bdmst.bounds.reduced_cost_fixing import Pricing
from bdmst.bounds.subproblem import Arcs, Centres, Subproblem
from bdmst.problem.limits import Limits

# The penalty parameters of the two kinds of constraint, relative to that of flow conservation.
# The first is divided by d, because an entering arc counts for more under a loose cap.
CAP_WEIGHT, ENTRY_WEIGHT = 4.0, 1.0


class DegreeConstraints:
    """The constraints for a subproblem: first one for each copy, and then one for each node.

    Attributes:
        multipliers: A copy of the subproblem's, which the side constraints change in place.
    """

    def __init__(self, problem: Subproblem, limits: Limits) -> None:
        assert limits.max_degree is not None
        self._problem, self._copies, self._cap = problem, len(problem.duals) - 1, limits.max_degree
        self._cap_at_centre = limits.most_children_of_centre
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
        lengths = [0], np.tile([2 * width] + [0] * width, count), np.full(len(arcs.heads), 3)
        constraints = (
            np.column_stack([centres.ends, copies + centres.ends]).ravel(),
            np.column_stack([arcs.tails, arcs.heads, copies + arcs.heads % n]).ravel(),
        )
        factors = (
            np.tile(np.repeat([-self._cap_at_centre, 1], width), count),
            np.tile([1, 1 - self._cap, 1], len(arcs.heads)),
        )
        return SideConstraints(
            starts=np.concatenate(lengths).cumsum(dtype=np.int32),
            constraints=np.concatenate(constraints, dtype=np.int32),
            factors=np.concatenate(factors, dtype=float),
            limits=np.repeat([0, penalty], [copies, n]),
            weights=np.repeat([CAP_WEIGHT / self._cap, ENTRY_WEIGHT], [copies, n]),
            multipliers=self.multipliers,
        )
