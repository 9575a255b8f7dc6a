"""Encodings whose genotype is a string of node numbers: Prüfer, Blob code and determinant."""

import numpy as np

from libc.string cimport memcpy, memset

from bdmst._random cimport Random, below
from bdmst.encoding._compiled cimport Compiled
from bdmst.encoding._genotype cimport decode_pruefer


cdef class String(Compiled):
    """A mutation gives one position another node."""

    cdef int length

    def __init__(self, instance, int fewer_than_n=2):
        super().__init__(instance)
        self.length = self.n - fewer_than_n
        self.shape_like(np.empty(self.length, np.int32))

    def fault(self, values):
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
    """The neighbours of the n - 2 leaves that are removed, smallest first."""

    cdef int decode_into(self, const void* genome, int* parents) except -1 nogil:
        decode_pruefer(self.n, <const int*>genome, parents, self.scratch)
        return self.n - 1


cdef class Blob(String):
    """A successor for each of the nodes 1 .. n - 2.

    A node is black if its successors lead to no greater node. Each black node passes its
    successor on to the next one, which opens every cycle.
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
    """A predecessor for each of the nodes 1 .. n - 1. One node of each cycle hangs from node 0."""

    def __init__(self, instance):
        super().__init__(instance, 1)

    cdef int draw_digit(self, int position, Random* random) noexcept nogil:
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
