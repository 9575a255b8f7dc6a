"""A subproblem of branch and bound: the centres and arcs that a better tree may still use.

It carries the dual values and flows from which the flow relaxation resumes.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np

from bdmst.bounds.proof_log import Derivation
from bdmst.problem.arrays import Floats, Ints, Mask
from bdmst.problem.tree import Tree

Singles = np.typing.NDArray[np.float32]
Keys = np.typing.NDArray[np.int64]
Longs = np.typing.NDArray[np.int64]
# This must equal LANES in _loads.h.
LANES = 16


def zero_rows(count: int, n: int) -> Singles:
    """Return rows of zeros with a column for each of n terminals, and at least one spare.

    Each row is a whole number of vectors, and starts on a cache line.
    """
    width = LANES * (n // LANES + 1)
    memory = np.zeros(count * width + LANES, np.float32)
    start = -memory.ctypes.data % (4 * LANES) // 4
    return memory[start : start + count * width].reshape(count, width)


class Arcs(NamedTuple):
    """Arcs between copies, sorted by head and then by tail.

    Their costs are rounded down to single precision.
    """

    tails: Ints
    heads: Ints
    costs: Singles

    @staticmethod
    def joined(groups: Iterable["Arcs"]) -> "Arcs":
        """Concatenate groups of arcs."""
        return Arcs(*(np.concatenate(column) for column in zip(*groups, strict=True)))

    def only(self, kept: Any) -> "Arcs":
        """Return the arcs that a mask, a slice or an array of indices selects."""
        return Arcs(self.tails[kept], self.heads[kept], self.costs[kept])

    def layers(self, n: int) -> list[slice]:
        """Return the slices that hold the arcs into each depth, down to the last that has any."""
        depths = np.arange(1, self.heads[-1] // n + 2 if len(self.heads) else 0, dtype=np.int32)
        return [slice(*span) for span in pairwise(np.searchsorted(self.heads, n * depths))]

    def keys(self, n: int) -> Keys:
        """Return a key for each arc in `Flows`: the head's copy times n, plus the tail's node."""
        return self.heads.astype(np.int64) * n + self.tails % n


class Centres(NamedTuple):
    """Possible centres of a tree.

    Attributes:
        numbers: An ascending number for each centre, which it keeps in every subproblem.
        ends: A row of nodes for each centre: one node, an edge's two, or the roots.
        costs: The cost of each centre that is an edge, and 0 for the others.
        bounds: A lower bound on the cost of the subproblem's trees with each centre.
    """

    numbers: Ints
    ends: Ints
    costs: Floats
    bounds: Floats

    def only(self, kept: Any) -> "Centres":
        """Return the centres that a mask or an array of indices selects."""
        return Centres(*(column[kept] for column in self))

    def keys(self) -> Keys:
        """Return a negative key for each centre in `Flows`, with gaps for the arcs to its ends."""
        keys: Keys = -1 - self.numbers.astype(np.int64) * (self.ends.shape[1] + 1)
        return keys


class Flows(NamedTuple):
    """An approximate primal solution of the flow relaxation, on the arcs that carry any flow.

    Attributes:
        keys: The key of each such arc or centre.
        by_terminal: The flow of each terminal's commodity on it.
        capacities: How much of it is bought, which is the largest of its flows. An arc that
            costs nothing has a huge capacity instead.
        penalty: The augmented Lagrangian's penalty parameter. Flows and capacities are stored
            multiplied by it, so this is the capacity of an arc that is wholly used.
    """

    keys: Keys
    by_terminal: Singles
    capacities: Singles
    penalty: float


@dataclass(frozen=True)
class Subproblem:
    """A node of the branch-and-bound tree. It is never changed in place, so arrays are shared.

    Attributes:
        n: The number of nodes in the graph.
        centres: The centres that a better tree may have.
        arcs: The arcs that it may use.
        duals: The dual values, by copy and terminal. They are 0 at a terminal's own copies and in
            the spare columns. The last row belongs to a source above all centres.
        derivation: The steps that led here, for a certificate.
        flows: The latest flows, or None before the flow relaxation has run.
        sweeps: The number of iterations of the flow relaxation behind these dual values.
        loads: Each arc's load under these dual values, if it was kept from the last pricing pass.
            Whoever changes `duals` must set it to None.
        degree_duals: Under any cap, the flow relaxation's multipliers for the cap at each
            copy, and then for the one arc into each node. It is None while all are 0.
    """

    n: int
    centres: Centres
    arcs: Arcs
    duals: Singles
    derivation: Derivation
    flows: Flows | None = None
    sweeps: int = 0
    loads: Singles | None = None
    degree_duals: Floats | None = None

    @property
    def is_pruned(self) -> bool:
        """Whether no centre is left, so that the subproblem needs no more work."""
        return not len(self.centres.ends)

    @property
    def live_copies(self) -> Ints:
        """The copies that an arc or a centre still uses. No other's dual values matter."""
        is_live = np.zeros(len(self.duals), bool)
        is_live[self.arcs.heads] = is_live[self.arcs.tails] = is_live[self.centres.ends] = True
        return np.flatnonzero(is_live).astype(np.int32)

    @property
    def arrays(self) -> list[Any]:
        """The arrays that it keeps in memory."""
        parts = *vars(self).values(), *self.centres, *self.arcs, *(self.flows or ())
        return [part for part in parts if isinstance(part, np.ndarray)]

    @property
    def bound(self) -> float:
        """A lower bound on the cost of its undominated trees that improve on the incumbent."""
        return float(self.centres.bounds.min(initial=np.inf))

    def restricted(self, centres: Mask | slice, arcs: Mask | slice) -> Self:
        """Return the subproblem with only the selected centres and arcs."""
        loads = None if self.loads is None else self.loads[arcs]
        return replace(
            self, centres=self.centres.only(centres), arcs=self.arcs.only(arcs), loads=loads
        )


class Processed(NamedTuple):
    """The outcome of processing a subproblem.

    Attributes:
        still_open: What takes its place: itself with a higher bound, its parts, or nothing.
        tree: A tree that was found, which may improve on the incumbent.
        abandoned_bound: The least bound of a part that was given up, because the precision ran out
            or HiGHS failed, and otherwise infinity.
    """

    still_open: list[Subproblem]
    tree: Tree | None = None
    abandoned_bound: float = np.inf
