"""Encodings as the hot loops use them, and the bridges to and from Python."""

from copy import deepcopy

import numpy as np

cimport cython
from libc.string cimport memcpy

from bdmst._random cimport next_bits

from bdmst.encoding.interface import Encoding
from bdmst.errors import InputError
from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.tree import edges_of_parents
from bdmst.problem.validation import node_pairs


cdef void* address_of(array) except NULL:
    return <void*><size_t>array.ctypes.data


cdef object seed_from(generator):
    return int.from_bytes(generator.bytes(8), "little")


cdef class Compiled:
    """To Python, a genotype is an array."""

    max_nodes = 2000

    def __init__(self, instance):
        self.instance, self.n, self.arena = instance, instance.n, Arena()
        self.scratch = self.arena.ints(3 * self.n)

    cdef int shape_like(self, template) except -1:
        self.template, self.width = template, template.nbytes
        return 0

    cdef void* new_genome(self) except NULL:
        return self.arena.take(self.width, 1)

    cdef object checked(self, genotype):
        """A copy in a padded buffer. Subclasses refuse, by `fault`, what they cannot decode."""
        values, template = np.asarray(genotype), self.template
        kinds = "iu" if template.dtype.kind == "i" else "iuf"
        if values.shape != template.shape or values.dtype.kind not in kinds:
            numbers = "whole numbers" if kinds == "iu" else "numbers"
            raise InputError(f"a genotype must be an array of {numbers} of shape {template.shape}")
        if fault := self.fault(values):
            raise InputError(f"not a genotype: {fault}")
        copy = self.padded_array()
        copy[...] = values
        return copy

    def padded_array(self):
        """Copies may run a cache line past its end."""
        size = self.template.size
        return np.zeros(size + 32, self.template.dtype)[:size].reshape(self.template.shape)

    cdef int draw_into(self, void* genome, Random* random) except -1 nogil:
        raise NotImplementedError

    cdef int mutate_into(self, const void* parent, void* child, Random* random) except -1 nogil:
        raise NotImplementedError

    cdef int decode_into(self, const void* genome, int* parents) except -1 nogil:
        raise NotImplementedError

    def draw(self, random):
        """A random genotype."""
        cdef Random state = Random(seed_from(random))
        genotype = self.padded_array()
        self.draw_into(address_of(genotype), &state)
        return genotype

    def decode(self, genotype):
        """The n - 1 edges of the genotype's tree, as pairs of nodes."""
        genome, parents = self.checked(genotype), np.empty(self.n, np.int32)
        self.decode_into(address_of(genome), <int*>address_of(parents))
        return edges_of_parents(parents)

    def mutate(self, genotype, random):
        """A copy of the genotype, after one random change."""
        cdef Random state = Random(seed_from(random))
        parent, child = self.checked(genotype), self.padded_array()
        self.mutate_into(address_of(parent), address_of(child), &state)
        return child


Encoding.register(Compiled)


@cython.final
cdef class Interpreted(Compiled):
    """An encoding in Python. A genome is only an address, under which its genotype is filed."""

    cdef object encoding, generator
    cdef dict genotypes

    def __init__(self, encoding):
        super().__init__(encoding.instance)
        self.encoding, self.genotypes, self.width = encoding, {}, 1

    cdef int draw_into(self, void* genome, Random* random) except -1 nogil:
        with gil:
            if self.generator is None:
                self.generator = np.random.default_rng(next_bits(random))
            self.store(genome, self.encoding.draw(self.generator), "draw")
        return 0

    cdef int mutate_into(self, const void* parent, void* child, Random* random) except -1 nogil:
        """The parent is copied, as a mutation in place would change a member behind its back."""
        with gil:
            copy = deepcopy(self.genotypes[<size_t>parent])
            self.store(child, self.encoding.mutate(copy, self.generator), "mutate")
        return 0

    cdef int store(self, void* genome, genotype, method) except -1:
        if genotype is None:
            raise InputError(f"{type(self.encoding).__name__}.{method} must return a genotype")
        self.genotypes[<size_t>genome] = genotype
        return 0

    cdef int decode_into(self, const void* genome, int* parents) except -1 nogil:
        with gil:
            found = self.parents_of(self.encoding.decode(self.genotypes[<size_t>genome]))
            memcpy(parents, address_of(found), self.n * sizeof(int))
        return 0

    cdef object parents_of(self, edges):
        try:
            pairs = node_pairs(edges, self.n)
            parents, depths = breadth_first_search(self.n, pairs, 0)
            if len(pairs) != self.n - 1 or depths.min() < 0:
                raise InputError(f"its {len(pairs)} edges are no tree on {self.n} nodes")
        except InputError as fault:
            raise InputError(f"{type(self.encoding).__name__}.decode: {fault}") from None
        return parents


cpdef Compiled compiled(encoding):
    """The encoding itself, unless any of its three methods is written in Python."""
    for method in ("draw", "decode", "mutate"):
        if getattr(type(encoding), method) is not getattr(Compiled, method):
            return Interpreted(encoding)
    return encoding
