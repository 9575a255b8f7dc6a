from bdmst.algorithms.anneal._max_weight_closure cimport MaxWeightClosure
from bdmst.algorithms.level_encoding._state cimport State


cdef struct TreeCopy:
    # A copy of a tree, with the room that each node has to move between levels.
    int* order
    int* parents
    int* heights
    int* levels
    double* costs


cdef class Recombination:
    # Each node keeps its level and parent, or takes those of another tree.
    cdef object arena
    cdef TreeCopy own, donor
    cdef MaxWeightClosure closure
    # Under a cap: by node, the places not yet promised, and a list of the edges that may leave it.
    cdef int* spare
    cdef int* first_leaving
    cdef int* next_leaving

    cdef void set_donor(self, State* state) noexcept nogil
    cdef void recombine(self, State* state, double high_share) noexcept nogil
    cdef void require_level_order(self, const State* state) noexcept nogil
    cdef void require_degrees(self, const State* state) noexcept nogil


cdef double node_cost(const State* state, int node) noexcept nogil
