"""Encodings whose genotype is a string of nodes: Prüfer numbers, Blob code and determinant.

They are the paper's references 15, 14 and 2. All are reconstructions: docs/encodings.md says what
was assumed.
"""

import numpy as np

from libc.string cimport memcpy, memset

from bdmst._random cimport Random, below
from bdmst.encoding._compiled cimport Compiled
from bdmst.encoding._genotype cimport decode_pruefer


cdef class String(Compiled):
    """The base class of the string encodings. A mutation puts another node at one position."""

    cdef int length

    def __init__(self, instance, int fewer_than_n=2):
        super().__init__(instance)
        self.length = self.n - fewer_than_n
        self.shape_like(np.empty(self.length, np.int32))

    def fault(self, values):
        """Return why an array of the right shape is no genotype, or None."""
        if values.min() < 0 or values.max() >= self.n:
            return f"nodes run from 0 to {self.n - 1}"

    cdef int draw_digit(self, int position, Random* random) noexcept nogil:
        return below(random, self.n)

    cdef int draw_into(self, void* genome, Random* random) except -1 nogil:
        cdef int position
        for position in range(self.length):
            (<int*>genome)[position] = self.draw_digit(position, random)
        return 0

    cdef int mutate_into(self, const void* parent, void* child, Random* random) except -1 nogil:
        cdef int* digits = <int*>memcpy(child, parent, self.width)
        cdef int position = below(random, self.length), old = digits[position]
        while digits[position] == old:
            digits[position] = self.draw_digit(position, random)
        return 0


cdef class Pruefer(String):
    """Prüfer numbers, which list the neighbours of n - 2 leaves, removed smallest first."""

    cdef int decode_into(self, const void* genome, int* parents) except -1 nogil:
        decode_pruefer(self.n, <const int*>genome, parents, self.scratch)
        return self.n - 1


cdef class Blob(String):
    """The Blob code, which lists a successor for each of the nodes 1 .. n - 2.

    A node is called black if its chain of successors reaches no greater node. Any other node's
    parent is its successor. The first black node is attached to node 0, and each further one, and
    at last node n - 1, to the successor of the black node before it. That breaks every cycle.
    """

    cdef int decode_into(self, const void* genome, int* parents) except -1 nogil:
        cdef const int* successors = <const int*>genome - 1
        # By node: the first greater node that it leads to, or 0 for a black one.
        cdef int* greater = self.scratch
        cdef int node, reached, passed_on = 0
        parents[0] = -1
        for node in range(1, self.n - 1):
            reached = successors[node]
            while 0 < reached < node:
                reached = greater[reached]
            if reached > node:
                greater[node], parents[node] = reached, successors[node]
            else:
                greater[node], parents[node], passed_on = 0, passed_on, successors[node]
        parents[self.n - 1] = passed_on
        return 0


cdef class Determinant(String):
    """The determinant encoding, which lists a predecessor for each of the nodes 1 .. n - 1.

    Decoding breaks each cycle by attaching its least node to node 0. The genotype is not repaired.
    """

    def __init__(self, instance):
        super().__init__(instance, 1)

    cdef int draw_digit(self, int position, Random* random) noexcept nogil:
        """Draw a predecessor for node `position` + 1 from all other nodes."""
        cdef int other = below(random, self.n - 1)
        return other + <int>(other > position)

    cdef int decode_into(self, const void* genome, int* parents) except -1 nogil:
        # By node: the start of the first walk that came by.
        cdef int* visitors = <int*>memset(self.scratch, 0, self.n * sizeof(int))
        cdef int start, node
        parents[0] = visitors[0] = -1
        memcpy(parents + 1, genome, self.width)
        for start in range(1, self.n):
            if visitors[start]:
                continue
            node = start
            while not visitors[node]:
                visitors[node] = start
                node = parents[node]
            if visitors[node] == start:
                parents[least_of_cycle(parents, node)] = 0
        return 0


cdef int least_of_cycle(const int* parents, int start) noexcept nogil:
    cdef int least = start, node = parents[start]
    while node != start:
        least, node = min(least, node), parents[node]
    return least
