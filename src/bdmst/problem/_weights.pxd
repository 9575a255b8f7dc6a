# The weight of an edge, as the hot loops compute it without the GIL.

from libc.math cimport INFINITY, asin, ceil, fabs, floor, sqrt


cdef enum Storage:
    PLANE  # Unrounded Euclidean points in 2-D are the common case, and have code of their own.
    POINTS
    MATRIX
    GRAPH
    RESTRICTED_POINTS


# Norm and Rounding must have the values of their namesakes in metrics.py.
cdef enum Norm:
    MAXIMUM = 0
    MANHATTAN = 1
    EUCLIDEAN = 2


cdef enum Rounding:
    UNROUNDED = 0
    NEAREST = 1
    UP = 2
    NEXT_WHOLE = 3


cdef struct Weights:
    # Weights are symmetric and non-negative. An edge that a GRAPH lacks weighs INFINITY.
    Storage storage
    int n
    # These are the coordinates by node, or the matrix by row.
    const double* values
    int dimensions
    Norm norm
    bint on_sphere
    double scale
    Rounding rounding
    # These compressed sparse rows hold a GRAPH's edges, or the exceptions of RESTRICTED_POINTS.
    # The columns of each row ascend.
    const int* row_starts
    const int* columns
    const double* entries
    # `Restrictions` in instance.py explains these two.
    double max_length, penalty
    bint is_plane


cdef class WeightTable:
    cdef Weights weights
    cdef object owned_arrays

    cdef void set_rows(
        self, const int[::1] row_starts, const int[::1] columns, const double[::1] values
    ) except *


cdef inline double squared_plane_distance(const Weights* weights, int a, int b) noexcept nogil:
    cdef double across = weights.values[2 * a] - weights.values[2 * b]
    cdef double up = weights.values[2 * a + 1] - weights.values[2 * b + 1]
    return across * across + up * up


cdef inline double norm_distance(const Weights* weights, int a, int b) noexcept nogil:
    """Return the norm of the difference of two points, before any scaling or rounding."""
    cdef const double* first = weights.values + <size_t>a * weights.dimensions
    cdef const double* second = weights.values + <size_t>b * weights.dimensions
    cdef double gap, total = 0
    cdef int axis
    for axis in range(weights.dimensions):
        gap = fabs(first[axis] - second[axis])
        if weights.norm == MAXIMUM:
            total = max(total, gap)
        else:
            total += gap * gap if weights.norm == EUCLIDEAN else gap
    return sqrt(total) if weights.norm == EUCLIDEAN else total


cdef inline double metric_distance(const Weights* weights, double distance) noexcept nogil:
    """Turn a norm into a distance under the metric. On a sphere, the chord becomes an arc."""
    if weights.on_sphere:
        distance = 2 * asin(min(distance / 2, 1.0))
    distance *= weights.scale
    if weights.rounding == NEAREST:
        return floor(distance + 0.5)
    if weights.rounding == UP:
        return ceil(distance)
    return floor(distance + 1) if weights.rounding == NEXT_WHOLE else distance


cdef inline double point_weight(const Weights* weights, int a, int b) noexcept nogil:
    return metric_distance(weights, norm_distance(weights, a, b))


cdef inline double listed_weight(
    const Weights* weights, int a, int b, double default
) noexcept nogil:
    """Return an edge's weight by binary search in a's row, or `default` if it is not there."""
    cdef int middle, low = weights.row_starts[a], high = weights.row_starts[a + 1]
    while low < high:
        middle = low + (high - low) // 2
        if weights.columns[middle] == b:
            return weights.entries[middle]
        if weights.columns[middle] < b:
            low = middle + 1
        else:
            high = middle
    return default


cdef inline double squared(double value) noexcept nogil:
    return value * value


cdef inline double restricted_weight(const Weights* weights, int a, int b) noexcept nogil:
    cdef double length = (
        sqrt(squared_plane_distance(weights, a, b)) if weights.is_plane
        else point_weight(weights, a, b)
    )
    if length > weights.max_length:
        length = weights.penalty * squared(squared(length / weights.max_length))
    return listed_weight(weights, a, b, length)


cdef inline double edge_weight(const Weights* weights, int a, int b) noexcept nogil:
    """Return the weight of the edge between two different nodes."""
    if weights.storage == PLANE:
        return sqrt(squared_plane_distance(weights, a, b))
    if weights.storage == MATRIX:
        return weights.values[<size_t>a * weights.n + b]
    if weights.storage == POINTS:
        return point_weight(weights, a, b)
    if weights.storage == GRAPH:
        return listed_weight(weights, a, b, INFINITY)
    return restricted_weight(weights, a, b)


cdef inline double edge_rank(const Weights* weights, int a, int b) noexcept nogil:
    """Return a key that is quicker to compute than the weight. A heavier edge has a larger key."""
    if weights.storage == PLANE:
        return squared_plane_distance(weights, a, b)
    if weights.storage == POINTS:
        return norm_distance(weights, a, b)
    return edge_weight(weights, a, b)
