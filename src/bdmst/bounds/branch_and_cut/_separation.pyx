"""Find sets of copies that hold a terminal, but that less than a unit of flow can enter."""

import numpy as np

cimport cython

cdef double LEAST_VIOLATION = 1e-3, EMPTY = 1e-9
cdef enum:
    # The one copy of depth 0, and what `reached_by` holds in place of an arc.
    ROOT = 0
    UNREACHED = -1
    START = -2


@cython.final
cdef class Separator:
    """Flow is pushed backwards from a terminal. Arc a has the halves 2 a, upwards, and 2 a + 1."""

    cdef int n, copies, count
    cdef const int[::1] tails, heads
    # By half: where it leads, the next half from the same copy, and what it can still take.
    cdef int[::1] targets, next_halves, first_halves
    cdef double[::1] capacities, rooms
    cdef int[::1] reached_by, queue

    def __init__(self, int n, int copies, tails, heads, values):
        self.n, self.copies, self.tails, self.heads = n, copies, tails, heads
        self.targets = np.column_stack([tails, heads]).ravel()
        self.capacities = np.column_stack([values, np.zeros(len(values))]).ravel()
        self.first_halves = np.full(copies, -1, np.int32)
        self.next_halves = np.empty_like(self.targets)
        self.reached_by = np.full(copies, UNREACHED, np.int32)
        self.queue = np.empty(copies, np.int32)
        cdef int half
        for half in range(self.targets.shape[0]):
            self.next_halves[half] = self.first_halves[self.targets[half ^ 1]]
            self.first_halves[self.targets[half ^ 1]] = half

    cdef inline void reach(self, int copy, int half) noexcept nogil:
        self.reached_by[copy], self.queue[self.count] = half, copy
        self.count += 1

    cdef bint search(self, int terminal) noexcept nogil:
        """Breadth first. False if the root is out of reach, and the queue then holds the set."""
        cdef int i, half
        for i in range(self.count):
            self.reached_by[self.queue[i]] = UNREACHED
        self.count = 0
        for i in range(1, self.copies // self.n):
            self.reach(i * self.n + terminal, START)
        i = 0
        while i < self.count and self.reached_by[ROOT] == UNREACHED:
            half = self.first_halves[self.queue[i]]
            while half >= 0:
                if self.rooms[half] > EMPTY and self.reached_by[self.targets[half]] == UNREACHED:
                    self.reach(self.targets[half], half)
                half = self.next_halves[half]
            i += 1
        return self.reached_by[ROOT] != UNREACHED

    cdef double augment(self) noexcept nogil:
        cdef double amount = 1
        cdef int half = self.reached_by[ROOT]
        while half != START:
            amount = min(amount, self.rooms[half])
            half = self.reached_by[self.targets[half ^ 1]]
        half = self.reached_by[ROOT]
        while half != START:
            self.rooms[half] -= amount
            self.rooms[half ^ 1] += amount
            half = self.reached_by[self.targets[half ^ 1]]
        return amount

    cdef int fill_cut(self, int[::1] cut) noexcept nogil:
        """List the arcs that enter the set, and give them room, so that the next lies beyond."""
        cdef int i, half, size = 0
        for i in range(self.count):
            half = self.first_halves[self.queue[i]]
            while half >= 0:
                if half % 2 == 0 and self.reached_by[self.targets[half]] == UNREACHED:
                    cut[size], self.rooms[half] = half // 2, 1
                    size += 1
                half = self.next_halves[half]
        return size

    def cuts(self, int terminal, int most):
        """The arcs into up to `most` such sets, from the nearest outwards."""
        cdef int[::1] cut = np.empty(self.tails.shape[0], np.int32)
        cdef double flow = 0
        cdef int size
        self.rooms, found = np.array(self.capacities), []
        while len(found) < most:
            with nogil:
                while flow < 1 - LEAST_VIOLATION and self.search(terminal):
                    flow += self.augment()
                if flow >= 1 - LEAST_VIOLATION:
                    break
                size = self.fill_cut(cut)
            found.append(np.sort(cut[:size]))
        return found
