"""The flow relaxation's inner loops: prices of arcs, and sweeps of the method of multipliers.

Each row holds one number for every terminal. docs/bounds.md describes the method.
"""

import numpy as np

cimport cython
from libc.stdint cimport uint64_t

from bdmst._random cimport Random, shuffle


cdef extern from "bdmst/bounds/flow_relaxation/_coordinate_descent.h" nogil:
    float charge_on(const float* tail, const float* head, int count)
    float rebalance(
        float* tail, float* head, float* flows, float* wishes, int count, float cost, float level
    )
    void move_prices(float* prices, float* potentials, int count)


cdef enum:
    # An arc without flow is looked at in one sweep of this many.
    IDLE_PERIOD = 4


def charges(const float[:, ::1] prices, const int[::1] tails, const int[::1] heads):
    """What the terminals pay for each arc."""
    cdef float[::1] sums = np.empty(tails.shape[0], np.float32)
    cdef Py_ssize_t arc
    with nogil:
        for arc in range(tails.shape[0]):
            sums[arc] = charge_on(&prices[tails[arc], 0], &prices[heads[arc], 0], prices.shape[1])
    return np.asarray(sums)


@cython.final
cdef class Sweeper:
    """A row's potentials are its prices plus the flow that enters it and does not leave."""

    cdef float[:, ::1] prices, potentials, flows
    # By arc: the largest of its flows, which is the share of the arc that is paid for.
    cdef float[::1] levels
    cdef const float[::1] costs
    cdef const int[::1] tails, heads
    # By row: the terminal whose flow may end there, or else a lane that no terminal uses.
    cdef const int[::1] owners
    cdef int[::1] order
    cdef unsigned char[::1] is_used
    cdef int count

    def __init__(self, prices, potentials, const int[::1] owners, arcs, flows, levels):
        """`potentials` holds the prices plus the supply. All but `owners` and `arcs` is changed."""
        cdef int arc
        self.prices, self.potentials, self.owners = prices, potentials, owners
        self.tails, self.heads, self.costs = arcs
        self.flows, self.levels, self.count = flows, levels, potentials.shape[1]
        self.order = np.arange(len(levels), dtype=np.int32)
        self.is_used = np.zeros(len(owners), np.uint8)
        self.is_used[self.tails[0]] = True
        with nogil:
            for arc in range(self.levels.shape[0]):
                if self.levels[arc] > 0:
                    self.carry_flows(arc)

    cdef void carry_flows(self, int arc) noexcept nogil:
        cdef float* tail = &self.potentials[self.tails[arc], 0]
        cdef float* head = &self.potentials[self.heads[arc], 0]
        cdef int terminal
        for terminal in range(self.count):
            tail[terminal] -= self.flows[arc, terminal]
            head[terminal] += self.flows[arc, terminal]
        self.absorb(self.tails[arc])
        self.absorb(self.heads[arc])

    cdef inline void absorb(self, int row) noexcept nogil:
        self.potentials[row, self.owners[row]] = 0
        self.is_used[row] = True

    cdef inline void visit(self, int arc, bint wakes, float* wishes) noexcept nogil:
        cdef float* tail = &self.potentials[self.tails[arc], 0]
        cdef float* head = &self.potentials[self.heads[arc], 0]
        if self.levels[arc] > 0 or (wakes and charge_on(tail, head, self.count) > self.costs[arc]):
            self.levels[arc] = rebalance(
                tail, head, &self.flows[arc, 0], wishes, self.count, self.costs[arc],
                self.levels[arc],
            )
            self.absorb(self.tails[arc])
            self.absorb(self.heads[arc])

    def sweep(self, long long number, tuple span):
        """Rebalance a span of arcs in random order. Threads may sweep spans that share no row."""
        cdef float[::1] wishes = np.empty(self.count, np.float32)
        cdef int i, start = span[0], stop = span[1]
        cdef Random random = Random(<uint64_t>number << 32 | start)
        with nogil:
            shuffle(&random, &self.order[start], stop - start)
            for i in range(start, stop):
                self.visit(self.order[i], (number + self.order[i]) % IDLE_PERIOD == 0, &wishes[0])

    def move_prices(self, tuple span):
        """For a span of rows."""
        cdef int row, start = span[0], stop = span[1]
        with nogil:
            for row in range(start, stop):
                if self.is_used[row]:
                    move_prices(&self.prices[row, 0], &self.potentials[row, 0], self.count)
