from bdmst._memory cimport Arena
from bdmst.algorithms.level_encoding._state cimport State


cdef class LevelDecoder:
    # `state` points into `arena` and into the objects in `owned`, and is valid while they live.
    # It holds a tree only once one has been loaded.
    cdef object owned
    cdef Arena arena
    cdef State state

    cdef void constrain(
        self,
        const int[::1] max_levels,
        const unsigned char[::1] may_be_centre,
        const int[::1] fixed_nodes,
    ) noexcept
    cdef void set_tree(self, const int[::1] levels, const int[::1] parents) noexcept nogil
