"""The cost functions of the degree-constrained and the optimal communication spanning tree."""

import numpy as np

cimport cython

from bdmst._memory cimport Arena
from bdmst.algorithms.node_depth._objective cimport Objective
from bdmst.encoding._genotype cimport Genotype, encode, new_genotype


@cython.final
cdef class DegreeConstrained(Objective):
    """A tree's weight, plus more than any tree weighs for each edge too many at a node."""

    cdef const double[:, ::1] weights
    cdef int[::1] degrees
    cdef int max_degree
    cdef double penalty

    def __init__(self, weights, int max_degree):
        super().__init__(len(weights))
        self.weights, self.max_degree, self.penalty = weights, max_degree, self.n * weights.max()
        self.degrees = np.empty(self.n, np.int32)

    cdef double cost_of(self, const int* parents, int root) except? -1 nogil:
        cdef double weight = 0
        cdef int node, excess = 0
        self.degrees[:] = 0
        for node in range(self.n):
            if node != root:
                weight += self.weights[node, parents[node]]
                self.degrees[node] += 1
                self.degrees[parents[node]] += 1
        for node in range(self.n):
            excess += max(0, self.degrees[node] - self.max_degree)
        return weight + self.penalty * excess


@cython.final
cdef class Communication(Objective):
    """The sum over all pairs of nodes of their demand times the number of edges between them."""

    cdef const double[:, ::1] demands
    cdef Arena arena
    cdef Genotype tree
    cdef int* scratch

    def __init__(self, demands):
        super().__init__(len(demands))
        self.demands, self.arena = demands, Arena()
        self.tree, self.scratch = new_genotype(self.arena, self.n), self.arena.ints(2 * self.n)

    cdef double cost_of(self, const int* parents, int root) except? -1 nogil:
        cdef double total = 0
        cdef int position
        encode(&self.tree, parents, root, self.scratch)
        for position in range(self.n):
            total += self.cost_to_later_nodes(position)
        return total

    cdef inline double cost_to_later_nodes(self, int source) noexcept nogil:
        """Sum over the later positions. `meeting` is the depth of their common ancestor with it."""
        cdef const int* depths = self.tree.depths
        cdef const double* demands = &self.demands[self.tree.nodes[source], 0]
        cdef int later, hops, meeting = depths[source]
        cdef double total = 0
        for later in range(source + 1, self.n):
            meeting = min(meeting, depths[later] - 1)
            hops = depths[source] + depths[later] - 2 * meeting
            total += demands[self.tree.nodes[later]] * hops
        return total
