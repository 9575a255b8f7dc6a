"""A part of the search for a better tree: the centres and arcs that it may still use."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from bdmst.problem.arrays import Floats, Ints

Singles = np.typing.NDArray[np.float32]
Keys = np.typing.NDArray[np.int64]
# As in _flows.h.
LANES = 16


def blank_rows(count: int, n: int) -> Singles:
    """With a lane for each terminal and at least one spare. Each starts on a cache line."""
    width = LANES * (n // LANES + 1)
    memory = np.zeros(count * width + LANES, np.float32)
    start = -memory.ctypes.data % (4 * LANES) // 4
    return memory[start : start + count * width].reshape(count, width)


class Arcs(NamedTuple):
    """Between copies, by head and then by tail. Costs are rounded down to single precision."""

    tails: Ints
    heads: Ints
    costs: Singles

    @staticmethod
    def joined(parts: Iterable["Arcs"]) -> "Arcs":
        """One after the other."""
        return Arcs(*(np.concatenate(column) for column in zip(*parts, strict=True)))

    def only(self, kept: Any) -> "Arcs":
        """Those that a mask or a list of indices picks."""
        return Arcs(self.tails[kept], self.heads[kept], self.costs[kept])

    def keys(self, n: int) -> Keys:
        """The head's copy times n, plus the tail's node."""
        return self.heads.astype(np.int64) * n + self.tails % n


class Centres(NamedTuple):
    numbers: Ints
    """Ascending. A centre keeps its number in every subproblem."""
    ends: Ints
    """A row of nodes for each: one, an edge's two, or the roots."""
    costs: Floats
    """Of the edge between two ends."""
    bounds: Floats

    def only(self, kept: Any) -> "Centres":
        """Those that a mask or a list of indices picks."""
        return Centres(*(column[kept] for column in self))

    def keys(self) -> Keys:
        """Negative, and far enough apart to leave one for the arc to each end."""
        keys: Keys = -1 - self.numbers.astype(np.int64) * (self.ends.shape[1] + 1)
        return keys


class Flows(NamedTuple):
    """Of the arcs that have any."""

    keys: Keys
    by_terminal: Singles
    levels: Singles
    """The largest on each arc."""
    supply: float
    """What each terminal sends, so the level of an arc that is wholly used."""


@dataclass(frozen=True)
class Subproblem:
    """Nothing in it is changed in place, so its parts may share their arrays."""

    n: int
    centres: Centres
    arcs: Arcs
    prices: Singles
    """By copy and terminal. The last row belongs to a source above all centres."""
    flows: Flows | None = None
    sweeps: int = 0
    """That went into its prices."""

    @property
    def is_closed(self) -> bool:
        """Whether it is known to hold no better tree."""
        return not len(self.centres.ends)

    @property
    def size_in_bytes(self) -> int:
        """Of its large arrays, shared or not."""
        flows = self.flows.by_terminal.nbytes if self.flows else 0
        return flows + self.prices.nbytes + sum(column.nbytes for column in self.arcs)

    @property
    def bound(self) -> float:
        """On the cost of its trees that are better than the best one."""
        return float(self.centres.bounds.min(initial=np.inf))

    def split_at_centre(self, index: int) -> list[Self]:
        """That centre, and the others."""
        is_it = np.arange(len(self.centres.ends)) == index
        return [replace(self, centres=self.centres.only(own)) for own in (is_it, ~is_it)]

    def split_at_depth(self, node: int, depth: int) -> list[Self]:
        """The node lies at most that deep, or deeper."""
        depths, nodes = np.divmod(self.arcs.heads, self.n)
        elsewhere, is_shallow = nodes != node, depths <= depth
        holds_node = (self.centres.ends == node).any(axis=1)
        parts = (
            (self.centres.only(holds_node | (depth > 0)), self.arcs.only(elsewhere | is_shallow)),
            (self.centres.only(~holds_node), self.arcs.only(elsewhere | ~is_shallow)),
        )
        return [replace(self, centres=centres, arcs=arcs) for centres, arcs in parts]
