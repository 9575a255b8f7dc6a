# The node-depth genotype in C. _genotype.pyx describes each function.

from bdmst._memory cimport Arena
from bdmst._random cimport Random


cdef struct Genotype:
    # The nodes are in depth-first order, so depths[0] == 0 and 1 <= depths[i] <= depths[i - 1] + 1.
    # The subtree at position i fills positions i .. i + sizes[i] - 1, once count_sizes has run.
    int n
    int* nodes
    int* depths
    int* sizes


cdef Genotype new_genotype(Arena arena, int n) except *
cdef Genotype copied_genotype(Arena arena, const int[::1] nodes, const int[::1] depths) except *
cdef tuple as_arrays(const Genotype* genotype)
cdef object as_edges(const Genotype* genotype)

cdef void count_sizes(Genotype* genotype) noexcept nogil
cdef void decode(const Genotype* genotype, int* parents, int* path) noexcept nogil
cdef void encode(Genotype* genotype, const int* parents, int root, int* scratch) noexcept nogil

cdef void decode_pruefer(int n, const int* digits, int* parents, int* scratch) noexcept nogil
cdef void draw_pruefer(int n, Random* random, int* parents, int* scratch) noexcept nogil
cdef void initialize(Genotype* genotype, bint pruefer, Random* random, int* scratch) noexcept nogil
