"""Wong's dual ascent on the layered graph. docs/bounds.md explains why the bound is valid.

A terminal's component is the set of copies that reach it at no reduced cost. Raising it charges
every arc that enters it. All costs are whole numbers held in doubles, so nothing is ever rounded.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy

from bdmst._monitor cimport Monitor


cdef extern from "bdmst/bounds/_rows.h" nogil:
    void relax_row(double* tails, const double* costs, double head, int n)
    void charge_row(double* costs, const double* tails, double head, int n)
    double sum_of_minima(const double* first, const double* second, int n)


cdef double nth_smallest(double* values, int count, int rank) noexcept nogil:
    """Hoare's selection. It reorders the values."""
    cdef int left, right, low = 0, high = count - 1
    cdef double pivot
    while low < high:
        pivot, left, right = values[rank], low, high
        while left <= right:
            while values[left] < pivot:
                left += 1
            while values[right] > pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left, right = left + 1, right - 1
        if right < rank:
            low = left
        if rank < left:
            high = right
    return values[rank]


@cython.final
cdef class Ascent:
    cdef int n, height
    # By layer, head and tail: the reduced cost of an arc from depth `layer` to depth `layer` + 1.
    cdef double[:, :, ::1] costs
    # By centre and terminal: what the terminal was charged before its component held that centre.
    cdef double[:, ::1] paid
    # By terminal, kept from one visit to the next: the centres in its component, the number of
    # copies in it, and the last raise, which says how far to look next time.
    cdef unsigned char[:, ::1] holds
    cdef int[::1] sizes
    cdef double[::1] steps
    # By depth and node: the reduced distance to the terminal being visited.
    cdef double[:, ::1] distances
    cdef double[::1] outside
    cdef double ceiling

    def __init__(self, double[:, :, ::1] costs, double ceiling):
        """The costs are reduced in place. No terminal is raised by more than `ceiling` at once."""
        self.height, self.n = costs.shape[0], costs.shape[1]
        self.costs, self.ceiling = costs, ceiling
        self.paid = np.zeros((self.n, self.n))
        self.holds = np.eye(self.n, dtype=np.uint8)
        self.sizes = np.zeros(self.n, dtype=np.int32)
        self.steps = np.zeros(self.n)
        self.distances = np.empty((self.height + 1, self.n))
        self.outside = np.empty((self.height + 1) * self.n)

    cdef void measure(self, int terminal, double horizon) noexcept nogil:
        """Distances are exact up to the horizon. One pass suffices, as arcs only go down."""
        cdef int depth, node
        cdef double distance
        self.distances[:, :] = INFINITY
        self.distances[:, terminal] = 0
        for depth in range(self.height, 0, -1):
            for node in range(self.n):
                distance = self.distances[depth, node]
                if distance <= horizon:
                    relax_row(
                        &self.distances[depth - 1, 0], &self.costs[depth - 1, node, 0], distance,
                        self.n,
                    )

    cdef double step_for_size(self, int terminal, int size, double horizon) noexcept nogil:
        """The raise that would bring the component to `size` copies, as far as can be seen."""
        cdef const double* distances = &self.distances[0, 0]
        cdef int i, inside = 0, count = 0
        cdef double nearest = self.ceiling
        for i in range((self.height + 1) * self.n):
            if distances[i] > horizon:
                nearest = min(nearest, distances[i])
            elif distances[i] == 0:
                inside += 1
            else:
                self.outside[count] = distances[i]
                count += 1
        self.sizes[terminal] = inside - (self.height + 1)
        if self.sizes[terminal] >= size:
            return 0
        if self.sizes[terminal] + count < size:
            return nearest
        return nth_smallest(&self.outside[0], count, size - self.sizes[terminal] - 1)

    cdef double step_for_centres(self, const int[:, ::1] centres) noexcept nogil:
        """The raise after which the component holds an end of every centre."""
        cdef double nearest, step = 0
        cdef int i, end
        for i in range(centres.shape[0]):
            nearest = INFINITY
            for end in range(centres.shape[1]):
                nearest = min(nearest, self.distances[0, centres[i, end]])
            step = max(step, nearest)
        return step

    cdef void charge(self, int terminal, double step) noexcept nogil:
        """Raise the component by `step`, taking in each copy as the raise reaches its distance."""
        cdef double* distances = &self.distances[0, 0]
        cdef int i, depth, node, inside = 0
        for node in range(self.n):
            self.holds[terminal, node] = distances[node] <= step
            self.paid[node, terminal] += min(distances[node], step)
        for i in range((self.height + 1) * self.n):
            inside += distances[i] <= step
            distances[i] = min(distances[i], step)
        self.sizes[terminal] = inside - (self.height + 1)
        for depth in range(1, self.height + 1):
            for node in range(self.n):
                if self.distances[depth, node] < step:
                    charge_row(
                        &self.costs[depth - 1, node, 0], &self.distances[depth - 1, 0],
                        self.distances[depth, node], self.n,
                    )

    cdef bint lacks_any(self, int terminal, const int[:, ::1] centres) noexcept nogil:
        cdef int i, end
        cdef bint is_held
        for i in range(centres.shape[0]):
            is_held = False
            for end in range(centres.shape[1]):
                is_held |= self.holds[terminal, centres[i, end]]
            if not is_held:
                return True
        return False

    cdef void visit(self, int terminal, int size, const int[:, ::1] centres) noexcept nogil:
        cdef double step, horizon = 2 * self.steps[terminal]
        self.measure(terminal, horizon)
        step = min(self.step_for_size(terminal, size, horizon), self.step_for_centres(centres))
        self.charge(terminal, step)
        if step > 0:
            self.steps[terminal] = max(step, self.steps[terminal] / 2)

    def grow(
        self, const int[::1] terminals, int size, const int[:, ::1] centres, Monitor monitor
    ):
        """Raise towards `size` copies each component that lacks one of the centres.

        A centre is a row of nodes: one, an edge's two, or the roots. True if any lacked one.
        """
        cdef bint any_lacking = False
        cdef int i, terminal
        with nogil:
            for i in range(terminals.shape[0]):
                terminal = terminals[i]
                if self.lacks_any(terminal, centres):
                    any_lacking = True
                    if self.sizes[terminal] < size and not monitor.should_stop():
                        self.visit(terminal, size, centres)
        return any_lacking

    def values(self, const int[:, ::1] centres):
        """For each centre, the least that the arcs of a tree below it can cost."""
        cdef double[::1] values = np.empty(centres.shape[0])
        cdef Py_ssize_t i
        with nogil:
            for i in range(centres.shape[0]):
                values[i] = self.value(&centres[i, 0], centres.shape[1])
        return np.asarray(values)

    cdef double value(self, const int* ends, int count) noexcept nogil:
        """Each terminal counts with what it had paid when it first held one of the ends."""
        cdef double* least = &self.paid[ends[0], 0]
        cdef int end
        if count > 2:
            least = <double*>memcpy(&self.outside[0], least, self.n * sizeof(double))
            for end in range(1, count - 1):
                relax_row(least, &self.paid[ends[end], 0], 0, self.n)
        return sum_of_minima(least, &self.paid[ends[count - 1], 0], self.n)
