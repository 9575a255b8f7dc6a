"""The node-depth encoding as an `Encoding`, so that it can be measured and run like the others.

The work is done by `_genotype.pyx` and `_operators.pyx`. The algorithms `eanr` and `eanp` call
those directly.
"""

import numpy as np

from bdmst._random cimport Random, uniform
from bdmst.encoding._compiled cimport Compiled
from bdmst.encoding._genotype cimport (
    Genotype,
    count_sizes,
    decode,
    encode,
    initialize,
    new_genotype,
)
from bdmst.encoding._operators cimport Move, draw_move, graft, lift_subtree
from bdmst.encoding._possible_edges cimport Exchange


cdef inline int position_of(const Genotype* tree, int node) noexcept nogil:
    cdef int position = 0
    while tree.nodes[position] != node:
        position += 1
    return position


cdef class NodeDepth(Compiled):
    """The node-depth encoding, whose genotype is a row of nodes above a row of depths.

    By default it starts from its own initialization, as EANR does, and mutates by PAO or CAO with
    equal chance. In a sparse graph, the first trees and the moves come from `PossibleEdges`.
    """

    takes_sparse_graphs = True

    cdef bint pruefer
    cdef double cao_share
    cdef Genotype subtree
    cdef int* sizes
    cdef int* parents

    def __init__(self, instance, bint pruefer=False, double cao_share=0.5):
        super().__init__(instance)
        self.shape_like(np.empty((2, self.n), np.int32))
        self.pruefer, self.cao_share = pruefer, cao_share
        self.subtree = new_genotype(self.arena, self.n)
        self.sizes, self.parents = self.arena.ints(self.n), self.arena.ints(self.n)

    def fault(self, values):
        """Return why an array of the right shape is no genotype, or None."""
        nodes, depths = values.astype(np.int64)
        if not np.array_equal(np.sort(nodes), np.arange(self.n)):
            return f"the first row must hold each of the nodes 0 to {self.n - 1}"
        if depths[0] or depths[1:].min() < 1 or np.diff(depths).max() > 1:
            return "depths must start at 0, then lie between 1 and the previous plus 1"

    cdef Genotype view(self, const void* genome) noexcept nogil:
        return Genotype(self.n, <int*>genome, <int*>genome + self.n, self.sizes)

    cdef int draw_into(self, void* genome, Random* random) except -1 nogil:
        cdef Genotype tree = self.view(genome)
        if self.graph is None:
            initialize(&tree, self.pruefer, random, self.scratch)
            return 0
        if self.pruefer:
            self.graph.draw_uniformly(self.parents, random)
        else:
            self.graph.draw_by_prim(self.parents, random)
        self.encode_into(genome, self.parents)
        return 0

    cdef bint encode_into(self, void* genome, const int* parents) noexcept nogil:
        cdef Genotype tree = self.view(genome)
        encode(&tree, parents, 0, self.scratch)
        return True

    cdef Move move_in_graph(self, const Genotype* tree, Random* random) noexcept nogil:
        """Draw a move by a possible edge. `self.parents` must be those of the tree."""
        cdef bint is_cao = uniform(random) < self.cao_share
        cdef Exchange nodes = self.graph.draw_exchange(self.parents, is_cao, random)
        cdef int pruned = position_of(tree, nodes.pruned)
        cdef int new_root = position_of(tree, nodes.new_root)
        return Move(pruned, new_root, position_of(tree, nodes.anchor), tree.sizes[pruned])

    cdef int mutate_into(self, const void* parent, void* child, Random* random) except -1 nogil:
        cdef Genotype tree = self.view(parent), target = self.view(child)
        count_sizes(&tree)
        cdef Move move
        if self.graph is None:
            move = draw_move(&tree, self.cao_share, random)
        else:
            self.decode_into(parent, self.parents)
            move = self.move_in_graph(&tree, random)
        lift_subtree(&tree, &move, &self.subtree)
        graft(&tree, &move, &self.subtree, &target)
        return 0

    cdef int decode_into(self, const void* genome, int* parents) except -1 nogil:
        cdef Genotype tree = self.view(genome)
        cdef int position
        self.scratch[0] = -1
        decode(&tree, self.scratch, self.scratch + self.n)
        for position in range(self.n):
            parents[tree.nodes[position]] = self.scratch[position]
        return tree.nodes[0]


cdef class FromPruefer(NodeDepth):
    """The node-depth encoding, started from uniform random trees as EANP is."""

    def __init__(self, instance):
        super().__init__(instance, pruefer=True)


cdef class PaoOnly(NodeDepth):
    """The node-depth encoding with PAO alone, from uniform random trees as in Figure 8."""

    def __init__(self, instance):
        super().__init__(instance, pruefer=True, cao_share=0)


cdef class CaoOnly(NodeDepth):
    """The node-depth encoding with CAO alone, from uniform random trees."""

    def __init__(self, instance):
        super().__init__(instance, pruefer=True, cao_share=1)
