from bdmst.algorithms.anneal._max_weight_closure cimport Closure
from bdmst.algorithms.level_encoding._state cimport State


cdef struct Donor:
    # A copy of a tree, with the room that each node has to move between levels.
    int* order
    int* parents
    int* heights
    int* levels
    double* costs


cdef class Fusion:
    # Each node keeps its level and parent, or takes those of another tree.
    cdef object arena
    cdef Donor own, other
    cdef Closure choice
    # Under a cap: by node, the places not yet promised, and a list of the edges that may leave it.
    cdef int* spare
    cdef int* first_leavers
    cdef int* next_leavers

    cdef void offer(self, State* state) noexcept nogil
    cdef void take_best_parts(self, State* state, double high_share) noexcept nogil
    cdef void require_order(self, const State* state) noexcept nogil
    cdef void require_room(self, const State* state) noexcept nogil


cdef double node_cost(const State* state, int node) noexcept nogil
