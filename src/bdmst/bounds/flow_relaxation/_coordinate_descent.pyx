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
        float* tail, float* head, float* flows, float* wanted, int count, float cost,
        float curvature, float capacity
    )
    void update_row(float* duals, float* estimates, int count)


cdef enum:
    # An arc without flow is priced in one sweep of this many.
    IDLE_PERIOD = 4


@cython.final
cdef class SideConstraints:
    """Inequalities A x <= b on the arcs' capacities x, with multipliers that change in place.

    A constraint's estimate is its multiplier plus its weight times A x - b. The part of that above
    0 is what the constraint charges for each unit of its left side.
    """

    # The entries of A for an arc lie between its start and the next arc's.
    cdef const int[::1] starts, constraints
    cdef const double[::1] factors, weights
    cdef double[::1] multipliers, estimates

    def __init__(self, starts, constraints, factors, limits, weights, multipliers):
        """Begin with no capacity on any arc. `limits` is b, scaled like the capacities."""
        self.starts, self.constraints, self.factors = starts, constraints, factors
        self.weights, self.multipliers = weights, multipliers
        self.estimates = multipliers - weights * limits

    cdef inline double charge(self, int arc) noexcept nogil:
        """Return what the constraints add to the cost of an arc."""
        cdef double total = 0
        cdef int i
        for i in range(self.starts[arc], self.starts[arc + 1]):
            total += self.factors[i] * max(self.estimates[self.constraints[i]], 0)
        return total

    cdef inline double curvature(self, int arc) noexcept nogil:
        """Return the most that an arc's charge can grow for each unit of its capacity."""
        cdef double total = 0
        cdef int i
        for i in range(self.starts[arc], self.starts[arc + 1]):
            total += self.factors[i] * self.factors[i] * self.weights[self.constraints[i]]
        return total

    cdef inline void add_capacity(self, int arc, double change) noexcept nogil:
        cdef int i, constraint
        for i in range(self.starts[arc], self.starts[arc + 1]):
            constraint = self.constraints[i]
            self.estimates[constraint] += self.weights[constraint] * self.factors[i] * change

    def update_multipliers(self):
        """Replace the multipliers by their estimates, or by 0 where those are negative."""
        cdef int i
        cdef double change
        for i in range(self.multipliers.shape[0]):
            change = max(self.estimates[i], 0) - self.multipliers[i]
            self.multipliers[i] += change
            self.estimates[i] += change


@cython.final
cdef class CoordinateDescent:
    """The flows and multipliers of the method of multipliers, which it changes in place.

    A row's multiplier estimates are its dual values plus the flow that enters it and does not
    leave. Flows are stored multiplied by the penalty parameter, so it appears nowhere here.

    For its own commodity, all copies of a terminal are one vertex, its sink. Each holds an equal
    share of the sink's estimate, so that threads can sweep different layers at once.
    """

    cdef float[:, ::1] duals, estimates, flows
    # The capacity bought on each arc, which no terminal's flow exceeds.
    cdef float[::1] capacities
    cdef const float[::1] costs
    cdef const int[::1] tails, heads
    # By depth and terminal, whether an arc has that copy as one of its ends.
    cdef const unsigned char[:, ::1] has_share
    cdef int[::1] order
    cdef int count
    cdef SideConstraints side

    def __init__(self, duals, estimates, has_share, arcs, flows, capacities, side):
        """Add the flows to `estimates`, which must hold the dual values, supplies and demands.

        `side` is None if there are no side constraints.
        """
        cdef int arc
        self.duals, self.estimates, self.has_share, self.side = duals, estimates, has_share, side
        self.tails, self.heads, self.costs = arcs
        self.flows, self.capacities, self.count = flows, capacities, estimates.shape[1]
        self.order = np.arange(len(capacities), dtype=np.int32)
        with nogil:
            for arc in range(self.capacities.shape[0]):
                if self.capacities[arc] > 0:
                    self.add_flows(arc)
        self.average_sinks()

    cdef void add_flows(self, int arc) noexcept nogil:
        cdef float* tail = &self.estimates[self.tails[arc], 0]
        cdef float* head = &self.estimates[self.heads[arc], 0]
        cdef int terminal
        for terminal in range(self.count):
            tail[terminal] -= self.flows[arc, terminal]
            head[terminal] += self.flows[arc, terminal]
        if self.side is not None:
            self.side.add_capacity(arc, self.capacities[arc])

    cdef inline void visit(self, int arc, bint is_priced, float* wanted) noexcept nogil:
        """Minimize over an arc that has flow, or that is priced and has a negative reduced cost."""
        cdef float* tail = &self.estimates[self.tails[arc], 0]
        cdef float* head = &self.estimates[self.heads[arc], 0]
        cdef float before = self.capacities[arc], cost = self.costs[arc], curvature = 0
        if not (before > 0 or is_priced):
            return
        if self.side is not None:
            cost += self.side.charge(arc)
            curvature = self.side.curvature(arc)
        if before > 0 or arc_load(tail, head, self.count) > cost:
            self.capacities[arc] = minimize_arc(
                tail, head, &self.flows[arc, 0], wanted, self.count, cost, curvature, before
            )
            if self.side is not None:
                self.side.add_capacity(arc, self.capacities[arc] - before)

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

    def average_sinks(self):
        """Make the shares of each sink's estimate equal again, which sweeps have changed apart."""
        cdef int terminal
        with nogil:
            for terminal in range(self.has_share.shape[1]):
                self.average_sink(terminal)

    cdef void average_sink(self, int terminal) noexcept nogil:
        cdef int depth, shares = 0, n = self.has_share.shape[1]
        cdef double total = 0
        for depth in range(self.has_share.shape[0]):
            if self.has_share[depth, terminal]:
                total += self.estimates[depth * n + terminal, terminal]
                shares += 1
        for depth in range(self.has_share.shape[0]):
            if self.has_share[depth, terminal]:
                self.estimates[depth * n + terminal, terminal] = total / shares

    def update_multipliers(self, const long long[::1] rows):
        """Replace the dual values of some rows by their estimates."""
        cdef Py_ssize_t i
        with nogil:
            for i in range(rows.shape[0]):
                update_row(&self.duals[rows[i], 0], &self.estimates[rows[i], 0], self.count)
