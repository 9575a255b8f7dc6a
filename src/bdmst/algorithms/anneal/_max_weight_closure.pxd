from bdmst._memory cimport Arena


cdef class MaxWeightClosure:
    # The most profitable set of items under rules "taking a means taking b", by maximum flow.
    cdef Arena arena
    cdef int n, arc_count
    cdef double* profits
    cdef int* taken
    # Arcs come in pairs: a rule, then its reverse.
    cdef int* first_arcs
    cdef int* next_arcs
    cdef int* heads
    cdef double* capacities
    cdef int* queue
    cdef int queued
    cdef int* entering_arcs

    cdef void clear(self) noexcept nogil
    cdef void add_arc(self, int tail, int head, double capacity) noexcept nogil
    cdef void require(self, int item, int needed) noexcept nogil
    cdef inline bint is_unexplored(self, int item) noexcept nogil
    cdef int find_augmenting_path(self, int source) noexcept nogil
    cdef void augment(self, int source, int sink) noexcept nogil
    cdef bint solve(self) noexcept nogil
