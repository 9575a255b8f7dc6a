"""Abdalla and Deo's iterative refinement, which shortens a tree by edge exchanges.

The tree is kept as a node-depth genotype, on which an edge exchange is the paper's CAO move.
"""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from bdmst._memory cimport Arena
from bdmst._monitor cimport Monitor
from bdmst.encoding._eccentricity cimport Diameter, measure_eccentricities
from bdmst.encoding._genotype cimport Genotype, as_edges, count_sizes, encode, new_genotype
from bdmst.encoding._operators cimport Move, graft, lift_subtree
from bdmst.problem._weights cimport WeightTable, edge_weight


cdef class Refinement:
    """One refinement of the tree with the given parents and root."""

    cdef WeightTable table
    cdef Arena arena
    cdef Genotype tree, part, child
    cdef Diameter diameter
    cdef int* eccentricities
    # These are the eccentricities within the pruned subtree and within the rest.
    cdef int* inner
    cdef int* outer

    def __init__(self, WeightTable table not None, const int[::1] parents, int root):
        cdef int n = table.weights.n
        self.table = table
        self.arena = Arena()
        self.tree = new_genotype(self.arena, n)
        self.part = new_genotype(self.arena, n)
        self.child = new_genotype(self.arena, n)
        self.eccentricities = self.arena.ints(n)
        self.inner = self.arena.ints(n)
        self.outer = self.arena.ints(n)
        encode(&self.tree, &parents[0], root, self.arena.ints(2 * n))
        self.measure()

    cdef void measure(self) noexcept nogil:
        count_sizes(&self.tree)
        self.diameter = measure_eccentricities(&self.tree, self.eccentricities)

    cdef bint splits_longest_path(self, int position) noexcept nogil:
        """Tell whether the edge above this position lies on the longest path that was measured."""
        cdef int end = position + self.tree.sizes[position]
        return (
            (position <= self.diameter.first_end < end)
            != (position <= self.diameter.second_end < end)
        )

    cdef void measure_parts(self, int pruned, int size) noexcept nogil:
        """Compute the eccentricities in the two parts that pruning a subtree would leave."""
        cdef int* depths = self.tree.depths
        cdef Genotype subtree = Genotype(size, NULL, depths + pruned, NULL)
        measure_eccentricities(&subtree, self.inner)
        self.part.n = self.tree.n - size
        memcpy(self.part.depths, depths, pruned * sizeof(int))
        memcpy(
            self.part.depths + pruned, depths + pruned + size, (self.part.n - pruned) * sizeof(int)
        )
        measure_eccentricities(&self.part, self.outer)

    cdef bint exchange(self, int pruned) noexcept nogil:
        """Replace the edge above `pruned` by the lightest one that no longest path would use."""
        cdef Move move = Move(pruned, -1, -1, self.tree.sizes[pruned])
        cdef int* nodes = self.tree.nodes
        cdef int inside, outside, anchor
        cdef double cost, least = INFINITY
        self.measure_parts(pruned, move.size)
        for inside in range(move.size):
            for outside in range(self.tree.n - move.size):
                if self.inner[inside] + 1 + self.outer[outside] < self.diameter.length:
                    anchor = outside + (move.size if outside >= pruned else 0)
                    cost = edge_weight(&self.table.weights, nodes[pruned + inside], nodes[anchor])
                    if cost < least:
                        least, move.new_root, move.anchor = cost, pruned + inside, anchor
        if move.anchor < 0:
            return False
        lift_subtree(&self.tree, &move, &self.part)
        graft(&self.tree, &move, &self.part, &self.child)
        self.tree, self.child = self.child, self.tree
        self.measure()
        return True

    cdef bint exchange_nearest_centre(self) noexcept nogil:
        """Exchange an edge of a longest path, central ones first, and return whether one was."""
        cdef int eccentricity, position
        for eccentricity in range(self.diameter.length // 2, self.diameter.length + 1):
            for position in range(1, self.tree.n):
                if (
                    self.eccentricities[position] == eccentricity
                    and self.splits_longest_path(position)
                    and self.exchange(position)
                ):
                    return True
        return False

    def run(self, int k, Monitor monitor not None):
        """Return the edges, or None if the diameter stays above k, and the number of exchanges."""
        cdef long long exchanges = 0
        with nogil:
            while self.diameter.length > k and not monitor.should_stop():
                if not self.exchange_nearest_centre():
                    break
                exchanges += 1
        return as_edges(&self.tree) if self.diameter.length <= k else None, exchanges
