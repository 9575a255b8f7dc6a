# Distances in edges, read off a genotype's depths without decoding it.

from bdmst.encoding._genotype cimport Genotype


cdef extern from "bdmst/encoding/_distances.h" nogil:
    void raise_to_distances(int* values, const int* depths, int n, int source)
    int position_of_largest(const int* values, int n)


cdef struct Diameter:
    # The positions of the two ends of a longest path.
    int length
    int first_end
    int second_end


cdef inline int largest(const int* values, int n) noexcept nogil:
    cdef int i, top = 0
    for i in range(n):
        top = max(top, values[i])
    return top


cdef inline Diameter measure_eccentricities(const Genotype* tree, int* values) noexcept nogil:
    """The farthest node from any node is one of the two ends of a longest path."""
    cdef Diameter diameter
    cdef int i
    for i in range(tree.n):
        values[i] = 0
    diameter.first_end = position_of_largest(tree.depths, tree.n)
    raise_to_distances(values, tree.depths, tree.n, diameter.first_end)
    diameter.second_end = position_of_largest(values, tree.n)
    diameter.length = values[diameter.second_end]
    raise_to_distances(values, tree.depths, tree.n, diameter.second_end)
    return diameter
