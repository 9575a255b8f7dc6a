"""Block coordinate descent on the augmented Lagrangian, and the update of its multipliers.

A block is one arc, with the flows of all terminals on it. A row is a vertex of the flow network,
and holds one number for each terminal.
"""

import numpy as np

cimport cython
from libc.stdint cimport uint64_t

from bdmst._random cimport Random, shuffle
from bdmst.bounds._loads cimport arc_load


cdef extern from "bdmst/bounds/flow_relaxation/_coordinate_descent.h" nogil:
    float minimize_arc(
        float* tail, float* head, float* flows, float* wanted, int count, float cost, float capacity
    )
    void update_row(float* duals, float* estimates, int count)


cdef enum:
    # An arc without flow is priced in one sweep of this many.
    IDLE_PERIOD = 4


@cython.final
cdef class CoordinateDescent:
    """The flows and multipliers of the method of multipliers, which it changes in place.

    A row's multiplier estimates are its dual values plus the flow that enters it and does not
    leave. Flows are stored multiplied by the penalty parameter, so it appears nowhere here.
    """

    cdef float[:, ::1] duals, estimates, flows
    # The capacity bought on each arc, which no terminal's flow exceeds.
    cdef float[::1] capacities
    cdef const float[::1] costs
    cdef const int[::1] tails, heads
    # For each row, the terminal whose flow may end there, or else a spare column.
    cdef const int[::1] sinks
    cdef int[::1] order
    cdef unsigned char[::1] is_used
    cdef int count

    def __init__(self, duals, estimates, const int[::1] sinks, arcs, flows, capacities):
        """Add the flows to `estimates`, which must hold the dual values plus the source's supply.

        The first arc must leave the source.
        """
        cdef int arc
        self.duals, self.estimates, self.sinks = duals, estimates, sinks
        self.tails, self.heads, self.costs = arcs
        self.flows, self.capacities, self.count = flows, capacities, estimates.shape[1]
        self.order = np.arange(len(capacities), dtype=np.int32)
        self.is_used = np.zeros(len(sinks), np.uint8)
        self.is_used[self.tails[0]] = True
        with nogil:
            for arc in range(self.capacities.shape[0]):
                if self.capacities[arc] > 0:
                    self.add_flows(arc)

    cdef void add_flows(self, int arc) noexcept nogil:
        cdef float* tail = &self.estimates[self.tails[arc], 0]
        cdef float* head = &self.estimates[self.heads[arc], 0]
        cdef int terminal
        for terminal in range(self.count):
            tail[terminal] -= self.flows[arc, terminal]
            head[terminal] += self.flows[arc, terminal]
        self.absorb(self.tails[arc])
        self.absorb(self.heads[arc])

    cdef inline void absorb(self, int row) noexcept nogil:
        """Let a terminal's flow end at its own copy. That keeps its dual value there at 0."""
        self.estimates[row, self.sinks[row]] = 0
        self.is_used[row] = True

    cdef inline void visit(self, int arc, bint is_priced, float* wanted) noexcept nogil:
        """Minimize over an arc that has flow, or that is priced and has a negative reduced cost."""
        cdef float* tail = &self.estimates[self.tails[arc], 0]
        cdef float* head = &self.estimates[self.heads[arc], 0]
        if self.capacities[arc] > 0 or (
            is_priced and arc_load(tail, head, self.count) > self.costs[arc]
        ):
            self.capacities[arc] = minimize_arc(
                tail, head, &self.flows[arc, 0], wanted, self.count, self.costs[arc],
                self.capacities[arc],
            )
            self.absorb(self.tails[arc])
            self.absorb(self.heads[arc])

    def sweep(self, long long number, tuple span):
        """Minimize over each arc of a span in turn, in a random order that `number` seeds.

        Threads may sweep spans that share no row.
        """
        cdef float[::1] wanted = np.empty(self.count, np.float32)
        cdef int i, start = span[0], stop = span[1]
        cdef Random random = Random(<uint64_t>number << 32 | start)
        with nogil:
            shuffle(&random, &self.order[start], stop - start)
            for i in range(start, stop):
                self.visit(self.order[i], (number + self.order[i]) % IDLE_PERIOD == 0, &wanted[0])

    def update_multipliers(self, tuple span):
        """Replace the dual values of a span of rows by their estimates."""
        cdef int row, start = span[0], stop = span[1]
        with nogil:
            for row in range(start, stop):
                if self.is_used[row]:
                    update_row(&self.duals[row, 0], &self.estimates[row, 0], self.count)
