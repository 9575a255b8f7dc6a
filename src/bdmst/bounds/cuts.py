"""The arcs left for one centre, and the directed cuts that a fractional solution violates."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from bdmst.problem.arrays import Edges, Floats, Ints
from bdmst.problem.limits import Limits

ROOT = 0
# SciPy's flows are integers. One extra unit on every arc makes small cuts the cheapest.
FLOW_UNITS = 2**22
LEAST_VIOLATION = 1e-3


class ArcSet:
    """Copy h * n + v stands for node v at depth h. The centre is the one copy at depth 0."""

    def __init__(self, arcs: Floats, centre: Ints) -> None:
        self.height, self.n = arcs.shape[:2]
        layers, self.heads, self.tails = np.nonzero(np.isfinite(arcs))
        self.costs = arcs[layers, self.heads, self.tails]
        self.head_copies = (layers + 1) * self.n + self.heads
        self.tail_copies = np.where(layers == 0, ROOT, layers * self.n + self.tails)
        self.centre = centre
        self.terminals = np.setdiff1d(np.arange(self.n), centre)

    def edges(self, chosen: Floats, limits: Limits) -> Edges:
        """The tree of the chosen arcs."""
        taken = np.column_stack([self.tails, self.heads])[chosen > 0.5]
        stem = [self.centre] if limits.free_centres == 2 else []
        return np.vstack([taken, *stem]).astype(np.int32)

    def violated_cuts(self, values: Floats) -> Iterator[Ints]:
        """For each terminal that a unit of flow cannot reach, the arcs of the cut nearest to it."""
        network = self._reversed_network(values)
        for terminal in self.terminals:
            source = (self.height + 1) * self.n + terminal
            flow = maximum_flow(network, source, ROOT)
            if flow.flow_value >= FLOW_UNITS:
                continue
            residual = network - flow.flow
            residual.eliminate_zeros()
            inside = np.zeros(network.shape[0], dtype=bool)
            inside[breadth_first_order(residual, source, return_predecessors=False)] = True
            cut = np.flatnonzero(inside[self.head_copies] & ~inside[self.tail_copies])
            if values[cut].sum() < 1 - LEAST_VIOLATION:
                yield cut.astype(np.int32)

    def _reversed_network(self, values: Floats) -> csr_array:
        """With one more layer: each node's terminal, freely joined to all its copies."""
        copies = np.unique(self.head_copies)
        size = (self.height + 2) * self.n
        sources = np.concatenate([self.head_copies, (self.height + 1) * self.n + copies % self.n])
        targets = np.concatenate([self.tail_copies, copies])
        capacities = np.concatenate(
            [np.clip(values, 0, 1) * FLOW_UNITS + 1, np.full(len(copies), 2 * FLOW_UNITS)]
        )
        # Before version 1.15, SciPy keeps 64-bit indices, which its maximum flow cannot take.
        ends = sources.astype(np.int32), targets.astype(np.int32)
        return csr_array((capacities.astype(np.int32), ends), shape=(size, size))
