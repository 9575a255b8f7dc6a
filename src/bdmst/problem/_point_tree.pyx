"""A k-d tree that can be stopped: it orders points by place, and finds their MST.

Cell c holds a span of the reordered points, and its halves are the cells 2c + 1 and 2c + 2.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, fabs

from bdmst._monitor cimport Monitor
from bdmst.problem._weights cimport EUCLIDEAN, MAXIMUM, Norm

cdef enum:
    LEAF_POINTS = 12
    MIXED = -1
    SEARCHES_PER_CLOCK_READING = 16


cdef struct Span:
    int cell
    int start
    int stop


cdef struct Nearest:
    # Remoteness orders pairs as their distance does.
    double remoteness
    int point


cdef inline bint is_leaf(Span span) noexcept nogil:
    return span.stop - span.start <= LEAF_POINTS


cdef inline Span lower_half(Span span) noexcept nogil:
    return Span(2 * span.cell + 1, span.start, (span.start + span.stop) // 2)


cdef inline Span upper_half(Span span) noexcept nogil:
    return Span(2 * span.cell + 2, (span.start + span.stop) // 2, span.stop)


cdef inline double with_gap(double remoteness, double gap, Norm norm) noexcept nogil:
    if norm == MAXIMUM:
        return max(remoteness, gap)
    return remoteness + (gap * gap if norm == EUCLIDEAN else gap)


@cython.final
cdef class PointTree:
    cdef int n, dimensions
    cdef Norm norm
    cdef double[:, ::1] points, lows, highs
    cdef int[::1] nodes

    def __init__(self, points, Norm norm):
        self.points, self.norm = np.array(points), norm
        self.n, self.dimensions = points.shape
        self.nodes = np.arange(self.n, dtype=np.int32)
        cells = 2 << ((self.n - 1) // LEAF_POINTS).bit_length()
        self.lows, self.highs = np.empty((2, cells, self.dimensions))
        with nogil:
            self.build(Span(0, 0, self.n))

    @property
    def order(self):
        """The nodes, such that near ones mostly follow each other."""
        return np.asarray(self.nodes)

    cdef void build(self, Span span) noexcept nogil:
        cdef int axis = self.enclose(span)
        if not is_leaf(span):
            self.select(span.start, span.stop - 1, lower_half(span).stop, axis)
            self.build(lower_half(span))
            self.build(upper_half(span))

    cdef int enclose(self, Span span) noexcept nogil:
        """Find the cell's box, and return its widest axis."""
        cdef double* lows = &self.lows[span.cell, 0]
        cdef double* highs = &self.highs[span.cell, 0]
        cdef int axis, point, widest = 0
        for axis in range(self.dimensions):
            lows[axis], highs[axis] = INFINITY, -INFINITY
        for point in range(span.start, span.stop):
            for axis in range(self.dimensions):
                lows[axis] = min(lows[axis], self.points[point, axis])
                highs[axis] = max(highs[axis], self.points[point, axis])
        for axis in range(self.dimensions):
            if highs[axis] - lows[axis] > highs[widest] - lows[widest]:
                widest = axis
        return widest

    cdef void select(self, int low, int high, int rank, int axis) noexcept nogil:
        """Hoare's selection: no point before `rank` lies beyond one after it."""
        cdef int left, right
        cdef double pivot
        while low < high:
            pivot, left, right = self.points[rank, axis], low, high
            while left <= right:
                while self.points[left, axis] < pivot:
                    left += 1
                while self.points[right, axis] > pivot:
                    right -= 1
                if left <= right:
                    self.exchange(left, right)
                    left, right = left + 1, right - 1
            if right < rank:
                low = left
            if rank < left:
                high = right

    cdef inline void exchange(self, int a, int b) noexcept nogil:
        cdef int axis
        self.nodes[a], self.nodes[b] = self.nodes[b], self.nodes[a]
        for axis in range(self.dimensions):
            self.points[a, axis], self.points[b, axis] = self.points[b, axis], self.points[a, axis]

    cdef inline double to_point(self, int point, int other) noexcept nogil:
        cdef double remoteness = 0
        cdef int axis
        for axis in range(self.dimensions):
            remoteness = with_gap(
                remoteness, fabs(self.points[point, axis] - self.points[other, axis]), self.norm
            )
        return remoteness

    cdef inline double to_cell(self, int point, int cell) noexcept nogil:
        cdef double place, inside, remoteness = 0
        cdef int axis
        for axis in range(self.dimensions):
            place = self.points[point, axis]
            inside = min(max(place, self.lows[cell, axis]), self.highs[cell, axis])
            remoteness = with_gap(remoteness, fabs(place - inside), self.norm)
        return remoteness

    def spanning_edges(self, Monitor monitor not None):
        """Those of a minimum spanning tree, or None if the monitor stops first."""
        cdef Boruvka forest = Boruvka(self)
        with nogil:
            while forest.edge_count < self.n - 1 and forest.find_ways_out(monitor):
                forest.join_parts()
        return self.order[forest.edges[:self.n - 1]] if forest.edge_count == self.n - 1 else None


