from bdmst._memory cimport Arena
from bdmst.bounds.dual_ascent._blocks cimport Growing
from bdmst.problem._weights cimport Weights


cdef struct Row:
    # The reduced costs of the arcs into one copy, for the nearest few blocks of tails. All the
    # others are charged as one, as if their tails lay outside every set.
    Growing costs
    long long rest_charge
    # The blocks after these had no reduced cost of 0 when they were last charged.
    int tight_blocks


cdef class Rows:
    cdef object owned
    cdef Arena arena
    cdef Weights weights
    cdef int n, height
    # Two factors, as their product may be too large for a double.
    cdef double scales[2]
    cdef long long bytes_left
    cdef double share_per_byte
    cdef const int[::1] nodes, starts, blocks, least_costs
    # By position. No tree has a shallower copy of it, so no arc leaves those.
    cdef const int[::1] least_depths
    cdef Row* rows

    cdef Row* row(self, int depth, int position) noexcept nogil
    cdef inline double margin(self) noexcept nogil
    cdef int widen(self, int depth, int position, int expected_charge) noexcept nogil
    cdef void open_block(self, int depth, int position, int block) noexcept nogil
