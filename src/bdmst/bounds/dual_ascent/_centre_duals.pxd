from bdmst._memory cimport Arena
from bdmst.bounds.dual_ascent._blocks cimport IntVector


cdef struct TerminalDuals:
    # The sum of the terminal's raises, which is the dual value of every copy outside its set.
    int total
    # The blocks of depth 0 that its set has reached, and BLOCK dual values for each. A copy's
    # value is what `total` was when it joined the set, and is INFINITE until then.
    IntVector blocks
    IntVector duals


cdef class CentreDuals:
    cdef Arena arena
    cdef int n, block_count
    cdef TerminalDuals* terminals
    cdef long long* bytes_left
    # Each block's index in the `blocks` of the selected terminal, or -1. `entry` and `holds` work
    # only between `select` and `deselect`.
    cdef int* places

    cdef void select(self, int terminal) noexcept nogil
    cdef void deselect(self, int terminal) noexcept nogil
    cdef int* entry(self, int terminal, int position) noexcept nogil
    cdef bint holds(self, int terminal, int position) noexcept nogil
    cdef void add_shortfalls(self, int terminal, int least, long long* sums) noexcept nogil
