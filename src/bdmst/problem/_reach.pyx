"""Breadth-first search along the edges of a sparse graph, or of points within a range.

Points may have too many edges to list. Their search takes each node out of a k-d tree as it is
reached, so its time hardly depends on the range. Under caps, each node takes only so many
children, at random. That gives a start for a search, and says nothing of what can be reached.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, sqrt

from bdmst._random cimport Random, below
from bdmst.problem._point_tree cimport PointTree, Span, is_leaf, lower_half, upper_half
from bdmst.problem._weights cimport EUCLIDEAN, Weights, WeightTable, edge_weight, metric_distance

# A distance to a cell is lowered by this factor, so that rounding cannot hide a point in it.
cdef double ROUNDING_MARGIN = 1 - 1e-12


@cython.final
cdef class Reach:
    """One search. `tree` is the k-d tree of restricted points, or None for a sparse graph."""

    cdef WeightTable table
    cdef PointTree tree
    cdef const int[::1] max_depths
    cdef int[::1] parents, depths, queue, points
    # A node stops taking children once the queue has reached `queue_limit`.
    cdef int queued, queue_limit
    cdef Random random
    # A node is closed once it is reached or found to lie too deep, and a cell once all its are.
    cdef unsigned char[::1] is_closed, is_cell_closed

    def __init__(self, WeightTable table not None, PointTree tree, max_depths):
        cdef int n = table.weights.n
        self.table, self.tree, self.max_depths = table, tree, max_depths
        self.parents, self.depths, self.queue, self.points = np.full((4, n), -1, np.int32)
        self.is_closed = np.zeros(n, np.uint8)
        if tree is not None:
            np.asarray(self.points)[tree.order] = np.arange(n)
            self.is_cell_closed = np.zeros(len(tree.lows), np.uint8)

    def run(self, const int[::1] sources, const int[::1] most_children, unsigned long long seed):
        """Return each node's parent and depth, which are both -1 where it is not reached."""
        cdef int i, visited = 0
        self.random.state = seed
        with nogil:
            for i in range(sources.shape[0]):
                self.close(sources[i], -1, 0)
            while visited < self.queued:
                self.take_children(self.queue[visited], most_children[self.queue[visited]])
                visited += 1
        return np.asarray(self.parents), np.asarray(self.depths)

    cdef inline void take_children(self, int node, int most) noexcept nogil:
        """Take up to `most` children. If that may bind, seek each anew, so that they lie apart."""
        cdef int at_once = most if most >= self.queue.shape[0] else 1
        while most > 0:
            most -= at_once
            self.queue_limit = self.queued + at_once
            self.follow_listed_edges(node)
            if self.tree is not None:
                self.follow_edges_into(node, Span(0, 0, self.tree.n))
            if self.has_room():
                return

    cdef inline bint has_room(self) noexcept nogil:
        return self.queued < self.queue_limit

    cdef inline void close(self, int node, int parent, int depth) noexcept nogil:
        if not self.is_closed[node] and depth <= self.max_depths[node]:
            self.parents[node], self.depths[node], self.queue[self.queued] = parent, depth, node
            self.queued += 1
        self.is_closed[node] = True

    cdef inline void follow_listed_edges(self, int node) noexcept nogil:
        cdef const Weights* weights = &self.table.weights
        cdef int entry
        for entry in range(weights.row_starts[node], weights.row_starts[node + 1]):
            if weights.entries[entry] < INFINITY and self.has_room():
                self.close(weights.columns[entry], node, self.depths[node] + 1)

    cdef void follow_edges_into(self, int node, Span span) noexcept nogil:
        if not self.has_room() or self.is_cell_closed[span.cell]:
            return
        if self.is_out_of_range(node, span.cell):
            return
        if is_leaf(span):
            self.follow_edges_into_leaf(node, span)
            return
        cdef Span lower = lower_half(span), upper = upper_half(span)
        if below(&self.random, 2):
            lower, upper = upper, lower
        self.follow_edges_into(node, lower)
        self.follow_edges_into(node, upper)
        self.is_cell_closed[span.cell] = (
            self.is_cell_closed[lower.cell] and self.is_cell_closed[upper.cell]
        )

    cdef inline void follow_edges_into_leaf(self, int node, Span span) noexcept nogil:
        cdef int point, other
        self.is_cell_closed[span.cell] = True
        for point in range(span.start, span.stop):
            other = self.tree.nodes[point]
            if not self.is_closed[other]:
                if self.has_room() and self.are_linked(node, other):
                    self.close(other, node, self.depths[node] + 1)
                else:
                    self.is_cell_closed[span.cell] = False

    cdef inline bint are_linked(self, int node, int other) noexcept nogil:
        return edge_weight(&self.table.weights, node, other) < INFINITY

    cdef inline bint is_out_of_range(self, int node, int cell) noexcept nogil:
        cdef const Weights* weights = &self.table.weights
        cdef double key = self.tree.to_cell(self.points[node], cell)
        cdef double distance = sqrt(key) if weights.norm == EUCLIDEAN else key
        return metric_distance(weights, ROUNDING_MARGIN * distance) > weights.max_length
