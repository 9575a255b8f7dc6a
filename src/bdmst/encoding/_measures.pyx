"""The measures of the paper's section 3, over random trees and over random walks of mutations."""

import numpy as np

from libc.stdint cimport uint64_t

from bdmst._memory cimport Arena
from bdmst._random cimport Random
from bdmst.encoding._eccentricity cimport largest, measure_eccentricities
from bdmst.encoding._genotype cimport (
    Genotype,
    copied_genotype,
    count_sizes,
    decode,
    initialize,
    new_genotype,
)
from bdmst.encoding._operators cimport Move, draw_move, graft, lift_subtree

MEASURES = ("depth", "diameter", "true_diameter", "mst_distance", "star_distance")


cdef int path_through_root(const Genotype* tree) noexcept nogil:
    cdef int height, tallest = 0, second = 0, branch = 1
    while branch < tree.n:
        height = largest(tree.depths + branch, tree.sizes[branch])
        second = max(second, min(tallest, height))
        tallest = max(tallest, height)
        branch += tree.sizes[branch]
    return tallest + second


cdef class Sampler:
    """Measures trees against one minimum spanning tree, given as each node's parent."""

    cdef Arena arena
    cdef Random random
    cdef const int[::1] mst_parents
    cdef Genotype tree, subtree, child
    cdef int* scratch

    def __init__(self, const int[::1] mst_parents, uint64_t seed):
        cdef int n = mst_parents.shape[0]
        self.mst_parents = mst_parents
        self.random.state = seed
        self.arena = Arena()
        self.tree = new_genotype(self.arena, n)
        self.subtree = new_genotype(self.arena, n)
        self.child = new_genotype(self.arena, n)
        self.scratch = self.arena.ints(3 * n)

    cdef void add_measures(self, double* totals) noexcept nogil:
        cdef const Genotype* tree = &self.tree
        cdef int* parents = self.scratch
        cdef int* degrees = self.scratch + tree.n
        cdef int i, node, shared = 0
        totals[0] += largest(tree.depths, tree.n) + 1
        totals[1] += path_through_root(tree)
        totals[2] += measure_eccentricities(tree, self.scratch).length
        decode(tree, parents, degrees)
        for i in range(tree.n):
            degrees[tree.nodes[i]] = i > 0
        for i in range(1, tree.n):
            node = tree.nodes[i]
            degrees[parents[i]] += 1
            shared += self.mst_parents[node] == parents[i] or self.mst_parents[parents[i]] == node
        totals[3] += tree.n - 1 - shared
        totals[4] += tree.n - 1 - largest(degrees, tree.n)

    cdef void mutate(self, double cao_share) noexcept nogil:
        cdef Move move = draw_move(&self.tree, cao_share, &self.random)
        lift_subtree(&self.tree, &move, &self.subtree)
        graft(&self.tree, &move, &self.subtree, &self.child)
        self.tree, self.child = self.child, self.tree
        count_sizes(&self.tree)

    def measure(self, nodes, depths):
        """The measures of one genotype."""
        cdef double[::1] values = np.zeros(len(MEASURES))
        self.tree = copied_genotype(self.arena, nodes, depths)
        self.add_measures(&values[0])
        return np.asarray(values)

    def initial_trees(self, int count, bint pruefer):
        """One row of measures per tree."""
        cdef double[:, ::1] values = np.zeros((count, len(MEASURES)))
        cdef int row
        with nogil:
            for row in range(count):
                initialize(&self.tree, pruefer, &self.random, self.scratch)
                self.add_measures(&values[row, 0])
        return np.asarray(values)

    def walk(self, int population, const int[::1] iterations, double cao_share):
        """A Prüfer population's mean measures after each of an ascending list of iterations."""
        cdef double[:, ::1] totals = np.zeros((iterations.shape[0], len(MEASURES)))
        cdef int row, done
        with nogil:
            for _ in range(population):
                initialize(&self.tree, True, &self.random, self.scratch)
                done = 0
                for row in range(iterations.shape[0]):
                    while done < iterations[row]:
                        self.mutate(cao_share)
                        done += 1
                    self.add_measures(&totals[row, 0])
        return np.asarray(totals) / population
