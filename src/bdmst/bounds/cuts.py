"""The arcs left for one centre, and the directed cuts that a fractional solution violates."""

from collections.abc import Iterator

import numpy as np

from bdmst.bounds._cuts import Separator
from bdmst.bounds.layered import LayeredGraph
from bdmst.bounds.subproblem import Arcs
from bdmst.problem.arrays import Edges, Floats, Ints
from bdmst.problem.limits import Limits

ROOT = 0
CUTS_PER_TERMINAL = 3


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

    def violated_cuts(self, values: Floats) -> Iterator[Ints]:
        """For each terminal that a unit of flow cannot reach, the arcs of its nearest cuts."""
        copies = (self.height + 1) * self.n
        separator = Separator(self.n, copies, self.tail_copies, self.head_copies, values)
        for terminal in self.terminals:
            yield from separator.cuts(terminal, CUTS_PER_TERMINAL)
