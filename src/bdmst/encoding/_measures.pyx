"""Samples that measure the bias and the locality of any encoding.

This is section 3 of de Lima, Rothlauf and Delbem (GECCO 2008). `Sampler.initial_trees` is section
3.1 (Table 1), and `Sampler.walk` is section 3.2 (Figure 8). `Sampler.changes` measures locality,
which the paper names but does not measure.
"""

import numpy as np

from libc.stdint cimport uint64_t

from bdmst._memory cimport Arena
from bdmst._random cimport Random
from bdmst.encoding._compiled cimport Compiled, compiled
from bdmst.encoding._eccentricity cimport largest, measure_eccentricities
from bdmst.encoding._possible_edges cimport reverse_path
from bdmst.encoding._genotype cimport Genotype, count_sizes, encode, new_genotype

# As in the paper's Table 1, "depth" counts levels, and "diameter" is the longest path through the
# root: see docs/readings.md. A distance counts the edges that the MST or the nearest star lacks.
MEASURES = ("depth", "diameter", "true_diameter", "mst_distance", "star_distance")
CHANGES = ("edges", "depths")


cdef int path_through_root(const Genotype* tree) noexcept nogil:
    """Return the number of edges on the longest path that contains the root."""
    cdef int height, tallest = 0, second = 0, branch = 1
    while branch < tree.n:
        height = largest(tree.depths + branch, tree.sizes[branch])
        second = max(second, min(tallest, height))
        tallest = max(tallest, height)
        branch += tree.sizes[branch]
    return tallest + second


cdef int edges_lacking(int n, const int* parents, const int* others) noexcept nogil:
    """Count the edges of one tree that another lacks. Both must be rooted at node 0."""
    cdef int node, count = 0
    for node in range(1, n):
        count += others[node] != parents[node] and others[parents[node]] != node
    return count


cdef class Sampler:
    """A seeded source of measurements of an encoding's trees, which are all rooted at node 0.

    `mst_parents` is each node's parent in the instance's minimum spanning tree, rooted likewise.
    """

    cdef Arena arena
    cdef Random random
    cdef const int[::1] mst_parents
    cdef int n
    cdef Compiled encoding
    cdef void* genome
    cdef void* child
    # `decode_genome` writes the genome's tree to these two.
    cdef Genotype tree
    cdef int* parents
    cdef int* scratch

    def __init__(self, const int[::1] mst_parents, uint64_t seed):
        self.n, self.mst_parents = mst_parents.shape[0], mst_parents
        self.random.state = seed
        self.arena = Arena()
        self.tree = new_genotype(self.arena, self.n)
        self.parents = self.arena.ints(self.n)
        self.scratch = self.arena.ints(2 * self.n)

    cdef int use_encoding(self, encoding) except -1:
        self.encoding = compiled(encoding)
        if self.encoding.n != self.n:
            raise ValueError("the encoding and the MST have different sizes")
        self.genome, self.child = self.encoding.new_genome(), self.encoding.new_genome()
        return 0

    cdef int decode_genome(self) except -1 nogil:
        reverse_path(self.parents, 0, self.encoding.decode_into(self.genome, self.parents), -1)
        encode(&self.tree, self.parents, 0, self.scratch)
        return 0

    cdef int mutate(self) except -1 nogil:
        self.encoding.mutate_into(self.genome, self.child, &self.random)
        self.genome, self.child = self.child, self.genome
        return 0

    cdef int largest_degree(self) noexcept nogil:
        cdef int* degrees = self.scratch
        cdef int node
        for node in range(self.n):
            degrees[node] = node > 0
        for node in range(1, self.n):
            degrees[self.parents[node]] += 1
        return largest(degrees, self.n)

    cdef int add_measures(self, double* totals) except -1 nogil:
        """Add the measures of the current genome's tree to `totals`, in the order of MEASURES."""
        self.decode_genome()
        count_sizes(&self.tree)
        totals[0] += largest(self.tree.depths, self.n) + 1
        totals[1] += path_through_root(&self.tree)
        totals[2] += measure_eccentricities(&self.tree, self.scratch).length
        totals[3] += edges_lacking(self.n, self.parents, &self.mst_parents[0])
        totals[4] += self.n - 1 - self.largest_degree()
        return 0

    def initial_trees(self, encoding, int count):
        """Draw `count` random genotypes, and return a row of MEASURES for each."""
        cdef double[:, ::1] values = np.zeros((count, len(MEASURES)))
        cdef int row
        self.use_encoding(encoding)
        with nogil:
            for row in range(count):
                self.encoding.draw_into(self.genome, &self.random)
                self.add_measures(&values[row, 0])
        return np.asarray(values)

    def walk(self, encoding, int population, const int[::1] iterations):
        """Mutate a random population without selection, and return its mean MEASURES over time.

        There is a row for each of the ascending `iterations`. An iteration mutates every member
        once.
        """
        cdef double[:, ::1] totals = np.zeros((iterations.shape[0], len(MEASURES)))
        cdef int row, done
        self.use_encoding(encoding)
        with nogil:
            for _ in range(population):
                self.encoding.draw_into(self.genome, &self.random)
                done = 0
                for row in range(iterations.shape[0]):
                    while done < iterations[row]:
                        self.mutate()
                        done += 1
                    self.add_measures(&totals[row, 0])
        return np.asarray(totals) / population

    def changes(self, encoding, int count):
        """Mutate `count` random genotypes once each, and return a row of CHANGES for each.

        A row holds the number of new edges, and the number of nodes whose depth has changed.
        """
        cdef int[:, ::1] values = np.zeros((count, len(CHANGES)), np.int32)
        cdef int* old_parents = self.arena.ints(self.n)
        cdef int* old_depths = self.arena.ints(self.n)
        cdef int row, i
        self.use_encoding(encoding)
        with nogil:
            for row in range(count):
                self.encoding.draw_into(self.genome, &self.random)
                self.decode_genome()
                for i in range(self.n):
                    old_parents[i] = self.parents[i]
                    old_depths[self.tree.nodes[i]] = self.tree.depths[i]
                self.mutate()
                self.decode_genome()
                values[row, 0] = edges_lacking(self.n, self.parents, old_parents)
                for i in range(self.n):
                    values[row, 1] += old_depths[self.tree.nodes[i]] != self.tree.depths[i]
        return np.asarray(values)
