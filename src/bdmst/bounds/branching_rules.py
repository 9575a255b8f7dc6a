"""Branching on a node's depth: it lies at most so deep, or deeper.

Branch and bound applies the rule to its flows, and branch and cut to the solutions of its LPs.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bdmst.bounds.subproblem import Mask
from bdmst.problem.arrays import Floats, Ints


class DepthBranching(NamedTuple):
    """The node lies at most at this depth in the first child, and deeper in the second."""

    node: int
    depth: int

    def arcs_kept(self, head_copies: Ints, n: int) -> list[Mask]:
        """Return for each child which arcs it keeps."""
        depths, nodes = np.divmod(head_copies, n)
        elsewhere, is_shallow = nodes != self.node, depths <= self.depth
        return [elsewhere | is_shallow, elsewhere | ~is_shallow]

    def centres_kept(self, ends: Ints) -> list[Mask]:
        """Return for each child which centres it keeps."""
        holds_node = (ends == self.node).any(axis=1)
        return [holds_node | (self.depth > 0), ~holds_node]


def most_fractional_depth(
    shallow: Floats, deep: Floats, least_fractionality: float, score: Callable[[Floats], Floats]
) -> DepthBranching | None:
    """Choose the branching with the highest score, or None if no depth is fractional enough.

    All arrays are indexed by depth and node. `shallow` is the share of the node that lies at most
    at that depth, and `deep` the share below it. The lesser is the fractionality, which `score`
    weighs by importance. Ties go to the lowest node, and then to the least depth.
    """
    fractionality = np.minimum(shallow, deep)
    is_candidate = fractionality >= least_fractionality
    if not is_candidate.any():
        return None
    scores = np.where(is_candidate, score(fractionality), -1).T
    node, depth = np.unravel_index(scores.argmax(), scores.shape)
    return DepthBranching(int(node), int(depth))
