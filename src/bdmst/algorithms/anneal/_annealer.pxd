from bdmst._memory cimport Arena
from bdmst.algorithms.anneal._optimal_recombination cimport Fusion
from bdmst.algorithms.level_encoding._state cimport State


cdef class Annealer:
    cdef object owned
    cdef Arena arena
    cdef State state
    cdef Fusion fusion

    cdef void restrain(self, const int[::1] deepest, const int[::1] anchors) noexcept
    cdef void hold(self, const int[::1] levels, const int[::1] parents) noexcept nogil
