from bdmst._memory cimport Arena
from bdmst._random cimport Random
from bdmst.encoding._possible_edges cimport PossibleEdges


cdef class Compiled:
    # A genome is a genotype as `width` bytes of memory. `template` has its shape and type.
    cdef readonly object instance
    cdef readonly int n
    # This is None if every pair of nodes is an edge.
    cdef PossibleEdges graph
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
    cdef bint encode_into(self, void* genome, const int* parents) noexcept nogil


cpdef Compiled compiled(encoding)
