"""The choice of a branching from the flows: on a node's depth, or on the centre."""

import numpy as np

from bdmst.bounds.branching_rules import divide_by_centre, divide_by_depth, most_fractional_depth
from bdmst.bounds.flow_relaxation.solution import FractionalTree
from bdmst.bounds.subproblem import Subproblem
from bdmst.problem.arrays import Mask

# The flows are approximate, so a depth that is less fractional than this is not worth a branching.
LEAST_FRACTIONALITY = 0.05


def branch_on_depth(
    problem: Subproblem, solution: FractionalTree, is_forced: bool = False
) -> list[Subproblem]:
    """Return the two children of a branching on depth, or none if no depth is fractional.

    If the branching `is_forced`, any node will do that can still lie at several depths.
    """
    shares, bonus = solution.within_depth, LEAST_FRACTIONALITY * is_forced
    shallow = shares + bonus
    deep = np.where(_divides_copies(problem), shares[-1] - shares + bonus, 0)
    branching = most_fractional_depth(shallow, deep, LEAST_FRACTIONALITY)
    return [] if branching is None else divide_by_depth(problem, *branching)


def branch_on_centre(problem: Subproblem, solution: FractionalTree) -> list[Subproblem]:
    """Return a child with the most used centre and one with the others, or none if it is alone."""
    if len(solution.centre_shares) <= 1:
        return []
    return divide_by_centre(problem, int(solution.centre_shares.argmax()))


def _divides_copies(problem: Subproblem) -> Mask:
    """Return by depth and node whether both children would lose a copy, so that branching ends."""
    is_possible = np.zeros(len(problem.duals) - 1, bool)
    is_possible[problem.arcs.heads] = is_possible[problem.centres.ends] = True
    counts = is_possible.reshape(-1, problem.n).cumsum(axis=0)
    divides: Mask = (counts > 0) & (counts < counts[-1])
    return divides
