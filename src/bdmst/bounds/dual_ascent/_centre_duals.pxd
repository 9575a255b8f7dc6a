from bdmst._memory cimport Arena
from bdmst.bounds.dual_ascent._blocks cimport Growing


cdef struct Account:
    # What a terminal has paid in all, and for each block of possible centres that it has
    # reached, what it had paid when each of them joined its set: FAR for those that have not.
    int paid
    Growing blocks
    Growing joined


cdef class Ledger:
    cdef Arena arena
    cdef int n, block_count
    cdef Account* accounts
    cdef long long* bytes_left
    # By block: its place in the account that is open, or -1.
    cdef int* places

    cdef void open(self, int terminal) noexcept nogil
    cdef void close(self, int terminal) noexcept nogil
    cdef int* entry(self, int terminal, int position) noexcept nogil
    cdef bint holds(self, int terminal, int position) noexcept nogil
    cdef void add_payments(self, int terminal, int since, long long* sums) noexcept nogil
