"""What each terminal had paid when it reached each possible centre, and the bounds that follow."""

import numpy as np

cimport cython
from libc.stdlib cimport free

from bdmst.bounds.dual_ascent._blocks cimport BLOCK, FAR, add_later_payments, make_room


cdef const int* joined_in(const Account* account, int block) noexcept nogil:
    cdef int place
    for place in range(account.blocks.count):
        if account.blocks.values[place] == block:
            return account.joined.values + BLOCK * place
    return NULL


@cython.final
cdef class Ledger:
    def __init__(self, int n):
        cdef int block
        self.arena, self.n, self.block_count = Arena(), n, (n + BLOCK - 1) // BLOCK
        self.accounts = <Account*>self.arena.take(n, sizeof(Account))
        self.places = self.arena.ints(self.block_count)
        for block in range(self.block_count):
            self.places[block] = -1

    def __dealloc__(self):
        cdef int terminal
        for terminal in range(self.n if self.accounts else 0):
            free(self.accounts[terminal].blocks.values)
            free(self.accounts[terminal].joined.values)

    cdef void open(self, int terminal) noexcept nogil:
        cdef const Growing* blocks = &self.accounts[terminal].blocks
        cdef int place
        for place in range(blocks.count):
            self.places[blocks.values[place]] = place

    cdef void close(self, int terminal) noexcept nogil:
        cdef const Growing* blocks = &self.accounts[terminal].blocks
        cdef int place
        for place in range(blocks.count):
            self.places[blocks.values[place]] = -1

    cdef int* entry(self, int terminal, int position) noexcept nogil:
        """In the open account. NULL if the memory has run out."""
        cdef Account* own = self.accounts + terminal
        cdef int lane, block = position // BLOCK
        if self.places[block] < 0:
            if not (
                make_room(&own.blocks, own.blocks.count + 1, self.bytes_left)
                and make_room(&own.joined, own.joined.count + BLOCK, self.bytes_left)
            ):
                return NULL
            self.places[block], own.blocks.values[own.blocks.count] = own.blocks.count, block
            for lane in range(BLOCK):
                own.joined.values[own.joined.count + lane] = FAR
            own.blocks.count += 1
            own.joined.count += BLOCK
        return own.joined.values + BLOCK * self.places[block] + position % BLOCK

    cdef bint holds(self, int terminal, int position) noexcept nogil:
        """In the open account."""
        return self.places[position // BLOCK] >= 0 and self.entry(terminal, position)[0] != FAR

    cdef void add_payments(self, int terminal, int since, long long* sums) noexcept nogil:
        cdef const Account* own = self.accounts + terminal
        add_later_payments(
            sums, own.joined.values, own.blocks.values, own.blocks.count, since, own.paid
        )

    def payments(self):
        """By terminal."""
        return np.array([self.accounts[terminal].paid for terminal in range(self.n)], np.int64)

    def head_starts(self):
        """By position: what all terminals paid after it had joined their sets."""
        cdef long long[::1] sums = np.zeros(BLOCK * self.block_count, np.int64)
        cdef int terminal
        with nogil:
            for terminal in range(self.n):
                self.add_payments(terminal, 0, &sums[0])
        return np.asarray(sums)[:self.n]

    def overlaps(self, int block):
        """By position in the block, and by partner: what was paid after both had joined."""
        cdef long long[:, ::1] sums = np.zeros((BLOCK, BLOCK * self.block_count), np.int64)
        cdef const Account* own
        cdef int terminal, lane
        cdef const int* joined
        with nogil:
            for terminal in range(self.n):
                own = self.accounts + terminal
                joined = joined_in(own, block)
                for lane in range(BLOCK if joined else 0):
                    if joined[lane] < own.paid:
                        self.add_payments(terminal, joined[lane], &sums[lane, 0])
        return np.asarray(sums)[:, :self.n]
