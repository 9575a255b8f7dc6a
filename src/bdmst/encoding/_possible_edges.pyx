"""Random spanning trees and edge exchanges within a sparse graph, for the direct encodings.

A tree is each node's parent, with -1 for its root. The graph must be connected and have a cycle.
"""

cimport cython
from libc.string cimport memset

from bdmst._random cimport below

cdef enum:
    UNREACHED = -2


@cython.final
cdef class PossibleEdges:
    """The edges of a sparse graph, with buffers that only one thread may use at a time."""

    def __init__(self, graph):
        self.arena, self.n, self.arc_count = Arena(), graph.n, len(graph.columns)
        self.starts, self.tails, self.heads = graph.row_starts, graph.rows(), graph.columns
        self.arcs, self.marks = self.arena.ints(self.arc_count), self.arena.ints(self.n)

    cdef Pair draw_arc(self, Random* random) noexcept nogil:
        """Draw an edge uniformly, in either direction."""
        cdef int arc = below(random, self.arc_count)
        return Pair(self.tails[arc], self.heads[arc])

    cdef void draw_by_prim(self, int* parents, Random* random) noexcept nogil:
        """Grow a tree from node 0 by random edges that leave it, which favours shallow trees."""
        cdef int arc, drawn, node, count = 0
        for node in range(self.n):
            parents[node] = UNREACHED
        parents[0], node = -1, 0
        for _ in range(self.n - 1):
            for arc in range(self.starts[node], self.starts[node + 1]):
                self.arcs[count] = arc
                count += 1
            while parents[node] != UNREACHED:
                drawn, count = below(random, count), count - 1
                arc, self.arcs[drawn] = self.arcs[drawn], self.arcs[count]
                node = self.heads[arc]
            parents[node] = self.tails[arc]

    cdef void draw_uniformly(self, int* parents, Random* random) noexcept nogil:
        """Draw a uniform spanning tree with the root 0, by Wilson's loop-erased random walks."""
        cdef int* is_joined = <int*>memset(self.marks, 0, self.n * sizeof(int))
        cdef int start, node, degree
        parents[0], is_joined[0] = -1, True
        for start in range(self.n):
            node = start
            while not is_joined[node]:
                degree = self.starts[node + 1] - self.starts[node]
                parents[node] = self.heads[self.starts[node] + below(random, degree)]
                node = parents[node]
            node = start
            while not is_joined[node]:
                is_joined[node], node = True, parents[node]

    cdef Exchange draw_exchange(
        self, const int* parents, bint is_cao, Random* random
    ) noexcept nogil:
        """Draw an edge from r to a that is not in the tree, and the node p whose edge it replaces.

        For PAO p is r, and for CAO any node from r upwards that is not also above a.
        """
        cdef int* is_above_anchor = self.marks
        cdef int node, count = 0
        cdef Pair edge
        while not count:
            edge = self.draw_arc(random)
            if is_in_tree(parents, edge):
                continue
            memset(is_above_anchor, 0, self.n * sizeof(int))
            node = edge.second
            while node >= 0:
                is_above_anchor[node], node = True, parents[node]
            node = edge.first
            while not is_above_anchor[node]:
                self.arcs[count], node = node, parents[node]
                count += 1
        return Exchange(self.arcs[below(random, count) if is_cao else 0], edge.first, edge.second)
