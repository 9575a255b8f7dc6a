"""The dual ascent's values at depth 0, from which the bound for each centre follows.

They are stored sparsely, because all copies outside a terminal's set have the same dual value, the
terminal's total. A copy's shortfall is the amount by which its dual value lies below that total.
"""

import numpy as np

cimport cython
from libc.stdlib cimport free

from bdmst.bounds.dual_ascent._blocks cimport BLOCK, INFINITE, add_capped_shortfalls, reserve


cdef const int* duals_in_block(const TerminalDuals* own, int block) noexcept nogil:
    cdef int place
    for place in range(own.blocks.count):
        if own.blocks.values[place] == block:
            return own.duals.values + BLOCK * place
    return NULL


@cython.final
cdef class CentreDuals:
    """The dual value of each terminal at each copy of depth 0, in the ascent's units."""

    def __init__(self, int n):
        cdef int block
        self.arena, self.n, self.block_count = Arena(), n, (n + BLOCK - 1) // BLOCK
        self.terminals = <TerminalDuals*>self.arena.take(n, sizeof(TerminalDuals))
        self.places = self.arena.ints(self.block_count)
        for block in range(self.block_count):
            self.places[block] = -1

    def __dealloc__(self):
        cdef int terminal
        for terminal in range(self.n if self.terminals else 0):
            free(self.terminals[terminal].blocks.values)
            free(self.terminals[terminal].duals.values)

    cdef void select(self, int terminal) noexcept nogil:
        """Index the terminal's blocks, so that `entry` and `holds` take constant time."""
        cdef const IntVector* blocks = &self.terminals[terminal].blocks
        cdef int place
        for place in range(blocks.count):
            self.places[blocks.values[place]] = place

    cdef void deselect(self, int terminal) noexcept nogil:
        cdef const IntVector* blocks = &self.terminals[terminal].blocks
        cdef int place
        for place in range(blocks.count):
            self.places[blocks.values[place]] = -1

    cdef int* entry(self, int terminal, int position) noexcept nogil:
        """Return the address of a dual value, adding its block if need be; NULL without memory."""
        cdef TerminalDuals* own = self.terminals + terminal
        cdef int lane, block = position // BLOCK
        if self.places[block] < 0:
            if not (
                reserve(&own.blocks, own.blocks.count + 1, self.bytes_left)
                and reserve(&own.duals, own.duals.count + BLOCK, self.bytes_left)
            ):
                return NULL
            self.places[block], own.blocks.values[own.blocks.count] = own.blocks.count, block
            for lane in range(BLOCK):
                own.duals.values[own.duals.count + lane] = INFINITE
            own.blocks.count += 1
            own.duals.count += BLOCK
        return own.duals.values + BLOCK * self.places[block] + position % BLOCK

    cdef bint holds(self, int terminal, int position) noexcept nogil:
        """Return whether the position's copy of depth 0 is recorded as in the terminal's set."""
        return self.places[position // BLOCK] >= 0 and self.entry(terminal, position)[0] != INFINITE

    cdef void add_shortfalls(self, int terminal, int least, long long* sums) noexcept nogil:
        cdef const TerminalDuals* own = self.terminals + terminal
        add_capped_shortfalls(
            sums, own.duals.values, own.blocks.values, own.blocks.count, least, own.total
        )

    def totals(self):
        """Return the sum of the raises of each terminal."""
        return np.array([self.terminals[terminal].total for terminal in range(self.n)], np.int64)

    def shortfalls(self):
        """Return for each position its shortfall, summed over the terminals."""
        cdef long long[::1] sums = np.zeros(BLOCK * self.block_count, np.int64)
        cdef int terminal
        with nogil:
            for terminal in range(self.n):
                self.add_shortfalls(terminal, 0, &sums[0])
        return np.asarray(sums)[:self.n]

    def shared_shortfalls(self, int block):
        """Return the lesser shortfall of two positions, summed over the terminals.

        There is a row for each position in the block, and a column for every position.
        """
        cdef long long[:, ::1] sums = np.zeros((BLOCK, BLOCK * self.block_count), np.int64)
        cdef const TerminalDuals* own
        cdef int terminal, lane
        cdef const int* duals
        with nogil:
            for terminal in range(self.n):
                own = self.terminals + terminal
                duals = duals_in_block(own, block)
                for lane in range(BLOCK if duals else 0):
                    if duals[lane] < own.total:
                        self.add_shortfalls(terminal, duals[lane], &sums[lane, 0])
        return np.asarray(sums)[:, :self.n]
