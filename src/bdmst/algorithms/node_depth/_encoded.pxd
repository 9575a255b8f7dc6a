from libc.stdint cimport int64_t

from bdmst.algorithms.node_depth._evolution cimport Evolution, Fitness, Member
from bdmst.encoding._compiled cimport Compiled


cdef struct Encoded:
    # `member` must come first: Evolution holds pointers to it, which are cast back to Encoded.
    Member member
    void* genome
    int* parents
    int root


cdef class EncodedEvolution(Evolution):
    cdef Compiled encoding

    cdef bint rate_mutant(self, const Encoded* parent, Fitness replaced) except -1 nogil
