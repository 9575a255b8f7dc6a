from bdmst.algorithms.rivals._builder cimport Builder


cdef class Coding(Builder):
    # A genome is n integers. `draw` makes a random one. After `to_tree`, `parents` and `weight`
    # describe its tree; a coding may improve that tree, and may write it back to the genome.
    cdef bint refuses_duplicates

    cdef void draw(self, int* genome) noexcept nogil
    cdef void cross(self, const int* mother, const int* father, int* child) noexcept nogil
    cdef void mutate(self, int* genome) noexcept nogil
    cdef void to_tree(self, int* genome) noexcept nogil
