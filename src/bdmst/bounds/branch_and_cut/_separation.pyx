"""Separation of directed cut constraints by maximum flows, with nested cuts.

A cut is violated if less than a unit of flow can go from the centre to a terminal's copies, with
the LP's values as capacities. Flows are found by shortest augmenting paths (Edmonds and Karp).
"""

import numpy as np

cimport cython

# These two affect only which cuts are found. Every cut that is found is valid, and a whole
# solution that is no tree violates one by a full unit.
cdef double LEAST_VIOLATION = 1e-3, EMPTY = 1e-9
cdef enum:
    # The one copy of depth 0, and what `reached_by` holds in place of an arc.
    ROOT = 0
    UNREACHED = -1
    START = -2


@cython.final
cdef class Separator:
    """The residual network of one LP solution, in which flow goes from a terminal to the centre.

    Arc a has the residual edges 2 a, from its head to its tail, and 2 a + 1, the other way.
    """

    cdef int n, copies, count
    cdef const int[::1] tails, heads
    # Adjacency lists: where each edge leads, the next from the same copy, and each copy's first.
    cdef int[::1] targets, next_edges, first_edges
    cdef double[::1] capacities, residuals
    cdef int[::1] reached_by, queue

    def __init__(self, int n, int copies, tails, heads, values):
        self.n, self.copies, self.tails, self.heads = n, copies, tails, heads
        self.targets = np.column_stack([tails, heads]).ravel()
        self.capacities = np.column_stack([values, np.zeros(len(values))]).ravel()
        self.first_edges = np.full(copies, -1, np.int32)
        self.next_edges = np.empty_like(self.targets)
        self.reached_by = np.full(copies, UNREACHED, np.int32)
        self.queue = np.empty(copies, np.int32)
        cdef int edge
        for edge in range(self.targets.shape[0]):
            self.next_edges[edge] = self.first_edges[self.targets[edge ^ 1]]
            self.first_edges[self.targets[edge ^ 1]] = edge

    cdef inline void enqueue(self, int copy, int edge) noexcept nogil:
        self.reached_by[copy], self.queue[self.count] = edge, copy
        self.count += 1

    cdef bint search(self, int terminal) noexcept nogil:
        """Search breadth first for an augmenting path, and return whether there is one.

        If there is none, the queue holds the terminal's side of a minimum cut.
        """
        cdef int i, edge, target
        for i in range(self.count):
            self.reached_by[self.queue[i]] = UNREACHED
        self.count = 0
        for i in range(1, self.copies // self.n):
            self.enqueue(i * self.n + terminal, START)
        i = 0
        while i < self.count and self.reached_by[ROOT] == UNREACHED:
            edge = self.first_edges[self.queue[i]]
            while edge >= 0:
                target = self.targets[edge]
                if self.residuals[edge] > EMPTY and self.reached_by[target] == UNREACHED:
                    self.enqueue(target, edge)
                edge = self.next_edges[edge]
            i += 1
        return self.reached_by[ROOT] != UNREACHED

    cdef double augment(self) noexcept nogil:
        cdef double amount = 1
        cdef int edge = self.reached_by[ROOT]
        while edge != START:
            amount = min(amount, self.residuals[edge])
            edge = self.reached_by[self.targets[edge ^ 1]]
        edge = self.reached_by[ROOT]
        while edge != START:
            self.residuals[edge] -= amount
            self.residuals[edge ^ 1] += amount
            edge = self.reached_by[self.targets[edge ^ 1]]
        return amount

    cdef int fill_cut(self, int[::1] cut) noexcept nogil:
        """List the cut's arcs and return their number. Open them, so the next cut lies beyond."""
        cdef int i, edge, size = 0
        for i in range(self.count):
            edge = self.first_edges[self.queue[i]]
            while edge >= 0:
                if edge % 2 == 0 and self.reached_by[self.targets[edge]] == UNREACHED:
                    cut[size], self.residuals[edge] = edge // 2, 1
                    size += 1
                edge = self.next_edges[edge]
        return size

    def cuts(self, int terminal, int most):
        """Return up to `most` violated cuts, from the terminal outwards.

        Each is a pair of the arcs that enter the terminal's side, and the copies on that side.
        """
        cdef int[::1] cut = np.empty(self.tails.shape[0], np.int32)
        cdef double flow = 0
        cdef int size
        self.residuals, found = np.array(self.capacities), []
        while len(found) < most:
            with nogil:
                while flow < 1 - LEAST_VIOLATION and self.search(terminal):
                    flow += self.augment()
                if flow >= 1 - LEAST_VIOLATION:
                    break
                size = self.fill_cut(cut)
            found.append((np.sort(cut[:size]), np.array(self.queue[:self.count])))
        return found
