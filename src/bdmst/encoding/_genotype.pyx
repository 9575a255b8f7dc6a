"""The node-depth genotype: its initialization, decoding and encoding.

This is section 2 of de Lima, Rothlauf and Delbem (GECCO 2008), up to the mutation operators, which
are in `_operators.pyx`. Section 2.1 is `draw_node_depth`, and section 2.2 is `decode`.
`genotype.py` offers all this to users, with checks of the arguments.
"""

import numpy as np

from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from bdmst._random cimport below, shuffle


cdef Genotype new_genotype(Arena arena, int n) except *:
    """Allocate a genotype for `n` nodes."""
    return Genotype(n, arena.ints(n), arena.ints(n), arena.ints(n))


cdef Genotype copied_genotype(Arena arena, const int[::1] nodes, const int[::1] depths) except *:
    """Allocate a genotype with the given nodes and depths, and count its subtrees' sizes."""
    cdef Genotype genotype = new_genotype(arena, nodes.shape[0])
    memcpy(genotype.nodes, &nodes[0], genotype.n * sizeof(int))
    memcpy(genotype.depths, &depths[0], genotype.n * sizeof(int))
    count_sizes(&genotype)
    return genotype


cdef tuple as_arrays(const Genotype* genotype):
    """Return copies of the nodes and the depths as NumPy arrays."""
    return np.array(<int[:genotype.n]>genotype.nodes), np.array(<int[:genotype.n]>genotype.depths)


cdef object as_edges(const Genotype* genotype):
    """Return the tree's (parent, child) edges as a NumPy array, in the genotype's order."""
    cdef int[::1] parents = np.empty(genotype.n, dtype=np.int32)
    cdef int[::1] path = np.empty(genotype.n, dtype=np.int32)
    decode(genotype, &parents[0], &path[0])
    return np.column_stack([parents, as_arrays(genotype)[0]])[1:]


cdef void count_sizes(Genotype* genotype) noexcept nogil:
    """Store the number of nodes in the subtree at each position."""
    cdef int position, end
    for position in range(genotype.n - 1, -1, -1):
        end = position + 1
        while end < genotype.n and genotype.depths[end] > genotype.depths[position]:
            end += genotype.sizes[end]
        genotype.sizes[position] = end - position


cdef void decode(const Genotype* genotype, int* parents, int* path) noexcept nogil:
    """Write the parent of the node at each position but the first (the paper's Algorithm 1).

    `parents` is indexed by position. `path` is the paper's array r, and needs room for n integers.
    The first depth need not be 0, so a pruned subtree can be decoded too.
    """
    cdef int position, depth
    path[0] = genotype.nodes[0]
    for position in range(1, genotype.n):
        depth = genotype.depths[position] - genotype.depths[0]
        path[depth] = genotype.nodes[position]
        parents[position] = path[depth - 1]


cdef void encode(Genotype* genotype, const int* parents, int root, int* scratch) noexcept nogil:
    """Write a tree's nodes and depths by depth-first search, visiting children in ascending order.

    `parents` is indexed by node. `scratch` needs room for 2 n integers. The sizes are not counted.
    """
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
    """Draw a genotype by the encoding's own initialization (section 2.1), as EANR does.

    Node 0 is the root, and the others follow in random order. Each depth is uniform from 1 to the
    previous depth plus 1. The paper prints another range, which can only give a star: see
    docs/readings.md.
    """
    cdef int position
    genotype.depths[0] = 0
    for position in range(genotype.n):
        genotype.nodes[position] = position
    shuffle(random, genotype.nodes + 1, genotype.n - 1)
    for position in range(1, genotype.n):
        genotype.depths[position] = 1 + below(random, genotype.depths[position - 1] + 1)


cdef void decode_pruefer(int n, const int* digits, int* parents, int* scratch) noexcept nogil:
    """Write each node's parent in the tree of a Prüfer number, in linear time.

    The number has n - 2 digits, and the root is node n - 1. `scratch` needs room for n integers.
    """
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
    """Write each node's parent in a uniform random tree, from a random Prüfer number, as EANP does.

    The nodes are numbered backwards during decoding, which makes node 0 the root. `scratch` needs
    room for 2 n integers.
    """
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
    """Draw a random genotype from a Prüfer number if `pruefer` is set, or else as in section 2.1.

    `scratch` needs room for 3 n integers.
    """
    if pruefer:
        draw_pruefer(genotype.n, random, scratch, scratch + genotype.n)
        encode(genotype, scratch, 0, scratch + genotype.n)
    else:
        draw_node_depth(genotype, random)
    count_sizes(genotype)


def encoded(const int[::1] parents, int root):
    """Return the nodes and depths of the tree that is given by each node's parent."""
    cdef Arena arena = Arena()
    cdef Genotype genotype = new_genotype(arena, parents.shape[0])
    encode(&genotype, &parents[0], root, arena.ints(2 * genotype.n))
    return as_arrays(&genotype)


def decoded(nodes, depths):
    """Return the (parent, child) edges of a genotype, which must be valid."""
    cdef Arena arena = Arena()
    cdef Genotype genotype = copied_genotype(arena, nodes, depths)
    return as_edges(&genotype)


def initialized(int n, bint pruefer, uint64_t seed):
    """Return the nodes and depths of a random genotype: see `initialize`."""
    cdef Arena arena = Arena()
    cdef Genotype genotype = new_genotype(arena, n)
    cdef Random random = Random(seed)
    initialize(&genotype, pruefer, &random, arena.ints(3 * n))
    return as_arrays(&genotype)
