from bdmst._memory cimport Arena


cdef class MaxWeightClosure:
    # Call `clear`, set `profits`, call `require` for each implication, and then `solve`.
    cdef Arena arena
    cdef int n, arc_count
    # The source and the sink are implicit: a positive profit is the residual capacity from the
    # source, and a negative one that to the sink. So `solve` overwrites the profits.
    cdef double* profits
    # No residual arc leaves the taken set, and no item in it has a loss left.
    cdef int* taken
    # Arcs come in pairs, an implication and then its reverse, so arc ^ 1 is the opposite arc.
    # The capacities are residual.
    cdef int* first_arcs
    cdef int* next_arcs
    cdef int* heads
    cdef double* capacities
    cdef int* queue
    cdef int queued
    # The search reached each item by this arc. All are UNSEEN between searches.
    cdef int* entering_arcs

    cdef void clear(self) noexcept nogil
    cdef void add_arc(self, int tail, int head, double capacity) noexcept nogil
    cdef void require(self, int item, int needed) noexcept nogil
    cdef inline bint is_unexplored(self, int item) noexcept nogil
    cdef int find_augmenting_path(self, int source) noexcept nogil
    cdef void augment(self, int source, int sink) noexcept nogil
    cdef bint solve(self) noexcept nogil
