"""Encodings whose tree is the minimum spanning tree under weights that the genotype changes.

They are network random keys (NetKeys) and the link-and-node-biased encoding, the paper's references
21 and 13. Both are reconstructions: docs/encodings.md says what was assumed.
"""

import numpy as np

from libc.math cimport INFINITY
from libc.string cimport memcpy

from bdmst._random cimport Random, below, next_bits
from bdmst.encoding._compiled cimport Compiled


cdef extern from "bdmst/encoding/_prim_row.h" nogil:
    int relax_and_pick(
        float* costs, int* parents, const float* weights, const float* links, const float* nodes,
        float own_bias, int joined, int n,
    )


cdef inline float draw_bias(Random* random) noexcept nogil:
    """Draw a float uniformly from [0, 1). Rounding a random double instead could give 1."""
    return <float>(next_bits(random) >> 40) / 16777216


cdef class Biased(Compiled):
    """The base class of the encodings that add biases from [0, 1] to the weights.

    An edge costs its weight divided by the heaviest weight, plus its link bias, plus the biases of
    its two nodes. A subclass chooses which of these three terms count. A genotype is a row of node
    biases, a symmetric matrix of link biases, or the row above the matrix. A mutation redraws one
    bias.
    """

    max_nodes = 250

    cdef const float[:, ::1] weights
    cdef int node_count, link_count
    cdef float* zeros
    cdef float* costs
    cdef float* open_biases

    def __init__(self, instance, *, bint weights, bint links, bint nodes):
        super().__init__(instance)
        self.weights = (weights * instance.dense() / (instance.dense().max() or 1)).astype("f4")
        self.node_count, self.link_count = nodes * self.n, links * self.n * (self.n - 1) // 2
        self.shape_like(np.empty((nodes + links * self.n, self.n), np.float32))
        self.zeros = <float*>self.arena.take(self.n, sizeof(float))
        self.costs = <float*>self.arena.take(self.n, sizeof(float))
        self.open_biases = <float*>self.arena.take(self.n, sizeof(float))

    def fault(self, values):
        """Return why an array of the right shape is no genotype, or None."""
        links = values[-self.n:]
        if not ((values >= 0) & (values <= 1)).all() or np.signbit(values).any():
            return "biases lie between 0 and 1"
        if self.link_count and not np.array_equal(links, links.T):
            return "the link biases must be symmetric"

    cdef void redraw_link(self, float* biases, int a, int b, Random* random) noexcept nogil:
        cdef float* links = biases + self.node_count
        links[a * self.n + b] = links[b * self.n + a] = draw_bias(random)

    cdef int draw_into(self, void* genome, Random* random) except -1 nogil:
        cdef int a, b
        for a in range(self.node_count):
            (<float*>genome)[a] = draw_bias(random)
        for a in range(self.n if self.link_count else 0):
            for b in range(a):
                self.redraw_link(<float*>genome, a, b, random)
        return 0

    cdef int mutate_into(self, const void* parent, void* child, Random* random) except -1 nogil:
        cdef float* biases = <float*>memcpy(child, parent, self.width)
        cdef int a = below(random, self.n)
        if below(random, self.node_count + self.link_count) < self.node_count:
            biases[a] = draw_bias(random)
        else:
            self.redraw_link(biases, a, (a + 1 + below(random, self.n - 1)) % self.n, random)
        return 0

    cdef int decode_into(self, const void* genome, int* parents) except -1 nogil:
        """Decode by Prim's algorithm, which needs no sorting and, ties aside, equals Kruskal's."""
        cdef const float* nodes = <const float*>genome if self.node_count else self.zeros
        cdef const float* links = <const float*>genome + self.node_count
        cdef int node, joined = 0
        for node in range(self.n):
            self.costs[node], self.open_biases[node], parents[node] = INFINITY, nodes[node], -1
        for _ in range(self.n - 1):
            self.costs[joined] = self.open_biases[joined] = INFINITY
            joined = relax_and_pick(
                self.costs, parents, &self.weights[joined, 0],
                links + joined * self.n if self.link_count else self.zeros,
                self.open_biases, nodes[joined], joined, self.n,
            )
        return 0


cdef class NetKeys(Biased):
    """Network random keys: each edge has a key, and the tree is the lightest under the keys."""

    def __init__(self, instance):
        super().__init__(instance, weights=False, links=True, nodes=False)


cdef class NodeBiased(Biased):
    """The link-and-node-biased encoding with node biases only (P1 = 0 and P2 = 1)."""

    def __init__(self, instance):
        super().__init__(instance, weights=True, links=False, nodes=True)


cdef class LinkAndNodeBiased(Biased):
    """The link-and-node-biased encoding with both kinds of bias (P1 = P2 = 1)."""

    def __init__(self, instance):
        super().__init__(instance, weights=True, links=True, nodes=True)
