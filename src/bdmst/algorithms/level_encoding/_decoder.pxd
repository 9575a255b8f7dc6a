from bdmst._memory cimport Arena
from bdmst.algorithms.level_encoding._state cimport State


cdef class LevelDecoder:
    # `state` points into `arena` and into the objects in `owned`, and is valid while they live.
    # It holds a tree only once one has been loaded.
    cdef object owned
    cdef Arena arena
    cdef State state

    cdef void restrain(self, const int[::1] deepest, const int[::1] anchors) noexcept
    cdef void hold(self, const int[::1] levels, const int[::1] parents) noexcept nogil
