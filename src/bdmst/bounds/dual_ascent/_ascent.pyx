"""The inner loops of Wong's dual ascent on the layered graph.

A terminal's set is the copies that reach one of its own copies by tight arcs, those of reduced cost
0. A raise adds a step to the terminal's dual value at every copy outside the set, which lowers the
reduced cost of each arc that enters the set. One raise here does many of Wong's steps at once: it
finds the shortest distances to the terminal, and a copy joins when the raise equals its distance.

All numbers are whole, and no arc that a better tree could use gets a negative reduced cost, so the
dual solution is exactly feasible. Nodes are known by their positions in layered_graph/blocks.py.
"""

import numpy as np

cimport cython

from bdmst._bits cimport lowest_set_bit
from bdmst._memory cimport Arena
from bdmst._monitor cimport Monitor
from bdmst.bounds.dual_ascent._blocks cimport (
    BLOCK,
    INFINITE,
    MAX_DUAL,
    lanes_within,
    reduce_costs,
    relax_blocks,
)
from bdmst.bounds.dual_ascent._centre_duals cimport CentreDuals, TerminalDuals
from bdmst.bounds.dual_ascent._stored_arcs cimport InArcs, StoredArcs


cdef enum:
    # A horizon is the distance up to which a search is exact. This stands in place of one, and
    # means: follow only the blocks that are known to have a tight arc.
    TIGHT_ONLY = -1


cdef struct Copy:
    int depth
    int position
    int distance


cdef struct Terminal:
    # The number of copies in its set, besides its own.
    int size
    # The size of its recent raises, which sets the horizon of the next search.
    int step
    # The number of visits in a row that could not raise it.
    int failures
    bint is_finished


