"""The arcs left for one centre, and the cuts and splits that rule out a fractional solution."""

from collections.abc import Iterator

import numpy as np

from bdmst.bounds.branch_and_cut._separation import Separator
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.subproblem import Arcs
from bdmst.problem.arrays import Edges, Floats, Ints
from bdmst.problem.limits import Limits

ROOT = 0
CUTS_PER_TERMINAL = 3
# A value this close to 0 or 1 is whole.
LEAST_FRACTION = 1e-6

Mask = np.typing.NDArray[np.bool_]


class ArcSet:
    """Copy h * n + v stands for node v at depth h. The centre is the one copy at depth 0."""

    def __init__(self, arcs: Arcs, centre: Ints, graph: LayeredGraph) -> None:
        self.height, self.n = graph.height, graph.n
        arcs = arcs.only(~np.isin(arcs.heads % self.n, centre))
        self.heads, self.tails = arcs.heads % self.n, arcs.tails % self.n
        self.costs = graph.edge_costs(np.column_stack([self.tails, self.heads]))
        self.head_copies = arcs.heads
        self.tail_copies = np.where(arcs.tails < self.n, ROOT, arcs.tails)
        self.centre = centre
        self.terminals = np.setdiff1d(np.arange(self.n), centre)

    def edges(self, chosen: Floats, limits: Limits) -> Edges:
        """The tree of the chosen arcs."""
        taken = np.column_stack([self.tails, self.heads])[chosen > 0.5]
        stem = [self.centre] if limits.free_centres == 2 else []
        return np.vstack([taken, *stem]).astype(np.int32)

    def splits(self, values: Floats) -> list[Mask]:
        """Two sets of arcs, of which each tree keeps to one, the likelier last; none for a tree.

        They part the arcs into one node: by depth if that is in doubt, the shallower the better.
        """
        shares = np.bincount(self.head_copies, values, (self.height + 1) * self.n)
        within = shares.reshape(-1, self.n).cumsum(axis=0)
        doubts = np.minimum(within, 1 - within)
        if doubts.max() > LEAST_FRACTION:
            scores = np.where(doubts > LEAST_FRACTION, doubts, 0).T / (1 + np.arange(len(doubts)))
            node, depth = np.unravel_index(scores.argmax(), scores.shape)
            is_first = self.head_copies // self.n <= depth
        elif (doubts := np.minimum(values, 1 - values)).max() > LEAST_FRACTION:
            node, is_first = self.heads[doubts.argmax()], np.arange(len(values)) == doubts.argmax()
        else:
            return []
        parts = [(self.heads != node) | own for own in (is_first, ~is_first)]
        return sorted(parts, key=lambda part: values[part].sum())

    def violated_cuts(self, values: Floats) -> Iterator[Ints]:
        """For each terminal that a unit of flow cannot reach, the arcs of its nearest cuts."""
        copies = (self.height + 1) * self.n
        separator = Separator(self.n, copies, self.tail_copies, self.head_copies, values)
        for terminal in self.terminals:
            yield from separator.cuts(terminal, CUTS_PER_TERMINAL)
