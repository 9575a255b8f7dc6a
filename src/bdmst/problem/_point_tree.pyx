"""A k-d tree of points, and Borůvka's algorithm on it for their minimum spanning tree.

`mst.py` uses it for large point sets, because it avoids looking at all pairs and can be stopped at
a time limit.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, fabs

from bdmst._monitor cimport Monitor
from bdmst.problem._weights cimport EUCLIDEAN, MAXIMUM, Norm

cdef enum:
    MIXED = -1
    SEARCHES_PER_STOP_CHECK = 16


cdef struct Nearest:
    double key
    int point


cdef inline double with_gap(double key, double gap, Norm norm) noexcept nogil:
    """Return the key after taking in the difference of one more coordinate."""
    if norm == MAXIMUM:
        return max(key, gap)
    return key + (gap * gap if norm == EUCLIDEAN else gap)


@cython.final
cdef class PointTree:
    """A balanced k-d tree, in which each cell is split at the median of its widest axis."""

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
        """The nodes in the order of the leaves, in which near ones mostly follow each other."""
        return np.asarray(self.nodes)

    cdef void build(self, Span span) noexcept nogil:
        cdef int axis = self.enclose(span)
        if not is_leaf(span):
            self.select(span.start, span.stop - 1, lower_half(span).stop, axis)
            self.build(lower_half(span))
            self.build(upper_half(span))

    cdef int enclose(self, Span span) noexcept nogil:
        """Store the cell's bounding box, and return its widest axis."""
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
        """Partition the points `low` to `high` around position `rank`, by Hoare's quickselect."""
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
        """Return the key of the distance between two points."""
        cdef double key = 0
        cdef int axis
        for axis in range(self.dimensions):
            key = with_gap(
                key, fabs(self.points[point, axis] - self.points[other, axis]), self.norm
            )
        return key

    cdef double to_cell(self, int point, int cell) noexcept nogil:
        """Return the key of the distance from a point to a cell's bounding box."""
        cdef double place, inside, key = 0
        cdef int axis
        for axis in range(self.dimensions):
            place = self.points[point, axis]
            inside = min(max(place, self.lows[cell, axis]), self.highs[cell, axis])
            key = with_gap(key, fabs(place - inside), self.norm)
        return key

    def spanning_edges(self, Monitor monitor not None):
        """Return the edges of a minimum spanning tree, or None if the monitor stops first."""
        cdef Boruvka forest = Boruvka(self)
        with nogil:
            while forest.edge_count < self.n - 1 and forest.find_outgoing_edges(monitor):
                forest.join_components()
        return self.order[forest.edges[:self.n - 1]] if forest.edge_count == self.n - 1 else None


@cython.final
cdef class Boruvka:
    """Borůvka's algorithm: in each round, every component takes its shortest outgoing edge."""

    cdef PointTree tree
    cdef int[:, ::1] edges
    cdef int edge_count
    # A component is named by one of its points, to which `union_find` leads from the others.
    cdef int[::1] union_find, components, cell_components
    # By point: `gaps` is a lower bound on the key of any edge to another component. The edge to
    # `targets` attains it, as long as that point lies in another component.
    cdef double[::1] gaps
    cdef int[::1] targets
    # By component: the key of its shortest outgoing edge so far, and that edge's inner end.
    cdef double[::1] shortest
    cdef int[::1] exits

    def __init__(self, PointTree tree):
        self.tree, self.edges = tree, np.empty((tree.n, 2), dtype=np.int32)
        self.union_find, self.components, self.targets, self.exits = np.tile(
            np.arange(tree.n, dtype=np.int32), (4, 1)
        )
        self.cell_components = np.empty(len(tree.lows), dtype=np.int32)
        self.gaps, self.shortest = np.zeros((2, tree.n))

    cdef inline int find(self, int point) noexcept nogil:
        """Return the point that names the component of `point`, halving the path to it."""
        while self.union_find[point] != point:
            self.union_find[point] = self.union_find[self.union_find[point]]
            point = self.union_find[point]
        return point

    cdef int label(self, Span span) noexcept nogil:
        """Store the component of each point and cell in a span, and return the span's or MIXED."""
        cdef int point, component
        if is_leaf(span):
            component = self.find(span.start)
            for point in range(span.start, span.stop):
                self.components[point] = self.find(point)
                component = component if self.components[point] == component else MIXED
        else:
            component = self.label(lower_half(span))
            component = component if self.label(upper_half(span)) == component else MIXED
        self.cell_components[span.cell] = component
        return component

    cdef void search(self, int point, Span span, Nearest* nearest) noexcept nogil:
        """Update `nearest` if the cell has a nearer point outside the component of `point`."""
        if self.cell_components[span.cell] == self.components[point]:
            return
        if is_leaf(span):
            self.search_leaf(point, span, nearest)
            return
        cdef Span near = lower_half(span), far = upper_half(span)
        cdef double to_near = self.tree.to_cell(point, near.cell)
        cdef double to_far = self.tree.to_cell(point, far.cell)
        if to_far < to_near:
            near, far, to_near, to_far = far, near, to_far, to_near
        if to_near < nearest.key:
            self.search(point, near, nearest)
        if to_far < nearest.key:
            self.search(point, far, nearest)

    cdef inline void search_leaf(self, int point, Span span, Nearest* nearest) noexcept nogil:
        cdef double key
        cdef int other
        for other in range(span.start, span.stop):
            if self.components[other] != self.components[point]:
                key = self.tree.to_point(point, other)
                if key < nearest.key:
                    nearest[0] = Nearest(key, other)

    cdef inline void update_shortest(self, int point) noexcept nogil:
        """Take the point's stored edge as its component's shortest outgoing one, if it is."""
        cdef int component = self.components[point]
        if (
            self.components[self.targets[point]] != component
            and self.gaps[point] < self.shortest[component]
        ):
            self.shortest[component], self.exits[component] = self.gaps[point], point

    cdef bint find_outgoing_edges(self, Monitor monitor) noexcept nogil:
        """Find each component's shortest outgoing edge. Return False if the monitor stops first.

        Edges from earlier rounds that still leave their component make most searches unnecessary.
        """
        cdef Span whole = Span(0, 0, self.tree.n)
        cdef Nearest nearest
        cdef int point, searches = 0
        self.label(whole)
        self.shortest[:] = INFINITY
        for point in range(self.tree.n):
            self.update_shortest(point)
        for point in range(self.tree.n):
            nearest = Nearest(self.shortest[self.components[point]], point)
            if self.gaps[point] < nearest.key:
                searches += 1
                if searches % SEARCHES_PER_STOP_CHECK == 0 and monitor.should_stop():
                    return False
                self.search(point, whole, &nearest)
                self.gaps[point], self.targets[point] = nearest.key, nearest.point
                self.update_shortest(point)
        return True

    cdef void join_components(self) noexcept nogil:
        """Add each component's shortest outgoing edge, unless it would close a cycle."""
        cdef int component, tail, head
        for component in range(self.tree.n):
            if self.components[component] == component:
                tail, head = self.exits[component], self.targets[self.exits[component]]
                if self.find(tail) != self.find(head):
                    self.union_find[self.find(tail)] = self.find(head)
                    self.edges[self.edge_count, 0], self.edges[self.edge_count, 1] = tail, head
                    self.edge_count += 1
