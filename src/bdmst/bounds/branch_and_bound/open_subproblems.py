"""The open subproblems, in the order of their bounds and within a limit of memory.

Past the limit, those with the highest bounds are shelved: they give up their dual values, and later
borrow those of an ancestor, since any are valid. If that is not enough, they are dropped.
"""

from bisect import insort
from collections.abc import Iterable
from dataclasses import replace
from math import inf
from typing import Any, NamedTuple, Self

import numpy as np

from bdmst.bounds.memory import MemoryBudget
from bdmst.bounds.subproblem import Arcs, Mask, Singles, Subproblem

# A batch is larger than the pool, so that a thread has more to do if its subproblem ends early.
SUBPROBLEMS_PER_THREAD = 2
# Python's own objects for one subproblem take about this much.
BYTES_FOR_OBJECTS = 3000


class Ancestor(NamedTuple):
    """The arcs and dual values of a subproblem of which all open ones are parts."""

    arcs: Arcs
    duals: Singles


class Shelved(NamedTuple):
    """A subproblem that takes little memory.

    Attributes:
        rest: The subproblem with the ancestor's arcs and dual values, and no flows by terminal.
        has_arc: A bit for each of the ancestor's arcs.
        has_flow: A bit for each arc and terminal of the flows, most of which are 0.
        flows: Those that are not.
    """

    rest: Subproblem
    has_arc: np.typing.NDArray[np.uint8]
    has_flow: np.typing.NDArray[np.uint8]
    flows: Singles

    @classmethod
    def of(cls, problem: Subproblem, ancestor: Ancestor) -> Self:
        """Shelve a subproblem on which the flow relaxation has run."""
        n, flows = problem.n, problem.flows
        assert flows is not None
        has_arc = np.zeros(len(ancestor.arcs.heads), bool)
        has_arc[np.searchsorted(ancestor.arcs.keys(n), problem.arcs.keys(n))] = True
        has_flow = flows.by_terminal != 0
        rest = replace(
            problem,
            arcs=ancestor.arcs,
            duals=ancestor.duals,
            flows=flows._replace(by_terminal=np.zeros(0, np.float32)),
            loads=None,
        )
        return cls(rest, np.packbits(has_arc), np.packbits(has_flow), flows.by_terminal[has_flow])

    @property
    def bound(self) -> float:
        """The subproblem's lower bound."""
        return self.rest.bound

    @property
    def arrays(self) -> list[Any]:
        """The arrays that it keeps in memory."""
        return [*self.rest.arrays, self.has_arc, self.has_flow, self.flows]

    def restored(self) -> Subproblem:
        """Return the subproblem, with the ancestor's dual values."""
        rest, flows = self.rest, self.rest.flows
        assert flows is not None
        by_terminal = np.zeros((len(flows.keys), rest.duals.shape[1]), np.float32)
        by_terminal.ravel()[_unpacked(self.has_flow, by_terminal.size)] = self.flows
        arcs = rest.arcs.only(_unpacked(self.has_arc, len(rest.arcs.heads)))
        return replace(rest, arcs=arcs, flows=flows._replace(by_terminal=by_terminal))


def _unpacked(bits: np.typing.NDArray[np.uint8], count: int) -> Mask:
    return np.unpackbits(bits, count=count).view(bool)


class OpenSubproblems:
    """A priority queue of subproblems, which gives out as many as there is memory to process.

    Attributes:
        dropped_bound: The least bound of a subproblem for which there was no room, or infinity.
    """

    def __init__(self, budget: MemoryBudget) -> None:
        self._budget = budget
        # The lowest bound comes last, and among equal ones the newest.
        self._queue: list[Subproblem | Shelved] = []
        self._ancestor: Ancestor | None = None
        # Siblings share their largest arrays, so each array is counted once, by its identity.
        self._holders: dict[int, int] = {}
        self._bytes = 0
        self.dropped_bound = inf

    def __len__(self) -> int:
        return len(self._queue)

    @property
    def bound(self) -> float:
        """The least bound of a subproblem that is open or was dropped."""
        return min(self.dropped_bound, self._queue[-1].bound if self._queue else inf)

    def add(self, problems: Iterable[Subproblem]) -> None:
        """Put subproblems in the queue."""
        for problem in problems:
            self._count(problem, 1)
            insort(self._queue, problem, key=lambda each: -each.bound)

    def take_batch(self, threads: int, cutoff: float) -> list[Subproblem]:
        """Take out those with the lowest bounds, and make room for the work on them."""
        while len(self._queue) > 1 and self._queue[0].bound > cutoff:
            self._remove(0)
        if len(self._queue) == 1:
            only = self._take_lowest()
            self._ancestor = Ancestor(only.arcs, only.duals)
            return [only]
        assert self._ancestor is not None
        arcs = len(self._ancestor.arcs.heads)
        count = max(1, self._budget.subproblems_that_fit(arcs))
        if count > threads:
            count = 1 if threads == 1 else threads * min(count // threads, SUBPROBLEMS_PER_THREAD)
        batch = [self._take_lowest() for _ in range(min(count, len(self._queue)))]
        most_bytes = self._budget.bytes_for_open_subproblems(len(batch), arcs)
        self._shelve_until(most_bytes, self._ancestor)
        self._drop_until(most_bytes)
        return batch

    def _shelve_until(self, most_bytes: int, ancestor: Ancestor) -> None:
        for index, problem in enumerate(self._queue):
            if self._bytes <= most_bytes:
                return
            if isinstance(problem, Subproblem):
                self._count(problem, -1)
                self._queue[index] = shelved = Shelved.of(problem, ancestor)
                self._count(shelved, 1)

    def _drop_until(self, most_bytes: int) -> None:
        while self._queue and self._bytes > most_bytes:
            self.dropped_bound = min(self.dropped_bound, self._remove(0).bound)

    def _take_lowest(self) -> Subproblem:
        problem = self._remove(-1)
        return problem.restored() if isinstance(problem, Shelved) else problem

    def _remove(self, index: int) -> Subproblem | Shelved:
        self._count(self._queue[index], -1)
        return self._queue.pop(index)

    def _count(self, problem: Subproblem | Shelved, change: int) -> None:
        """Count a subproblem's memory as it enters the queue (1) or leaves it (-1)."""
        self._bytes += change * BYTES_FOR_OBJECTS
        for array in problem.arrays:
            holders = self._holders.pop(id(array), 0)
            if holders + change:
                self._holders[id(array)] = holders + change
            if not (holders and holders + change):
                self._bytes += change * array.nbytes
