from bdmst._memory cimport Arena
from bdmst._random cimport Random


cdef class Compiled:
    # A genome is a genotype as `width` bytes of memory. `template` has its shape and type.
    cdef readonly object instance
    cdef readonly int n
    cdef Arena arena
    cdef object template
    cdef size_t width
    # Any method may overwrite these 3 n integers.
    cdef int* scratch

    cdef int shape_like(self, template) except -1
    cdef void* new_genome(self) except NULL
    cdef object checked(self, genotype)
    cdef int draw_into(self, void* genome, Random* random) except -1 nogil
    cdef int mutate_into(self, const void* parent, void* child, Random* random) except -1 nogil
    cdef int decode_into(self, const void* genome, int* parents) except -1 nogil


cpdef Compiled compiled(encoding)


cdef inline void reverse_path(int* parents, int node, int top, int parent) noexcept nogil:
    """Reverse the path from `node` up to its ancestor `top`, and attach `node` to `parent`.

    This roots the subtree of `top` at `node`. To root the whole tree there, pass its root and -1.
    """
    cdef int above
    while parent != top:
        above = parents[node]
        parents[node] = parent
        parent, node = node, above
