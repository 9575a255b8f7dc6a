"""The C interface through which the EA and the measures use any encoding.

The built-in encodings subclass `Compiled`, which also gives them the Python methods of `Encoding`.
`Interpreted` adapts the other way, so that an encoding written in Python runs in the same loops.
"""

from copy import deepcopy

import numpy as np

cimport cython
from libc.string cimport memcpy

from bdmst._random cimport next_bits

from bdmst.encoding.interface import Encoding
from bdmst.errors import InputError, wrong_type
from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.tree import edges_of_parents
from bdmst.problem.validation import node_pairs


cdef void* address_of(array) except NULL:
    return <void*><size_t>array.ctypes.data


cdef object seed_from(generator):
    try:
        return int.from_bytes(generator.bytes(8), "little")
    except (AttributeError, TypeError):
        raise wrong_type("random", "a numpy.random.Generator", generator) from None


cdef class Compiled:
    """The base class of the built-in encodings, whose genotypes are NumPy arrays.

    A subclass calls `shape_like` when it is made. It defines `draw_into`, `mutate_into` and
    `decode_into`, and a method `fault(values)` that returns why an array is no genotype, or None.
    An object has buffers of its own, so two threads must not use it at once.
    """

    max_nodes = 2000
    takes_sparse_graphs = False

    def __init__(self, instance):
        self.instance, self.n, self.arena = instance, instance.n, Arena()
        self.scratch = self.arena.ints(3 * self.n)
        self.graph = None if instance.graph is None else PossibleEdges(instance.graph)

    cdef int shape_like(self, template) except -1:
        """Declare that genotypes have the shape and type of the array `template`."""
        self.template, self.width = template, template.nbytes
        return 0

    cdef void* new_genome(self) except NULL:
        """Allocate a genome that lives as long as this encoding."""
        return self.arena.take(self.width, 1)

    cdef object checked(self, genotype):
        """Return a padded copy of a user's genotype, or raise `InputError` if it is not valid."""
        template = self.template
        try:
            values = np.asarray(genotype)
        except (TypeError, ValueError):
            values = None
        kinds = "iu" if template.dtype.kind == "i" else "iuf"
        if values is None or values.shape != template.shape or values.dtype.kind not in kinds:
            numbers = "whole numbers" if kinds == "iu" else "numbers"
            raise InputError(f"a genotype must be an array of {numbers} of shape {template.shape}")
        if fault := self.fault(values):
            raise InputError(f"not a genotype: {fault}")
        copy = self.padded_array()
        copy[...] = values
        return copy

    def padded_array(self):
        """Return an array for a genotype, with room behind it for `copy_in_chunks` to run into."""
        size = self.template.size
        return np.zeros(size + 32, self.template.dtype)[:size].reshape(self.template.shape)

    cdef int draw_into(self, void* genome, Random* random) except -1 nogil:
        """Write a random genotype to `genome`."""
        raise NotImplementedError

    cdef int mutate_into(self, const void* parent, void* child, Random* random) except -1 nogil:
        """Write a mutated copy of the genome `parent` to `child`."""
        raise NotImplementedError

    cdef int decode_into(self, const void* genome, int* parents) except -1 nogil:
        """Write each node's parent in the genome's tree (-1 for the root), and return the root."""
        raise NotImplementedError

    cdef bint encode_into(self, void* genome, const int* parents) noexcept nogil:
        """Write the genotype of a tree whose root is node 0, or return false if there is no way."""
        return False

    def draw(self, random):
        """Return a random genotype, drawn with the NumPy generator `random`."""
        cdef Random state = Random(seed_from(random))
        genotype = self.padded_array()
        self.draw_into(address_of(genotype), &state)
        return genotype

    def decode(self, genotype):
        """Return the n - 1 edges of the genotype's tree, as an array of pairs of node positions."""
        genome, parents = self.checked(genotype), np.empty(self.n, np.int32)
        self.decode_into(address_of(genome), <int*>address_of(parents))
        return edges_of_parents(parents)

    def mutate(self, genotype, random):
        """Return a mutated copy of the genotype, drawn with the NumPy generator `random`."""
        cdef Random state = Random(seed_from(random))
        parent, child = self.checked(genotype), self.padded_array()
        self.mutate_into(address_of(parent), address_of(child), &state)
        return child


Encoding.register(Compiled)


@cython.final
cdef class Interpreted(Compiled):
    """An adapter that gives the C interface to an encoding that is written in Python.

    A genome holds no data. Its address is the key under which the Python genotype is stored.
    """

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
        """Mutate a deep copy, so that an encoding that works in place cannot change the parent."""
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
        """Root the decoded edges at node 0, or raise `InputError` if they are no spanning tree."""
        try:
            pairs = node_pairs(edges, self.n)
            parents, depths = breadth_first_search(self.n, pairs, 0)
            if len(pairs) != self.n - 1 or depths.min() < 0:
                raise InputError(f"its {len(pairs)} edges are no tree on {self.n} nodes")
            if self.graph is not None and np.isinf(self.instance.edge_weights(pairs)).any():
                raise InputError("its tree has an edge that the graph lacks")
        except InputError as fault:
            raise InputError(f"{type(self.encoding).__name__}.decode: {fault}") from None
        return parents


cpdef Compiled compiled(encoding):
    """Return the encoding itself, or an adapter if its draw, decode or mutate is in Python."""
    for method in ("draw", "decode", "mutate"):
        if getattr(type(encoding), method) is not getattr(Compiled, method):
            return Interpreted(encoding)
    return encoding
