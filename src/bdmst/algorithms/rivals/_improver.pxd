from bdmst.algorithms.rivals._builder cimport Builder
from bdmst.problem._children cimport Children


cdef struct Move:
    int node
    int parent


cdef class Improver:
    cdef Builder tree
    cdef Children children
    # The neighbours nearer to a node than its parent; or the node alone, if there are many.
    cdef Move* moves
    cdef int move_count
    cdef int* far_nodes
    cdef int far_count
    cdef int* stack

    cdef void list_moves(self) noexcept nogil
    cdef bint try_move(self, int node, int parent, double cost) noexcept nogil
    cdef bint sweep(self) noexcept nogil
    cdef void improve(self) noexcept nogil
