"""Direct encodings, whose genotype is the tree itself: NetDir and edge sets.

They are the paper's references 20 and 17. Both are reconstructions: docs/encodings.md says what was
assumed.
"""

import numpy as np

from libc.math cimport M_PI, cos, fabs, log, sqrt
from libc.string cimport memcpy, memset

from bdmst._random cimport Random, below, uniform
from bdmst.encoding._compiled cimport Compiled
from bdmst.encoding._genotype cimport draw_pruefer
from bdmst.encoding._possible_edges cimport Pair, is_in_tree, join_parts, reverse_path, root_above

from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.links import edge_list
from bdmst.problem.tree import edges_of_parents


cdef enum Side:
    UNKNOWN, KEPT, PRUNED


cdef inline void make_root(int* parents, int node) noexcept nogil:
    reverse_path(parents, node, root_above(parents, node), -1)


cdef inline Pair draw_pair(int n, Random* random) noexcept nogil:
    """Draw two different nodes uniformly."""
    cdef int first = below(random, n), second = below(random, n - 1)
    return Pair(first, second + <int>(second >= first))


cdef class Direct(Compiled):
    """The base class of the encodings whose genotype is each node's parent, or -1 for the root.

    Its mutation inserts a random new edge, and removes another edge of the cycle that it closes.
    """

    takes_sparse_graphs = True

    def __init__(self, instance):
        super().__init__(instance)
        self.shape_like(np.empty(self.n, np.int32))

    def fault(self, values):
        """Return why an array of the right shape is no genotype, or None."""
        if values.min() == -1 and values.max() < self.n and np.count_nonzero(values < 0) == 1:
            edges = edges_of_parents(values.astype(np.int32))
            if breadth_first_search(self.n, edges, 0)[1].min() == 0:
                return None
        return "the parents must form one tree, whose root has the parent -1"

    cdef int decode_into(self, const void* genome, int* parents) except -1 nogil:
        memcpy(parents, genome, self.width)
        return root_above(parents, 0)

    cdef bint encode_into(self, void* genome, const int* parents) noexcept nogil:
        memcpy(genome, parents, self.width)
        return True

    cdef Pair draw_insertion(self, Random* random) noexcept nogil:
        return draw_pair(self.n, random) if self.graph is None else self.graph.draw_arc(random)

    cdef int mutate_into(self, const void* parent, void* child, Random* random) except -1 nogil:
        cdef int* parents = <int*>memcpy(child, parent, self.width)
        cdef int* path = self.scratch
        cdef Pair edge = self.draw_insertion(random)
        while is_in_tree(parents, edge):
            edge = self.draw_insertion(random)
        make_root(parents, edge.first)
        cdef int length = 0, node = edge.second
        while node != edge.first:
            path[length], node = node, parents[node]
            length += 1
        reverse_path(parents, edge.second, path[below(random, length)], edge.first)
        return 0


cdef class NetDir(Direct):
    """The NetDir encoding, which starts from uniform random trees.

    A mutation removes a random edge, and joins the two components by a different random edge. In a
    sparse graph most edges have no substitute, so there it inserts an edge first.
    """

    cdef int draw_into(self, void* genome, Random* random) except -1 nogil:
        if self.graph is None:
            draw_pruefer(self.n, random, <int*>genome, self.scratch)
        else:
            self.graph.draw_uniformly(<int*>genome, random)
        return 0

    cdef int mutate_into(self, const void* parent, void* child, Random* random) except -1 nogil:
        if self.graph is not None:
            return Direct.mutate_into(self, parent, child, random)
        cdef int* parents = <int*>memcpy(child, parent, self.width)
        cdef int* nodes = self.scratch + self.n
        cdef int cut = below(random, self.n - 1)
        cut += cut >= root_above(parents, 0)
        cdef int size = self.split(parents, cut, nodes), inside = cut, outside = parents[cut]
        while inside == cut and outside == parents[cut]:
            inside, outside = nodes[below(random, size)], nodes[size + below(random, self.n - size)]
        reverse_path(parents, inside, cut, outside)
        return 0

    cdef int split(self, const int* parents, int cut, int* nodes) noexcept nogil:
        """Write the subtree of `cut` to `nodes`, then the rest, and return the subtree's size."""
        cdef int* sides = <int*>memset(self.scratch, 0, self.n * sizeof(int))
        cdef int start, node, side, size = 0
        sides[root_above(parents, cut)], sides[cut] = KEPT, PRUNED
        for start in range(self.n):
            node = start
            while sides[node] == UNKNOWN:
                node = parents[node]
            side, node = sides[node], start
            while sides[node] == UNKNOWN:
                sides[node] = side
                node = parents[node]
            nodes[size if side == PRUNED else self.n - 1 - (start - size)] = start
            size += side == PRUNED
        return size


cdef class EdgeSets(Direct):
    """The edge-set encoding, which starts from Kruskal's algorithm on edges in random order."""

    cdef int draw_into(self, void* genome, Random* random) except -1 nogil:
        """Draw edges with replacement, which equals shuffling since a repeat closes a cycle."""
        cdef int* parents = <int*>memset(genome, -1, self.width)
        cdef int parts = self.n
        while parts > 1:
            parts -= join_parts(parents, Direct.draw_insertion(self, random))
        return 0


cdef class HeuristicEdgeSets(EdgeSets):
    """The edge-set encoding with a mutation that prefers to insert light edges.

    The rank of the inserted edge, lightest first, is the absolute value of a normal variable with
    the standard deviation n, modulo the number of edges.
    """

    cdef const int[:, ::1] by_weight

    def __init__(self, instance):
        super().__init__(instance)
        edges = edge_list(instance)
        self.by_weight = edges[np.argsort(instance.edge_weights(edges), kind="stable")]

    cdef Pair draw_insertion(self, Random* random) noexcept nogil:
        """Draw an edge by its rank, with a normal variable from the Box-Muller transform."""
        cdef double radius = sqrt(-2 * log(1 - uniform(random)))
        cdef double normal = radius * cos(2 * M_PI * uniform(random))
        cdef Py_ssize_t rank = <Py_ssize_t>(self.n * fabs(normal)) % self.by_weight.shape[0]
        return Pair(self.by_weight[rank, 0], self.by_weight[rank, 1])