cdef int nth_smallest(int* values, int count, int rank) noexcept nogil:
    """Return the value of the given rank, from 0, by quickselect. It reorders the values."""
    cdef int pivot, left, right, low = 0, high = count - 1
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
    """The state of one dual ascent: reduced costs, dual values and the terminals' sets."""

    cdef Arena arena
    cdef StoredArcs arcs
    cdef readonly CentreDuals centre_duals
    cdef int height, block_count, patience
    cdef Terminal* terminals
    # By depth and position: the reduced distance to the terminal being visited, or else INFINITE.
    cdef int[:, ::1] distances
    cdef char[:, ::1] touched
    # The copies within the horizon, deepest first, and the least distance of all others.
    cdef Copy* near
    cdef int near_count, beyond
    # The largest raise that keeps within MAX_DUAL, and overloads no unstored arc.
    cdef int max_step
    cdef int* outside
    # By terminal, depth and position: the sum of the raises since that copy joined the set. It is
    # None unless the caller wants the dual values of all depths.
    cdef int[:, :, ::1] shortfalls

    def __init__(self, graph, long long most_bytes, int patience, shortfalls, int gateway_cost):
        """Start with all dual values at 0. A terminal is given up after `patience` failures."""
        self.arena, self.arcs = Arena(), StoredArcs(graph, most_bytes, gateway_cost)
        self.centre_duals = CentreDuals(graph.n)
        self.centre_duals.bytes_left = &self.arcs.bytes_left
        self.height, self.block_count = graph.height, self.centre_duals.block_count
        self.patience, self.shortfalls = patience, shortfalls
        cdef size_t copies = (graph.height + 1) * BLOCK * self.block_count
        self.distances = <int[:self.height + 1, :BLOCK * self.block_count]>self.arena.ints(copies)
        self.distances[:, :] = INFINITE
        self.touched = np.zeros((self.height + 1, self.block_count), np.int8)
        self.terminals = <Terminal*>self.arena.take(graph.n, sizeof(Terminal))
        self.near = <Copy*>self.arena.take(copies, sizeof(Copy))
        self.outside = self.arena.ints(copies)

    cdef void find_distances(self, int terminal, int horizon) noexcept nogil:
        """Find the shortest distances to the terminal by reduced costs, exact up to the horizon.

        One pass suffices, as arcs only go down. No raise may follow a search with TIGHT_ONLY.
        """
        cdef int depth, block, i, first
        self.near_count, self.beyond = 0, INFINITE
        self.max_step = MAX_DUAL - self.centre_duals.terminals[terminal].total
        for depth in range(self.height, -1, -1):
            self.distances[depth, terminal], self.touched[depth, terminal // BLOCK] = 0, True
            first = self.near_count
            for block in range(self.block_count):
                if self.touched[depth, block]:
                    self.gather(depth, block, max(horizon, 0))
            for i in range(first, self.near_count if depth else first):
                self.relax(self.near[i], horizon)

    cdef inline void gather(self, int depth, int block, int horizon) noexcept nogil:
        cdef const int* distances = &self.distances[depth, BLOCK * block]
        cdef unsigned int lanes = lanes_within(distances, horizon, &self.beyond)
        cdef int lane
        while lanes:
            lane = lowest_set_bit(lanes)
            lanes &= lanes - 1
            self.near[self.near_count] = Copy(depth, BLOCK * block + lane, distances[lane])
            self.near_count += 1

    cdef inline const int* blocks_of(self, int position) noexcept nogil:
        return &self.arcs.blocks[self.arcs.starts[position]]

    cdef inline void relax(self, Copy head, int horizon) noexcept nogil:
        cdef InArcs* entering = self.arcs.into(head.depth, head.position)
        cdef int slack, count = entering.tight_blocks
        if horizon != TIGHT_ONLY:
            slack = self.arcs.store_blocks(
                head.depth, head.position, (horizon - head.distance) // 2
            )
            self.max_step = min(self.max_step, head.distance + slack)
            count = entering.costs.count // BLOCK
        relax_blocks(
            &self.distances[head.depth - 1, 0], &self.touched[head.depth - 1, 0],
            entering.costs.values, self.blocks_of(head.position), count, head.distance,
        )

    cdef void forget_distances(self) noexcept nogil:
        cdef char* touched = &self.touched[0, 0]
        cdef int* distances = &self.distances[0, 0]
        cdef size_t block
        cdef int lane
        for block in range(<size_t>(self.height + 1) * self.block_count):
            if touched[block]:
                touched[block] = False
                for lane in range(BLOCK):
                    distances[BLOCK * block + lane] = INFINITE

    cdef int step_for_size(self, int size) noexcept nogil:
        """Return the raise that brings the set to `size` copies, or else just past the horizon."""
        cdef int i, count = 0
        for i in range(self.near_count):
            self.outside[count] = self.near[i].distance
            count += self.near[i].distance > 0
        cdef int lacking = size - (self.near_count - count - (self.height + 1))
        if lacking <= 0:
            return 0
        return self.beyond if count < lacking else nth_smallest(self.outside, count, lacking - 1)

    cdef int step_for_centres(self, const int[:, ::1] centres) noexcept nogil:
        """Return the raise after which the set holds an end of every centre."""
        cdef int i, end, nearest, step = 0
        for i in range(centres.shape[0]):
            nearest = INFINITE
            for end in range(centres.shape[1]):
                nearest = min(nearest, self.distances[0, centres[i, end]])
            step = max(step, nearest)
        return step

    cdef bint record_centres(self, int terminal, int step) noexcept nogil:
        """Record the dual values of the copies of depth 0 that a raise takes into the set.

        Return False if the memory has run out.
        """
        cdef int i = self.near_count - 1, total = self.centre_duals.terminals[terminal].total
        cdef int* dual
        while i >= 0 and self.near[i].depth == 0:
            if self.near[i].distance <= step:
                dual = self.centre_duals.entry(terminal, self.near[i].position)
                if dual == NULL:
                    return False
                dual[0] = min(dual[0], total + self.near[i].distance)
            i -= 1
        return True

    cdef void raise_duals(self, int terminal, int step) noexcept nogil:
        """Raise the terminal by `step`, taking each copy into its set at that copy's distance."""
        cdef int i, inside = 0
        cdef TerminalDuals* duals = self.centre_duals.terminals + terminal
        cdef Copy head
        cdef InArcs* entering
        for i in range(self.near_count):
            head = self.near[i]
            inside += head.distance <= step
            if head.distance >= step:
                continue
            if self.shortfalls is not None:
                self.shortfalls[terminal, head.depth, head.position] += step - head.distance
            if head.depth:
                entering = self.arcs.into(head.depth, head.position)
                entering.unstored_load += step - head.distance
                entering.tight_blocks = reduce_costs(
                    entering.costs.values, &self.distances[head.depth - 1, 0],
                    self.blocks_of(head.position), entering.costs.count // BLOCK, head.distance,
                    step, INFINITE,
                )
        self.terminals[terminal].size = inside - (self.height + 1)
        duals.total += step

    cdef bint misses_a_centre(self, int terminal, const int[:, ::1] centres) noexcept nogil:
        cdef int i, end
        cdef bint is_held
        for i in range(centres.shape[0]):
            is_held = False
            for end in range(centres.shape[1]):
                is_held |= self.centre_duals.holds(terminal, centres[i, end])
            if not is_held:
                return True
        return False

    cdef void visit(self, int terminal, int size, const int[:, ::1] centres) noexcept nogil:
        """Raise a terminal once, towards a set that has `size` copies or meets every centre."""
        cdef Terminal* own = self.terminals + terminal
        cdef int step = 0
        # Most visits find that other terminals' raises have made the set large enough.
        self.find_distances(terminal, TIGHT_ONLY)
        if self.step_for_size(size) and self.step_for_centres(centres):
            self.forget_distances()
            self.find_distances(terminal, min(2 * own.step, MAX_DUAL))
            step = min(self.step_for_size(size), self.step_for_centres(centres), self.max_step)
        own.is_finished = self.max_step == 0 or not self.record_centres(terminal, step)
        if not own.is_finished:
            self.raise_duals(terminal, step)
        self.forget_distances()
        if step > 0:
            own.step, own.failures = max(step, own.step // 2), 0
        else:
            own.failures += 1
            own.is_finished |= own.failures >= self.patience

    def grow(
        self, const int[::1] terminals, int size, const int[:, ::1] centres, Monitor monitor
    ):
        """Grow each set that misses one of the centres towards `size` copies, in the given order.

        A centre is a row of positions: one, an edge's two, or the roots. Return whether any
        terminal that can still be raised missed one.
        """
        cdef bint any_missing = False
        cdef int i, terminal
        with nogil:
            for i in range(terminals.shape[0]):
                terminal = terminals[i]
                if self.terminals[terminal].is_finished:
                    continue
                self.centre_duals.select(terminal)
                if self.misses_a_centre(terminal, centres):
                    any_missing = True
                    if self.terminals[terminal].size < size and not monitor.should_stop():
                        self.visit(terminal, size, centres)
                self.centre_duals.deselect(terminal)
        return any_missing
