"""The open subproblems, in the order of their bounds and within a limit of memory.

Past the limit, those with the highest bounds are shelved. Any dual values are valid, so they borrow
an ancestor's, and keep only a rough correction. If that is not enough, they lose the correction,
which costs rounds of work, and at last they are dropped.
"""

from bisect import insort
from collections.abc import Iterable
from dataclasses import replace
from math import inf
from typing import Any, NamedTuple, Self

import numpy as np

from bdmst.bounds.memory import MemoryBudget
from bdmst.bounds.subproblem import Arcs, Singles, Subproblem
from bdmst.problem.arrays import Ints, Mask

# A batch is larger than the pool, so that a thread has more to do if its subproblem ends early.
SUBPROBLEMS_PER_THREAD = 2
# Python's own objects for one subproblem take about this much.
BYTES_FOR_OBJECTS = 3000
MOST_STEPS = np.iinfo(np.int8).max


class Ancestor(NamedTuple):
    """The arcs and dual values of a subproblem of which all open ones are parts."""

    arcs: Arcs
    duals: Singles


class Correction(NamedTuple):
    """Changes to some rows of dual values, as whole steps of a size that suits each row."""

    rows: Ints
    step_sizes: Singles
    steps: np.typing.NDArray[np.int8]

    @classmethod
    def of(cls, problem: Subproblem, ancestor: Ancestor) -> Self:
        """Return what makes the ancestor's values nearly the subproblem's, at its live copies."""
        rows = np.append(problem.live_copies, np.int32(len(problem.duals) - 1))
        with np.errstate(all="ignore"):
            changes = problem.duals[rows] - ancestor.duals[rows]
            step_sizes = np.abs(changes).max(axis=1, keepdims=True) / np.float32(MOST_STEPS)
            changes /= step_sizes
            return cls(rows, step_sizes, np.rint(np.nan_to_num(changes, False)).astype(np.int8))


class Shelved(NamedTuple):
    """A subproblem that takes little memory.

    Attributes:
        rest: The subproblem with the ancestor's arcs and dual values, and no flows by terminal.
        has_arc: A bit for each of the ancestor's arcs.
        has_flow: A bit for each arc and terminal of the flows, most of which are 0.
        flows: Those that are not.
        correction: What to add to the ancestor's dual values, if there is room for it.
    """

    rest: Subproblem
    has_arc: np.typing.NDArray[np.uint8]
    has_flow: np.typing.NDArray[np.uint8]
    flows: Singles
    correction: Correction | None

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
        bits = np.packbits(has_arc), np.packbits(has_flow)
        return cls(rest, *bits, flows.by_terminal[has_flow], Correction.of(problem, ancestor))

    @property
    def bound(self) -> float:
        """The subproblem's lower bound."""
        return self.rest.bound

    @property
    def arrays(self) -> list[Any]:
        """The arrays that it keeps in memory."""
        return [
            *self.rest.arrays,
            self.has_arc,
            self.has_flow,
            self.flows,
            *(self.correction or ()),
        ]

    def restored(self) -> Subproblem:
        """Return the subproblem, with other dual values than it had."""
        rest, flows = self.rest, self.rest.flows
        assert flows is not None
        by_terminal = np.zeros((len(flows.keys), rest.duals.shape[1]), np.float32)
        by_terminal.ravel()[_unpacked(self.has_flow, by_terminal.size)] = self.flows
        arcs = rest.arcs.only(_unpacked(self.has_arc, len(rest.arcs.heads)))
        duals = rest.duals.copy()
        if self.correction:
            duals[self.correction.rows] += self.correction.step_sizes * self.correction.steps
        return replace(rest, arcs=arcs, duals=duals, flows=flows._replace(by_terminal=by_terminal))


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
            if self._bytes > most_bytes and isinstance(problem, Subproblem):
                self._exchange(index, Shelved.of(problem, ancestor))
        for index, problem in enumerate(self._queue):
            if self._bytes > most_bytes and isinstance(problem, Shelved) and problem.correction:
                self._exchange(index, problem._replace(correction=None))

    def _exchange(self, index: int, smaller: Shelved) -> None:
        self._count(self._queue[index], -1)
        self._queue[index] = smaller
        self._count(smaller, 1)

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
