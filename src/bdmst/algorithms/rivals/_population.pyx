"""The steady-state and generational loops of the rival evolutionary algorithms, for any coding.

Parents are chosen by tournament. A child is a crossover or a copy, and is always mutated. One
evaluation is one child.
"""

from libc.math cimport INFINITY
from libc.string cimport memcmp, memcpy

from bdmst._monitor cimport Monitor
from bdmst._random cimport below, shuffle, uniform


cdef class Coding(Builder):
    """The base of all codings: permutations, decoded as RGH does, with swap mutation.

    Its crossover only copies the mother, so subclasses replace it.
    """

    cdef void draw(self, int* genome) noexcept nogil:
        cdef int node
        for node in range(self.n):
            genome[node] = node
        shuffle(&self.random, genome, self.n)

    cdef void cross(self, const int* mother, const int* father, int* child) noexcept nogil:
        memcpy(child, mother, self.n * sizeof(int))

    cdef void mutate(self, int* genome) noexcept nogil:
        cdef int first = below(&self.random, self.n)
        cdef int second = (first + 1 + below(&self.random, self.n - 1)) % self.n
        genome[first], genome[second] = genome[second], genome[first]

    cdef void to_tree(self, int* genome) noexcept nogil:
        self.decode(genome)


cdef struct Member:
    double weight
    int* genome


cdef class SteadyState:
    """The steady-state loop, in which each child replaces the worst member."""

    cdef Coding coding
    cdef Monitor monitor
    cdef int size, tournament
    cdef double crossover_rate
    cdef long long patience, children, last_improvement
    cdef size_t genome_bytes
    # The first `size` are the population, and as many more hold children.
    cdef Member* members
    cdef Member best

    def __init__(self, Coding coding not None, parameters, Monitor monitor not None):
        cdef int i
        self.coding, self.monitor = coding, monitor
        self.size, self.tournament = parameters.population, parameters.tournament
        self.crossover_rate = parameters.crossover_rate
        self.patience = parameters.patience
        self.genome_bytes = coding.n * sizeof(int)
        self.best = Member(INFINITY, coding.arena.ints(coding.n))
        self.members = <Member*>coding.arena.take(2 * self.size, sizeof(Member))
        for i in range(2 * self.size):
            self.members[i].genome = coding.arena.ints(coding.n)

    cdef void evaluate(self, Member* member) noexcept nogil:
        self.coding.to_tree(member.genome)
        member.weight = self.coding.weight()
        if member.weight < self.best.weight:
            self.copy(member, &self.best)
            self.last_improvement = self.children
            self.monitor.report(self.children, member.weight)

    cdef void copy(self, const Member* source, Member* target) noexcept nogil:
        target.weight = source.weight
        memcpy(target.genome, source.genome, self.genome_bytes)

    cdef const Member* select(self) noexcept nogil:
        cdef Member* winner = NULL
        cdef Member* entrant
        for _ in range(self.tournament):
            entrant = self.members + below(&self.coding.random, self.size)
            if winner == NULL or entrant.weight < winner.weight:
                winner = entrant
        return winner

    cdef void breed(self, Member* child) noexcept nogil:
        """Make a child by selection, crossover and mutation, and evaluate it."""
        cdef const Member* mother = self.select()
        if uniform(&self.coding.random) < self.crossover_rate:
            self.coding.cross(mother.genome, self.select().genome, child.genome)
        else:
            self.copy(mother, child)
        self.coding.mutate(child.genome)
        self.children += 1
        self.evaluate(child)

    cdef bint is_duplicate(self, const Member* child) noexcept nogil:
        cdef int i
        for i in range(self.size):
            if self.members[i].weight == child.weight and not memcmp(
                self.members[i].genome, child.genome, self.genome_bytes
            ):
                return True
        return False

    cdef void advance(self) noexcept nogil:
        cdef Member* members = self.members
        cdef int i, worst = 0
        cdef double heaviest = -1
        self.breed(members + self.size)
        if self.coding.refuses_duplicates and self.is_duplicate(members + self.size):
            return
        for i in range(self.size):
            if members[i].weight > heaviest:
                heaviest, worst = members[i].weight, i
        members[worst], members[self.size] = members[self.size], members[worst]

    cdef bint is_over(self) noexcept nogil:
        return self.children - self.last_improvement >= self.patience or self.monitor.should_stop()

    def run(self):
        """Evolve the population, and return the best tree's parents and the number of children."""
        cdef int i
        with nogil:
            for i in range(self.size):
                self.coding.draw(self.members[i].genome)
                self.evaluate(self.members + i)
                if self.is_over():
                    break
            while not self.is_over():
                self.advance()
            self.coding.to_tree(self.best.genome)
        return self.coding.parent_array(), self.children


cdef class Generational(SteadyState):
    """The generational loop, in which the best member and new children replace the population."""

    cdef void advance(self) noexcept nogil:
        cdef Member* children = self.members + self.size
        cdef int i
        self.copy(&self.best, children)
        for i in range(1, self.size):
            self.breed(children + i)
            if self.is_over():
                return
        for i in range(self.size):
            self.members[i], children[i] = children[i], self.members[i]
