"""The operators of Gruber's evolutionary algorithm, as a coding for the steady-state loop."""

cimport cython
from libc.string cimport memcpy

from bdmst._random cimport below, next_bits
from bdmst.algorithms.level_encoding._decoder cimport LevelDecoder
from bdmst.algorithms.level_encoding._subtree_moves cimport exchange_arcs, set_deepest_levels
from bdmst.algorithms.rivals._population cimport Coding
from bdmst.algorithms.rivals.gruber._neighbourhoods cimport copy_parents, load_levels, weight_of


@cython.final
cdef class LevelCoding(Coding):
    """The coding whose genome is a level for each node."""

    cdef LevelDecoder decoder

    def __init__(self, task, LevelDecoder decoder not None):
        super().__init__(task)
        self.decoder, self.refuses_duplicates = decoder, True

    cdef int draw_level(self) noexcept nogil:
        return 1 + below(&self.random, self.height)

    cdef void add_centre(self, int* genome) noexcept nogil:
        cdef int node = below(&self.random, self.n)
        while genome[node] == 0:
            node = below(&self.random, self.n)
        genome[node] = 0

    cdef void draw(self, int* genome) noexcept nogil:
        cdef int node
        for node in range(self.n):
            genome[node] = self.draw_level()
        for _ in range(self.centres):
            self.add_centre(genome)

    cdef void cross(self, const int* mother, const int* father, int* child) noexcept nogil:
        """Cross uniformly, and draw the child's centre from the centres of both parents."""
        cdef int candidates[4]
        cdef int node, drawn, count = 0
        for node in range(self.n):
            child[node] = mother[node] if next_bits(&self.random) & 1 else father[node]
            if mother[node] == 0 or father[node] == 0:
                child[node] = max(mother[node], father[node]) or self.draw_level()
                candidates[count] = node
                count += 1
        for _ in range(self.centres):
            drawn = below(&self.random, count)
            count -= 1
            child[candidates[drawn]], candidates[drawn] = 0, candidates[count]

    cdef void mutate(self, int* genome) noexcept nogil:
        """Redraw each level with the chance 1/n. A random node replaces a redrawn centre."""
        cdef int node
        for node in range(self.n):
            if below(&self.random, self.n) == 0:
                if genome[node] == 0:
                    self.add_centre(genome)
                genome[node] = self.draw_level()

    cdef void to_tree(self, int* genome) noexcept nogil:
        """Decode the levels, improve the tree by arc exchange, and write its levels back."""
        load_levels(&self.decoder.state, genome)
        exchange_arcs(&self.decoder.state)
        set_deepest_levels(&self.decoder.state)
        memcpy(genome, self.decoder.state.levels, self.n * sizeof(int))
        copy_parents(&self.decoder.state, self.parents)

    cdef double weight(self) noexcept nogil:
        return weight_of(&self.decoder.state)