@cython.final
cdef class Boruvka:
    """Round after round, every part takes its shortest way out."""

    cdef PointTree tree
    cdef int[:, ::1] edges
    cdef int edge_count
    # A part is known by one of its points, to which `leaders` leads from all others.
    cdef int[::1] leaders, parts, cell_parts
    # By point: no other part is nearer than `gaps`, and the target is that near if it is in one.
    cdef double[::1] gaps
    cdef int[::1] targets
    # By part: the shortest way out so far, and the point that it starts from.
    cdef double[::1] shortest
    cdef int[::1] exits

    def __init__(self, PointTree tree):
        self.tree, self.edges = tree, np.empty((tree.n, 2), dtype=np.int32)
        self.leaders, self.parts, self.targets, self.exits = np.tile(
            np.arange(tree.n, dtype=np.int32), (4, 1)
        )
        self.cell_parts = np.empty(len(tree.lows), dtype=np.int32)
        self.gaps, self.shortest = np.zeros((2, tree.n))

    cdef inline int leader(self, int point) noexcept nogil:
        while self.leaders[point] != point:
            self.leaders[point] = self.leaders[self.leaders[point]]
            point = self.leaders[point]
        return point

    cdef int label(self, Span span) noexcept nogil:
        """Note each point's part, and each cell's if all its points share one."""
        cdef int point, part
        if is_leaf(span):
            part = self.leader(span.start)
            for point in range(span.start, span.stop):
                self.parts[point] = self.leader(point)
                part = part if self.parts[point] == part else MIXED
        else:
            part = self.label(lower_half(span))
            part = part if self.label(upper_half(span)) == part else MIXED
        self.cell_parts[span.cell] = part
        return part

    cdef void search(self, int point, Span span, Nearest* nearest) noexcept nogil:
        """Improve `nearest` by the cell's points of other parts."""
        if self.cell_parts[span.cell] == self.parts[point]:
            return
        if is_leaf(span):
            self.search_leaf(point, span, nearest)
            return
        cdef Span near = lower_half(span), far = upper_half(span)
        cdef double to_near = self.tree.to_cell(point, near.cell)
        cdef double to_far = self.tree.to_cell(point, far.cell)
        if to_far < to_near:
            near, far, to_near, to_far = far, near, to_far, to_near
        if to_near < nearest.remoteness:
            self.search(point, near, nearest)
        if to_far < nearest.remoteness:
            self.search(point, far, nearest)

    cdef inline void search_leaf(self, int point, Span span, Nearest* nearest) noexcept nogil:
        cdef double remoteness
        cdef int other
        for other in range(span.start, span.stop):
            if self.parts[other] != self.parts[point]:
                remoteness = self.tree.to_point(point, other)
                if remoteness < nearest.remoteness:
                    nearest[0] = Nearest(remoteness, other)

    cdef inline void offer(self, int point) noexcept nogil:
        cdef int part = self.parts[point]
        if self.parts[self.targets[point]] != part and self.gaps[point] < self.shortest[part]:
            self.shortest[part], self.exits[part] = self.gaps[point], point

    cdef bint find_ways_out(self, Monitor monitor) noexcept nogil:
        """False if it was stopped. Targets that still lie outside spare most searches."""
        cdef Span whole = Span(0, 0, self.tree.n)
        cdef Nearest nearest
        cdef int point, searches = 0
        self.label(whole)
        self.shortest[:] = INFINITY
        for point in range(self.tree.n):
            self.offer(point)
        for point in range(self.tree.n):
            nearest = Nearest(self.shortest[self.parts[point]], point)
            if self.gaps[point] < nearest.remoteness:
                searches += 1
                if searches % SEARCHES_PER_CLOCK_READING == 0 and monitor.should_stop():
                    return False
                self.search(point, whole, &nearest)
                self.gaps[point], self.targets[point] = nearest.remoteness, nearest.point
                self.offer(point)
        return True

    cdef void join_parts(self) noexcept nogil:
        cdef int part, tail, head
        for part in range(self.tree.n):
            if self.parts[part] == part:
                tail, head = self.exits[part], self.targets[self.exits[part]]
                if self.leader(tail) != self.leader(head):
                    self.leaders[self.leader(tail)] = self.leader(head)
                    self.edges[self.edge_count, 0], self.edges[self.edge_count, 1] = tail, head
                    self.edge_count += 1
