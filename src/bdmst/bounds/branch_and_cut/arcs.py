"""The variables of branch and cut, one for each arc, and the cuts and branchings on them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bdmst.bounds.branch_and_cut._separation import Separator
from bdmst.bounds.branching_rules import divide_by_arc, divide_by_depth, most_fractional_depth
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.reduced_cost_fixing import MOST_EXACT
from bdmst.bounds.subproblem import Longs, Subproblem
from bdmst.problem.arrays import Floats, Ints
from bdmst.problem.tree import Tree

# The separation merges the copies of depth 0 into this one.
ROOT = 0
CUTS_PER_TERMINAL = 3
# A value this close to 0 or 1 is whole.
LEAST_FRACTION = 1e-6


class Cut(NamedTuple):
    """A directed cut constraint: a tree has an arc that enters a set of copies.

    Attributes:
        terminal: The node whose copies below depth 0 are all in the set.
        arcs: The variables of the arcs that enter the set.
        copies: The set, which has no copy of depth 0.
    """

    terminal: int
    arcs: Ints
    copies: Ints


class ArcVariables:
    """The arcs of a presolved subproblem that has one centre.

    Attributes:
        tails: The copy at which each arc starts.
        heads: The copy at which it ends.
        nodes: The node of that copy.
        costs: Its exact cost, or MOST_EXACT if it is higher.
        centre: The nodes at depth 0.
        terminals: All other nodes.
    """

    def __init__(self, problem: Subproblem, graph: LayeredGraph) -> None:
        self._graph, self._keys = graph, problem.arcs.keys(graph.n)
        self.tails, self.heads = problem.arcs.tails, problem.arcs.heads
        self.nodes, self.copy_count = self.heads % graph.n, (graph.height + 1) * graph.n
        self._edges = np.column_stack([self.tails % graph.n, self.nodes])
        self.costs = np.minimum(graph.edge_costs(self._edges), MOST_EXACT).astype(np.int64)
        [self.centre] = problem.centres.ends
        self.terminals = np.setdiff1d(np.arange(graph.n), self.centre)

    def columns_of(self, part: Subproblem) -> Longs:
        """Return the variable of each arc in a part of the subproblem."""
        return np.searchsorted(self._keys, part.arcs.keys(part.n))

    def tree(self, values: Floats) -> Tree:
        """Return the tree that a whole solution stands for, if it violates no cut."""
        central_edge = [self.centre] if self._graph.limits.has_central_edge else []
        return self._graph.tree_of(np.vstack([self._edges[values > 0.5], *central_edge]))

    def branch(self, part: Subproblem, values: Floats) -> list[Subproblem]:
        """Return a part's two children, with the likelier last. `values` must not be whole.

        The children divide the arcs into one node: by depth if any depth is fractional, with a
        preference for shallow ones, and otherwise into the most fractional arc and the rest.
        """
        shares = np.bincount(self.heads, values, self.copy_count)
        shallow = shares.reshape(-1, part.n).cumsum(axis=0)
        if branching := most_fractional_depth(shallow, 1 - shallow, LEAST_FRACTION):
            children = divide_by_depth(part, *branching)
        else:
            own = values[self.columns_of(part)]
            children = divide_by_arc(part, int(np.minimum(own, 1 - own).argmax()))
        return sorted(children, key=lambda child: values[self.columns_of(child)].sum())

    def violated_cuts(self, values: Floats) -> Iterator[Cut]:
        """Yield the violated cuts that lie nearest to each terminal."""
        n = self._graph.n
        tails = np.where(self.tails < n, ROOT, self.tails)
        separator = Separator(n, self.copy_count, tails, self.heads, values)
        for terminal in self.terminals.tolist():
            yield from (Cut(terminal, *cut) for cut in separator.cuts(terminal, CUTS_PER_TERMINAL))


def is_whole(values: Floats) -> bool:
    """Return whether every value is 0 or 1, to within the simplex method's tolerance."""
    return bool(np.minimum(values, 1 - values).max(initial=0) <= LEAST_FRACTION)
