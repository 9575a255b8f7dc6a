"""The three ways to divide a subproblem in two: on a node's depth, on a centre, or on an arc.

Branch and bound chooses among them by its flows, and branch and cut by the solutions of its LPs.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bdmst.bounds.subproblem import Subproblem
from bdmst.problem.arrays import Floats, Mask

ALL = slice(None)
DEPTH_EXPONENT = 1.5


def divide_by_depth(problem: Subproblem, node: int, depth: int) -> list[Subproblem]:
    """Return a child in which the node lies at most at this depth, and one where it is deeper."""
    depths, nodes = np.divmod(problem.arcs.heads, problem.n)
    elsewhere, is_shallow = nodes != node, depths <= depth
    holds_node = (problem.centres.ends == node).any(axis=1)
    centres = [holds_node | (depth > 0), ~holds_node]
    arcs = [elsewhere | is_shallow, elsewhere | ~is_shallow]
    return _children(problem, ("depth", node, depth), centres, arcs)


def divide_by_centre(problem: Subproblem, index: int) -> list[Subproblem]:
    """Return a child with only the centre at this index, and one with all the others."""
    is_chosen = np.arange(len(problem.centres.ends)) == index
    step = "centre", *problem.centres.ends[index].tolist()
    return _children(problem, step, [is_chosen, ~is_chosen], [ALL, ALL])


def divide_by_arc(problem: Subproblem, index: int) -> list[Subproblem]:
    """Return a child in which no other arc enters this arc's node, and one without this arc."""
    n, arcs = problem.n, problem.arcs
    is_other = np.arange(len(arcs.heads)) != index
    depth, node = divmod(int(arcs.heads[index]), n)
    step = "arc", node, depth, int(arcs.tails[index]) % n
    return _children(problem, step, [ALL, ALL], [(arcs.heads % n != node) | ~is_other, is_other])


def _children(
    problem: Subproblem,
    step: tuple[Any, ...],
    centres: Sequence[Mask | slice],
    arcs: Sequence[Mask | slice],
) -> list[Subproblem]:
    return [
        replace(problem.restricted(*kept), derivation=derivation)
        for derivation, *kept in zip(problem.derivation.branch(*step), centres, arcs, strict=True)
    ]


def most_fractional_depth(
    shallow: Floats, deep: Floats, least_fractionality: float
) -> tuple[int, int] | None:
    """Return the node and depth to branch on, or None if none is fractional enough.

    All arrays are indexed by depth and node. `shallow` is the share of the node that lies at most
    at that depth, and `deep` the share below it. The lesser is the fractionality. The upper levels
    count for more, as they decide the most. Ties go to the lowest node, and then the least depth.
    """
    fractionality = np.minimum(shallow, deep)
    is_candidate = fractionality >= least_fractionality
    if not is_candidate.any():
        return None
    importance = (1 + np.arange(len(fractionality))[:, None]) ** -DEPTH_EXPONENT
    scores = np.where(is_candidate, fractionality * (1 - fractionality) * importance, -1).T
    node, depth = np.unravel_index(scores.argmax(), scores.shape)
    return int(node), int(depth)
