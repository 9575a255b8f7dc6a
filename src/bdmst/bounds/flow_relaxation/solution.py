"""The flow relaxation's primal solution, read as a fractional tree for rounding and branching."""

from typing import NamedTuple

import numpy as np

from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.subproblem import Subproblem
from bdmst.problem.arrays import Floats

# The flows are approximate, so each node's shares are divided by their sum, or at least by this.
LEAST_TOTAL_SHARE = 0.05


class FractionalTree(NamedTuple):
    """What a subproblem's flows say of the centre and of each node's depth.

    Attributes:
        centre_shares: For each centre, a number in proportion to how much of it is used.
        within_depth: By depth and node, the share of the node that lies at most that deep.
            An arc of cost 0 has a huge capacity, so it outweighs the others into its node. That can
            mislead branching and rounding, but no bound.
    """

    centre_shares: Floats
    within_depth: Floats


def fractional_tree(problem: Subproblem, graph: LayeredGraph) -> FractionalTree:
    """Summarize the flows of a subproblem on which the flow relaxation has run."""
    flows, n, centres = problem.flows, graph.n, problem.centres
    assert flows is not None
    centre_shares = np.zeros(len(centres.ends))
    _, own, found = np.intersect1d(centres.keys(), flows.keys, True, return_indices=True)
    centre_shares[own] = flows.capacities[found]
    is_inner, copy_shares = flows.keys >= 0, np.zeros((graph.height + 1) * n)
    heads = flows.keys[is_inner] // n
    np.add.at(copy_shares, heads, flows.capacities[is_inner])
    np.add.at(copy_shares, centres.ends, centre_shares[:, None])
    sums = copy_shares.reshape(-1, n).cumsum(axis=0)
    within_depth = sums / np.maximum(sums[-1], LEAST_TOTAL_SHARE * flows.penalty)
    return FractionalTree(centre_shares, within_depth)
