"""Wong's dual ascent on the layered graph. docs/bounds.md explains why the bound is valid.

A terminal's set is the copies that reach it at no reduced cost. Raising it charges every arc that
enters it. All costs are whole numbers, and nodes are known by their positions in the blocks.
"""

import numpy as np

cimport cython

from bdmst._bits cimport lowest_set_bit
from bdmst._memory cimport Arena
from bdmst._monitor cimport Monitor
from bdmst.bounds.dual_ascent._blocks cimport (
    BLOCK,
    CEILING,
    FAR,
    charge_blocks,
    lanes_within,
    relax_blocks,
)
from bdmst.bounds.dual_ascent._centre_duals cimport Account, Ledger
from bdmst.bounds.dual_ascent._stored_arcs cimport Row, Rows


cdef enum:
    GLANCE = -1


cdef struct Copy:
    int depth
    int position
    int distance


cdef struct Terminal:
    # The copies in its set, besides its own, and the last raise, which says how far to look next.
    int size
    int step
    # The visits in a row that could not raise it.
    int failures
    bint is_retired


cdef int nth_smallest(int* values, int count, int rank) noexcept nogil:
    """Hoare's selection. It reorders the values."""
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
    cdef Arena arena
    cdef Rows rows
    cdef readonly Ledger ledger
    cdef int height, block_count, patience
    cdef Terminal* terminals
    # By depth and position: the reduced distance to the terminal being visited, or else FAR.
    cdef int[:, ::1] distances
    cdef char[:, ::1] touched
    # The copies within the horizon, deepest first, and the least distance of all others.
    cdef Copy* near
    cdef int near_count, beyond
    # The largest raise that the arcs which are charged as one can bear.
    cdef int bearable
    cdef int* outside
    # By terminal, depth and position: what was paid after that copy had joined. It may be None.
    cdef int[:, :, ::1] head_starts

    def __init__(self, graph, long long most_bytes, int patience, head_starts=None):
        """A terminal retires after `patience` visits in a row that could not raise it."""
        self.arena, self.rows, self.ledger = Arena(), Rows(graph, most_bytes), Ledger(graph.n)
        self.ledger.bytes_left = &self.rows.bytes_left
        self.height, self.block_count = graph.height, self.ledger.block_count
        self.patience, self.head_starts = patience, head_starts
        cdef size_t copies = (graph.height + 1) * BLOCK * self.block_count
        self.distances = <int[:self.height + 1, :BLOCK * self.block_count]>self.arena.ints(copies)
        self.distances[:, :] = FAR
        self.touched = np.zeros((self.height + 1, self.block_count), np.int8)
        self.terminals = <Terminal*>self.arena.take(graph.n, sizeof(Terminal))
        self.near = <Copy*>self.arena.take(copies, sizeof(Copy))
        self.outside = self.arena.ints(copies)

    cdef void measure(self, int terminal, int horizon) noexcept nogil:
        """Distances are exact up to the horizon. One pass suffices, as arcs only go down.

        A GLANCE follows only arcs that are known to be tight, and allows no raise.
        """
        cdef int depth, block, i, first
        self.near_count, self.beyond = 0, FAR
        self.bearable = CEILING - self.ledger.accounts[terminal].paid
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
        return &self.rows.blocks[self.rows.starts[position]]

    cdef inline void relax(self, Copy head, int horizon) noexcept nogil:
        cdef Row* row = self.rows.row(head.depth, head.position)
        cdef int slack, count = row.tight_blocks
        if horizon != GLANCE:
            slack = self.rows.widen(head.depth, head.position, (horizon - head.distance) // 2)
            self.bearable = min(self.bearable, head.distance + slack)
            count = row.costs.count // BLOCK
        relax_blocks(
            &self.distances[head.depth - 1, 0], &self.touched[head.depth - 1, 0], row.costs.values,
            self.blocks_of(head.position), count, head.distance,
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
                    distances[BLOCK * block + lane] = FAR

    cdef int step_for_size(self, int size) noexcept nogil:
        """The raise that would bring the set to `size` copies, as far as can be seen."""
        cdef int i, count = 0
        for i in range(self.near_count):
            self.outside[count] = self.near[i].distance
            count += self.near[i].distance > 0
        cdef int lacking = size - (self.near_count - count - (self.height + 1))
        if lacking <= 0:
            return 0
        return self.beyond if count < lacking else nth_smallest(self.outside, count, lacking - 1)

    cdef int step_for_centres(self, const int[:, ::1] centres) noexcept nogil:
        """The raise after which the set holds an end of every centre."""
        cdef int i, end, nearest, step = 0
        for i in range(centres.shape[0]):
            nearest = FAR
            for end in range(centres.shape[1]):
                nearest = min(nearest, self.distances[0, centres[i, end]])
            step = max(step, nearest)
        return step

    cdef bint record_centres(self, int terminal, int step) noexcept nogil:
        """Note the copies of depth 0 that a raise takes in. False if the memory has run out."""
        cdef int i = self.near_count - 1, paid = self.ledger.accounts[terminal].paid
        cdef int* joined
        while i >= 0 and self.near[i].depth == 0:
            if self.near[i].distance <= step:
                joined = self.ledger.entry(terminal, self.near[i].position)
                if joined == NULL:
                    return False
                joined[0] = min(joined[0], paid + self.near[i].distance)
            i -= 1
        return True

    cdef void charge(self, int terminal, int step) noexcept nogil:
        """Raise the set by `step`, taking in each copy as the raise reaches its distance."""
        cdef int i, inside = 0
        cdef Account* account = self.ledger.accounts + terminal
        cdef Copy head
        cdef Row* row
        for i in range(self.near_count):
            head = self.near[i]
            inside += head.distance <= step
            if head.distance >= step:
                continue
            if self.head_starts is not None:
                self.head_starts[terminal, head.depth, head.position] += step - head.distance
            if head.depth:
                row = self.rows.row(head.depth, head.position)
                row.rest_charge += step - head.distance
                row.tight_blocks = charge_blocks(
                    row.costs.values, &self.distances[head.depth - 1, 0],
                    self.blocks_of(head.position), row.costs.count // BLOCK, head.distance, step,
                    FAR,
                )
        self.terminals[terminal].size = inside - (self.height + 1)
        account.paid += step

    cdef bint lacks_any(self, int terminal, const int[:, ::1] centres) noexcept nogil:
        cdef int i, end
        cdef bint is_held
        for i in range(centres.shape[0]):
            is_held = False
            for end in range(centres.shape[1]):
                is_held |= self.ledger.holds(terminal, centres[i, end])
            if not is_held:
                return True
        return False

    cdef void visit(self, int terminal, int size, const int[:, ::1] centres) noexcept nogil:
        cdef Terminal* own = self.terminals + terminal
        cdef int step = 0
        # Most visits find that other terminals' raises have made the set large enough.
        self.measure(terminal, GLANCE)
        if self.step_for_size(size) and self.step_for_centres(centres):
            self.forget_distances()
            self.measure(terminal, min(2 * own.step, CEILING))
            step = min(self.step_for_size(size), self.step_for_centres(centres), self.bearable)
        own.is_retired = self.bearable == 0 or not self.record_centres(terminal, step)
        if not own.is_retired:
            self.charge(terminal, step)
        self.forget_distances()
        if step > 0:
            own.step, own.failures = max(step, own.step // 2), 0
        else:
            own.failures += 1
            own.is_retired |= own.failures >= self.patience

    def grow(
        self, const int[::1] terminals, int size, const int[:, ::1] centres, Monitor monitor
    ):
        """Raise towards `size` copies each set that lacks one of the centres.

        A centre is a row of positions: one, an edge's two, or the roots. True if any lacked one.
        """
        cdef bint any_lacking = False
        cdef int i, terminal
        with nogil:
            for i in range(terminals.shape[0]):
                terminal = terminals[i]
                if self.terminals[terminal].is_retired:
                    continue
                self.ledger.open(terminal)
                if self.lacks_any(terminal, centres):
                    any_lacking = True
                    if self.terminals[terminal].size < size and not monitor.should_stop():
                        self.visit(terminal, size, centres)
                self.ledger.close(terminal)
        return any_lacking
