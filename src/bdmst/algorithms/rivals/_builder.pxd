from bdmst._memory cimport Arena
from bdmst._random cimport Random
from bdmst.problem._weights cimport Weights


cdef enum:
    BLOCK = 8
    UNPLACED = 1 << 29


cdef class Builder:
    # The tree grows from one centre (even k) or two joined ones (odd k), all at depth 0.
    # order[:placed] lists its nodes. The first has parent -1; a second centre is its child.
    # The other nodes have the depth UNPLACED. `costs` holds the weight of the edge to each parent.
    cdef object owned
    cdef Arena arena
    cdef Weights weights
    cdef Random random
    cdef int n, k, centres, height, placed
    cdef int* order
    cdef int* parents
    cdef int* depths
    cdef double* costs
    # `near` holds `width` sorted neighbours for each node. `heads` repeats the first BLOCK of each
    # list compactly, for the cache.
    cdef int width
    cdef const int* near
    cdef const int* heads
    cdef const double* head_costs

    cdef void start_tree(self, int centre, int second_centre) noexcept nogil
    cdef void attach(self, int node, int parent, double cost) noexcept nogil
    cdef void attach_cheapest(self, int node) noexcept nogil
    cdef void decode(self, const int* permutation) noexcept nogil
    cdef int cheapest_above(self, int node, int limit, double* cost) noexcept nogil
    cdef double weight(self) noexcept nogil
    cdef object parent_array(self)
