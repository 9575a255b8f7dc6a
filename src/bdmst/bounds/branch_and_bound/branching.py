"""What a subproblem's flows suggest: a tree to try, and where to split it."""

import numpy as np

from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.subproblem import Subproblem
from bdmst.problem.arrays import Floats
from bdmst.problem.tree import Tree, measure_tree

# A node whose depth is less in doubt than this is not worth a split.
LEAST_FRACTIONALITY = 0.05


class Suggestion:
    def __init__(self, problem: Subproblem, graph: LayeredGraph) -> None:
        self._problem, self._graph = problem, graph
        flows, n, centres = problem.flows, graph.n, problem.centres
        assert flows is not None
        self._centre_shares = np.zeros(len(centres.ends))
        _, own, found = np.intersect1d(centres.keys(), flows.keys, True, return_indices=True)
        self._centre_shares[own] = flows.capacities[found]
        is_inner, shares = flows.keys >= 0, np.zeros((graph.height + 1) * n)
        heads = flows.keys[is_inner] // n
        np.add.at(shares, heads, flows.capacities[is_inner])
        np.add.at(shares, centres.ends, self._centre_shares[:, None])
        sums = shares.reshape(-1, n).cumsum(axis=0)
        # By depth and node: the share of the node that lies at most that deep.
        self._within = sums / np.maximum(sums[-1], LEAST_FRACTIONALITY * flows.penalty)
        # By node: about how many nodes hang from it.
        self._served = 1 + n / 2 * self._within[0]
        np.add.at(self._served, heads % n, flows.by_terminal.sum(axis=1)[is_inner] / flows.penalty)

    def tree(self) -> Tree | None:
        """Each node at its median depth, below the nearest higher one; None if that is no tree."""
        graph, centre = self._graph, self._problem.centres.ends[self._centre_shares.argmax()]
        depths = np.clip((self._within < 0.5).sum(axis=0), 1, graph.height)
        depths[centre] = 0
        weights = np.where(depths < depths[:, None], graph.instance.dense(), np.inf)[depths > 0]
        if np.isinf(weights.min(axis=1)).any():
            return None
        edges = np.column_stack([weights.argmin(axis=1), np.flatnonzero(depths)])
        stem = [centre] if graph.limits.free_centres == 2 else []
        tree = measure_tree(graph.instance, np.vstack([edges, *stem]), graph.limits.roots)
        return None if graph.limits.fault(graph.instance, tree) else tree

    def parts(self, by_depth: bool) -> list[Subproblem]:
        """Split at the node whose depth is most in doubt and matters most, or else at a centre.

        There are none if that leaves nothing to split.
        """
        doubts = np.minimum(self._within, self._within[-1] - self._within) * self._can_split()
        if by_depth and doubts.max() >= LEAST_FRACTIONALITY:
            scores = np.where(doubts >= LEAST_FRACTIONALITY, doubts * np.sqrt(self._served), -1)
            depth, node = np.unravel_index(scores.argmax(), scores.shape)
            return self._problem.split_at_depth(int(node), int(depth))
        if len(self._centre_shares) > 1:
            return self._problem.split_at_centre(int(self._centre_shares.argmax()))
        return []

    def _can_split(self) -> Floats:
        """By depth and node: 1 where both parts would lose a copy, so that splitting ends."""
        is_possible = np.zeros(self._within.size, bool)
        is_possible[self._problem.arcs.heads] = is_possible[self._problem.centres.ends] = True
        counts = is_possible.reshape(self._within.shape).cumsum(axis=0)
        both: Floats = 1.0 * ((counts > 0) & (counts < counts[-1]))
        return both
