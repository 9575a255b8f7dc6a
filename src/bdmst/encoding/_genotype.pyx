"""Genotypes: encoding, decoding and the two initializers."""

import numpy as np

from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from bdmst._random cimport below, shuffle


cdef Genotype new_genotype(Arena arena, int n) except *:
    return Genotype(n, arena.ints(n), arena.ints(n), arena.ints(n))


cdef Genotype copied_genotype(Arena arena, const int[::1] nodes, const int[::1] depths) except *:
    cdef Genotype genotype = new_genotype(arena, nodes.shape[0])
    memcpy(genotype.nodes, &nodes[0], genotype.n * sizeof(int))
    memcpy(genotype.depths, &depths[0], genotype.n * sizeof(int))
    count_sizes(&genotype)
    return genotype


cdef tuple as_arrays(const Genotype* genotype):
    return np.array(<int[:genotype.n]>genotype.nodes), np.array(<int[:genotype.n]>genotype.depths)


cdef object as_edges(const Genotype* genotype):
    cdef int[::1] parents = np.empty(genotype.n, dtype=np.int32)
    cdef int[::1] path = np.empty(genotype.n, dtype=np.int32)
    decode(genotype, &parents[0], &path[0])
    return np.column_stack([parents, as_arrays(genotype)[0]])[1:]


cdef void count_sizes(Genotype* genotype) noexcept nogil:
    cdef int position, end
    for position in range(genotype.n - 1, -1, -1):
        end = position + 1
        while end < genotype.n and genotype.depths[end] > genotype.depths[position]:
            end += genotype.sizes[end]
        genotype.sizes[position] = end - position


cdef void decode(const Genotype* genotype, int* parents, int* path) noexcept nogil:
    """The paper's Algorithm 1: the parent node of each position but the first."""
    cdef int position, depth
    path[0] = genotype.nodes[0]
    for position in range(1, genotype.n):
        depth = genotype.depths[position] - genotype.depths[0]
        path[depth] = genotype.nodes[position]
        parents[position] = path[depth - 1]


cdef void encode(Genotype* genotype, const int* parents, int root, int* scratch) noexcept nogil:
    """List a tree, given by the parent of each node, depth first with children ascending."""
    cdef int* first_child = scratch
    cdef int* next_sibling = scratch + genotype.n
    cdef int node, position, depth = 0
    for node in range(genotype.n):
        first_child[node] = -1
    for node in range(genotype.n - 1, -1, -1):
        if node != root:
            next_sibling[node] = first_child[parents[node]]
            first_child[parents[node]] = node
    node = root
    for position in range(genotype.n):
        genotype.nodes[position] = node
        genotype.depths[position] = depth
        if first_child[node] >= 0:
            node = first_child[node]
            depth += 1
        elif position < genotype.n - 1:
            while next_sibling[node] < 0:
                node = parents[node]
                depth -= 1
            node = next_sibling[node]


cdef void draw_node_depth(Genotype* genotype, Random* random) noexcept nogil:
    """Each depth is uniform in 1 .. previous + 1. docs/readings.md says why not as printed."""
    cdef int position
    genotype.depths[0] = 0
    for position in range(genotype.n):
        genotype.nodes[position] = position
    shuffle(random, genotype.nodes + 1, genotype.n - 1)
    for position in range(1, genotype.n):
        genotype.depths[position] = 1 + below(random, genotype.depths[position - 1] + 1)


cdef void decode_pruefer(int n, const int* digits, int* parents, int* scratch) noexcept nogil:
    cdef int* children_left = <int*>memset(scratch, 0, n * sizeof(int))
    cdef int i, parent, leaf = -1, smallest = -1
    for i in range(n - 2):
        children_left[digits[i]] += 1
    children_left[n - 1] += 1
    parents[n - 1] = -1
    for i in range(n - 1):
        if leaf < 0:
            smallest += 1
            while children_left[smallest]:
                smallest += 1
            leaf = smallest
        parent = digits[i] if i < n - 2 else n - 1
        parents[leaf] = parent
        children_left[parent] -= 1
        leaf = parent if children_left[parent] == 0 and parent < smallest else -1


cdef void draw_pruefer(int n, Random* random, int* parents, int* scratch) noexcept nogil:
    """The nodes are numbered backwards while it is decoded, which makes 0 the root."""
    cdef int* digits = scratch
    cdef int* backwards = scratch + n
    cdef int i
    for i in range(n - 2):
        digits[i] = n - 1 - below(random, n)
    decode_pruefer(n, digits, backwards, parents)
    parents[0] = -1
    for i in range(1, n):
        parents[i] = n - 1 - backwards[n - 1 - i]


cdef void initialize(Genotype* genotype, bint pruefer, Random* random, int* scratch) noexcept nogil:
    if pruefer:
        draw_pruefer(genotype.n, random, scratch, scratch + genotype.n)
        encode(genotype, scratch, 0, scratch + genotype.n)
    else:
        draw_node_depth(genotype, random)
    count_sizes(genotype)


def encoded(const int[::1] parents, int root):
    cdef Arena arena = Arena()
    cdef Genotype genotype = new_genotype(arena, parents.shape[0])
    encode(&genotype, &parents[0], root, arena.ints(2 * genotype.n))
    return as_arrays(&genotype)


def decoded(nodes, depths):
    cdef Arena arena = Arena()
    cdef Genotype genotype = copied_genotype(arena, nodes, depths)
    return as_edges(&genotype)


def initialized(int n, bint pruefer, uint64_t seed):
    cdef Arena arena = Arena()
    cdef Genotype genotype = new_genotype(arena, n)
    cdef Random random = Random(seed)
    initialize(&genotype, pruefer, &random, arena.ints(3 * n))
    return as_arrays(&genotype)
