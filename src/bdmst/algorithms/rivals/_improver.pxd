from bdmst.algorithms.rivals._builder cimport Builder
from bdmst.problem._children cimport Children


cdef struct Move:
    int node
    int parent


cdef class Improver:
    cdef Builder tree
    cdef Children children
    # A node whose parent is among its BLOCK nearest neighbours has a move to each nearer one.
    # Every other node outside the centre is a far node, whose best parent is sought in each sweep.
    cdef Move* moves
    cdef int move_count
    cdef int* far_nodes
    cdef int far_count
    cdef int* stack

    cdef void list_moves(self) noexcept nogil
    cdef bint try_move(self, int node, int parent, double cost) noexcept nogil
    cdef bint sweep(self) noexcept nogil
    cdef void improve(self) noexcept nogil
