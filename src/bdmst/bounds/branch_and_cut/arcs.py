"""The variables of branch and cut, one for each arc, and the cuts and branchings on them."""

from collections.abc import Iterator

import numpy as np

from bdmst.bounds.branch_and_cut._separation import Separator
from bdmst.bounds.branching_rules import most_fractional_depth
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.subproblem import Arcs, Mask
from bdmst.problem.arrays import Edges, Floats, Ints
from bdmst.problem.limits import Limits

ROOT = 0
CUTS_PER_TERMINAL = 3
# A value this close to 0 or 1 is whole.
LEAST_FRACTION = 1e-6


class ArcVariables:
    """The arcs that are left for one centre, whose ends are merged into the one copy ROOT.

    `tails` and `heads` are nodes of the graph, and `tail_copies` and `head_copies` their copies.
    """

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
        """Return the edges of the tree that a whole solution stands for."""
        taken = np.column_stack([self.tails, self.heads])[chosen > 0.5]
        central_edge = [self.centre] if limits.free_centres == 2 else []
        return np.vstack([taken, *central_edge]).astype(np.int32)

    def branch(self, values: Floats) -> list[Mask]:
        """Return the allowed arcs of two children, the likelier last, or none if `values` is whole.

        The children divide the arcs into one node: by depth if any depth is fractional, with a
        preference for shallow ones, and otherwise into the most fractional arc and the rest.
        """
        shares = np.bincount(self.head_copies, values, (self.height + 1) * self.n)
        shallow = shares.reshape(-1, self.n).cumsum(axis=0)
        levels = 1 + np.arange(self.height + 1)[:, None]
        if branching := most_fractional_depth(
            shallow, 1 - shallow, LEAST_FRACTION, lambda fractionality: fractionality / levels
        ):
            children = branching.arcs_kept(self.head_copies, self.n)
        elif (fractionality := np.minimum(values, 1 - values)).max() > LEAST_FRACTION:
            arc = fractionality.argmax()
            is_other = np.arange(len(values)) != arc
            children = [(self.heads != self.heads[arc]) | ~is_other, is_other]
        else:
            return []
        return sorted(children, key=lambda child: values[child].sum())

    def violated_cuts(self, values: Floats) -> Iterator[Ints]:
        """Yield the arcs of the violated cuts that lie nearest to each terminal."""
        copies = (self.height + 1) * self.n
        separator = Separator(self.n, copies, self.tail_copies, self.head_copies, values)
        for terminal in self.terminals:
            yield from separator.cuts(terminal, CUTS_PER_TERMINAL)
