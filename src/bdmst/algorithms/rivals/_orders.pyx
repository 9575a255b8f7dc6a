"""The codings that give the greedy decoder an order of the nodes: permutations and random keys."""

from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from bdmst._random cimport Random, below, next_bits
from bdmst.algorithms.rivals._improver cimport Improver
from bdmst.algorithms.rivals._population cimport Coding

cdef enum:
    KEY_BITS = 30


cdef inline (int, int) draw_span(Random* random, int n) noexcept nogil:
    cdef int first = below(random, n + 1), second = below(random, n + 1)
    return min(first, second), max(first, second)


cdef class Ordered(Coding):
    """The base of these codings, which holds the workspace of their operators."""

    cdef int* marks
    cdef int* listed

    def __init__(self, task):
        super().__init__(task)
        self.marks = self.arena.ints(self.n + 1)
        self.listed = self.arena.ints(self.n + 1)

    cdef void list_unmarked(self, const int* permutation) noexcept nogil:
        """Write the unmarked nodes to `listed`, in the permutation's order."""
        cdef int* listed = self.listed
        cdef int i
        for i in range(self.n):
            listed[0] = permutation[i]
            listed += 1 - self.marks[permutation[i]]


cdef class PartiallyMapped(Ordered):
    """Permutations with partially mapped crossover (PMX), for JR-PEA.

    Nodes are swapped within the mother until a random span agrees with the father.
    """

    cdef void cross(self, const int* mother, const int* father, int* child) noexcept nogil:
        cdef int* positions = self.marks
        cdef int i, start, stop, other
        start, stop = draw_span(&self.random, self.n)
        memcpy(child, mother, self.n * sizeof(int))
        for i in range(self.n):
            positions[mother[i]] = i
        for i in range(start, stop):
            other = positions[father[i]]
            child[other] = child[i]
            positions[child[i]] = other
            child[i] = father[i]


cdef class OnePoint(Ordered):
    """Permutations with Reeves's C1 crossover, for J-PEA.

    The child has a random prefix of the mother, and then the other nodes in the father's order.
    """

    cdef void cross(self, const int* mother, const int* father, int* child) noexcept nogil:
        cdef int i, cut = 1 + below(&self.random, self.n - 1)
        for i in range(self.n):
            self.marks[mother[i]] = i < cut
        self.list_unmarked(father)
        memcpy(child, mother, cut * sizeof(int))
        memcpy(child + cut, self.listed, (self.n - cut) * sizeof(int))


cdef class UniformOrder(Ordered):
    """Permutations with uniform order-based crossover and improved trees, for PEA-I.

    Each of the mother's nodes stays in place with the chance 1/2, and the others take the father's
    order. The improvement of a tree is not written back to its genome.
    """

    cdef Improver improver

    def __init__(self, task):
        super().__init__(task)
        self.improver = Improver(self)

    cdef void cross(self, const int* mother, const int* father, int* child) noexcept nogil:
        cdef const int* listed = self.listed
        cdef uint64_t coins = 0
        cdef int i, kept
        for i in range(self.n):
            coins = next_bits(&self.random) if i % 64 == 0 else coins >> 1
            self.marks[mother[i]] = coins & 1
        self.list_unmarked(father)
        for i in range(self.n):
            kept = self.marks[mother[i]]
            # A branch on `kept` would be mispredicted half the time.
            child[i] = kept * mother[i] + (1 - kept) * listed[0]
            listed += 1 - kept

    cdef void to_tree(self, int* genome) noexcept nogil:
        self.decode(genome)
        self.improver.improve()


cdef class RandomKeys(Ordered):
    """Random keys with two-point crossover, for J-RKEA.

    Each node has a key, and the nodes are decoded in the order of their keys. A mutation redraws
    one key.
    """

    cdef void draw(self, int* genome) noexcept nogil:
        cdef int node
        for node in range(self.n):
            genome[node] = below(&self.random, 1 << KEY_BITS)

    cdef void cross(self, const int* mother, const int* father, int* child) noexcept nogil:
        cdef int start, stop
        start, stop = draw_span(&self.random, self.n)
        memcpy(child, mother, self.n * sizeof(int))
        memcpy(child + start, father + start, (stop - start) * sizeof(int))

    cdef void mutate(self, int* genome) noexcept nogil:
        cdef int node = below(&self.random, self.n)
        genome[node] = below(&self.random, 1 << KEY_BITS)

    cdef void to_tree(self, int* genome) noexcept nogil:
        self.sort_into_buckets(genome)
        insertion_sort(self.listed, self.n, genome)
        self.decode(self.listed)

    cdef void sort_into_buckets(self, const int* keys) noexcept nogil:
        cdef int* starts = self.marks
        cdef int node, bucket, n = self.n
        memset(starts, 0, (n + 1) * sizeof(int))
        for node in range(n):
            starts[bucket_of(keys[node], n) + 1] += 1
        for bucket in range(n):
            starts[bucket + 1] += starts[bucket]
        for node in range(n):
            bucket = bucket_of(keys[node], n)
            self.listed[starts[bucket]] = node
            starts[bucket] += 1


cdef inline int bucket_of(int key, int buckets) noexcept nogil:
    return (<uint64_t>key * buckets) >> KEY_BITS


cdef void insertion_sort(int* nodes, int n, const int* keys) noexcept nogil:
    cdef int i, slot, node
    for i in range(1, n):
        node, slot = nodes[i], i
        while slot > 0 and keys[nodes[slot - 1]] > keys[node]:
            nodes[slot] = nodes[slot - 1]
            slot -= 1
        nodes[slot] = node
