# Cell c of the k-d tree holds a span of the reordered points, and its halves are the cells 2c + 1
# and 2c + 2. Distances are compared by a key: the distance, or its square under the Euclidean norm.

cimport cython

from bdmst.problem._weights cimport Norm


cdef enum:
    LEAF_POINTS = 12


cdef struct Span:
    int cell
    int start
    int stop


@cython.final
cdef class PointTree:
    cdef int n, dimensions
    cdef Norm norm
    # The points are reordered, and `nodes` has the node of each. A cell has a bounding box.
    cdef double[:, ::1] points, lows, highs
    cdef int[::1] nodes

    cdef void build(self, Span span) noexcept nogil
    cdef int enclose(self, Span span) noexcept nogil
    cdef void select(self, int low, int high, int rank, int axis) noexcept nogil
    cdef inline void exchange(self, int a, int b) noexcept nogil
    cdef inline double to_point(self, int point, int other) noexcept nogil
    cdef double to_cell(self, int point, int cell) noexcept nogil


cdef inline bint is_leaf(Span span) noexcept nogil:
    return span.stop - span.start <= LEAF_POINTS


cdef inline Span lower_half(Span span) noexcept nogil:
    return Span(2 * span.cell + 1, span.start, (span.start + span.stop) // 2)


cdef inline Span upper_half(Span span) noexcept nogil:
    return Span(2 * span.cell + 2, (span.start + span.stop) // 2, span.stop)
