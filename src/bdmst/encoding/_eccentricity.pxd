# Distances in edges, read off a genotype's depths without decoding it.

from bdmst.encoding._genotype cimport Genotype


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


cdef inline int position_of_largest(const int* values, int n) noexcept nogil:
    cdef int position = 0, top = largest(values, n)
    while values[position] != top:
        position += 1
    return position


cdef inline void raise_to_distances(const Genotype* tree, int source, int* values) noexcept nogil:
    """Two positions meet one level above the least depth that follows the first up to the last."""
    cdef const int* depths = tree.depths
    cdef int i, own = depths[source], meeting = own
    for i in range(source + 1, tree.n):
        meeting = min(meeting, depths[i] - 1)
        values[i] = max(values[i], own + depths[i] - 2 * meeting)
    meeting = own
    for i in range(source - 1, -1, -1):
        meeting = min(meeting, depths[i + 1] - 1)
        values[i] = max(values[i], own + depths[i] - 2 * meeting)


cdef inline Diameter measure_eccentricities(const Genotype* tree, int* values) noexcept nogil:
    """The farthest node from any node is one of the two ends of a longest path."""
    cdef Diameter diameter
    cdef int i
    for i in range(tree.n):
        values[i] = 0
    diameter.first_end = position_of_largest(tree.depths, tree.n)
    raise_to_distances(tree, diameter.first_end, values)
    diameter.second_end = position_of_largest(values, tree.n)
    diameter.length = values[diameter.second_end]
    raise_to_distances(tree, diameter.second_end, values)
    return diameter
