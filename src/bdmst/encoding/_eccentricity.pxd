# Eccentricities and the diameter of a tree, computed from its genotype's depths without decoding.
#
# A node's eccentricity is the number of edges on the longest path that starts at it.

from bdmst.encoding._genotype cimport Genotype


cdef extern from "bdmst/encoding/_distances.h" nogil:
    void raise_to_distances(int* values, const int* depths, int n, int source)
    int position_of_largest(const int* values, int n)
    long long excess(const int* eccentricities, int count, int k)


cdef struct Diameter:
    # A longest path has `length` edges, and its two ends are at these positions.
    int length
    int first_end
    int second_end


cdef inline int largest(const int* values, int n) noexcept nogil:
    """Return the largest of `n` values, which must not be negative."""
    cdef int i, top = 0
    for i in range(n):
        top = max(top, values[i])
    return top


cdef inline Diameter measure_eccentricities(const Genotype* tree, int* values) noexcept nogil:
    """Write the eccentricity of each position to `values`, and return a longest path.

    In a tree, a deepest node is one end of a longest path, and every node's eccentricity is its
    distance to the farther of the two ends. So two passes suffice.
    """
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
