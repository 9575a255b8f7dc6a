from bdmst._memory cimport Arena
from bdmst.bounds.dual_ascent._blocks cimport IntVector
from bdmst.problem._weights cimport Weights


cdef struct InArcs:
    # The reduced costs of the arcs into one copy, for the nearest few blocks of tails.
    IntVector costs
    # An upper bound on the load of every other arc: the load if its tail lay outside every set.
    long long unstored_load
    # The blocks after these had no reduced cost of 0 when they were last updated.
    int tight_blocks


cdef class StoredArcs:
    cdef object owned
    cdef Arena arena
    cdef Weights weights
    cdef int n, height
    # Weights are scaled by two factors, as their product may be too large for a double.
    cdef double scales[2]
    cdef long long bytes_left
    cdef double share_per_byte
    cdef const int[::1] nodes, starts, blocks, least_costs
    # The least depth of each position. No tree has a shallower copy, so no arc leaves those.
    cdef const int[::1] least_depths
    # The greatest depth of each position, and the greatest at which it may have children.
    cdef const int[::1] max_depths, max_parent_depths
    # The arcs from the virtual root's position, or from none if it is -1, cost this much more.
    cdef int virtual_root
    cdef double gateway_cost
    cdef InArcs* by_head

    cdef InArcs* into(self, int depth, int position) noexcept nogil
    cdef inline double margin(self) noexcept nogil
    cdef int store_blocks(self, int depth, int position, int expected_load) noexcept nogil
    cdef inline bint may_be_parent(self, int position, int depth) noexcept nogil
    cdef void store_block(self, int depth, int position, int block) noexcept nogil
