"""Gruber's variable neighbourhood search and ant colony optimization, on the level encoding."""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy

from bdmst._memory cimport Arena
from bdmst._monitor cimport Monitor
from bdmst._random cimport Random, uniform
from bdmst.algorithms.level_encoding._decoder cimport LevelDecoder
from bdmst.algorithms.level_encoding._state cimport State
from bdmst.algorithms.level_encoding._subtree_moves cimport exchange_arcs, set_deepest_levels
from bdmst.algorithms.rivals.gruber._neighbourhoods cimport (
    CENTRE_EXCHANGE,
    LEVEL_CHANGE,
    NODE_SWAP,
    Neighbourhood,
    copy_parents,
    improve,
    load_levels,
    move_at_random,
    weight_of,
)


cdef class LevelSearch:
    """The base of both searches, which keeps the incumbent and applies the stopping rule."""

    cdef LevelDecoder decoder
    cdef State* state
    cdef Arena arena
    cdef Monitor monitor
    cdef long long patience, evaluations, last_improvement
    cdef double best_weight
    cdef int* best_levels
    cdef int[::1] best_parents

    def __init__(self, LevelDecoder decoder not None, long long patience, Monitor monitor not None):
        """Take the decoder's tree as the first incumbent, and use its random generator."""
        self.decoder, self.state, self.arena = decoder, &decoder.state, Arena()
        self.patience, self.monitor, self.best_weight = patience, monitor, INFINITY
        self.best_levels = self.arena.ints(self.state.n)
        self.best_parents = np.empty(self.state.n, np.int32)
        self.keep_if_best(weight_of(self.state))

    cdef bint keep_if_best(self, double weight) noexcept nogil:
        if not weight < self.best_weight:
            return False
        self.best_weight, self.last_improvement = weight, self.evaluations
        memcpy(self.best_levels, self.state.levels, self.state.n * sizeof(int))
        copy_parents(self.state, &self.best_parents[0])
        self.monitor.report(self.evaluations, weight)
        return True

    cdef bint is_over(self) noexcept nogil:
        cdef long long stale = self.evaluations - self.last_improvement
        return stale >= self.patience or self.monitor.should_stop()

    cdef void advance(self) noexcept nogil:
        self.evaluations += 1

    def run(self):
        """Search, and return the best tree's parents and the number of evaluations."""
        with nogil:
            while not self.is_over():
                self.advance()
        return np.asarray(self.best_parents), self.evaluations


@cython.final
cdef class VariableNeighbourhoodSearch(LevelSearch):
    """Variable neighbourhood search. One evaluation is a shake of the incumbent and a descent."""

    cdef int strongest_shake, failures

    def __init__(self, decoder, parameters, monitor):
        super().__init__(decoder, parameters.patience, monitor)
        self.strongest_shake = parameters.strongest_shake

    cdef void shake(self) noexcept nogil:
        """Make random moves, one more after each failure.

        After the strongest shake, the next neighbourhood starts with one move.
        """
        cdef int kind = self.failures // self.strongest_shake
        for _ in range(1 + self.failures % self.strongest_shake):
            move_at_random(self.state, <Neighbourhood>kind)

    cdef double descend(self) noexcept nogil:
        """Do a variable neighbourhood descent, and return the weight that it reaches.

        Any gain leads back to the first neighbourhood, which is arc exchange.
        """
        cdef double weight = INFINITY, before
        while True:
            exchange_arcs(self.state)
            set_deepest_levels(self.state)
            before, weight = weight, weight_of(self.state)
            if weight >= before or self.monitor.should_stop() or not (
                improve(self.state, NODE_SWAP)
                or improve(self.state, CENTRE_EXCHANGE)
                or improve(self.state, LEVEL_CHANGE)
            ):
                return weight

    cdef void advance(self) noexcept nogil:
        if self.evaluations:
            load_levels(self.state, self.best_levels)
            self.shake()
        self.evaluations += 1
        if self.keep_if_best(self.descend()):
            self.failures = 0
        else:
            self.failures = (self.failures + 1) % ((LEVEL_CHANGE + 1) * self.strongest_shake)


cdef int roulette_wheel(
    const double* chances, int count, int stride, Random* random
) noexcept nogil:
    """Draw an index below `count`, with a probability in proportion to its chance."""
    cdef double total = 0
    cdef int i
    for i in range(count):
        total += chances[i * stride]
    total *= uniform(random)
    for i in range(count - 1):
        total -= chances[i * stride]
        if total < 0:
            return i
    return count - 1


@cython.final
cdef class AntColony(LevelSearch):
    """Ant colony optimization, with pheromone on (node, level) pairs. An ant is one evaluation."""

    cdef int ants
    cdef double evaporation, first_weight
    # Rows are nodes and columns are levels. A tree of the first weight deposits 1.
    cdef double[:, ::1] pheromone
    cdef int* levels
    cdef int* best_ant_levels

    def __init__(self, decoder, parameters, monitor):
        super().__init__(decoder, parameters.patience, monitor)
        self.ants, self.evaporation = parameters.ants, parameters.evaporation_for(self.state.n)
        self.first_weight = self.best_weight
        shape = self.state.n, self.state.height + 1
        self.pheromone = np.full(shape, 1 / (self.evaporation * self.state.n))
        self.levels = self.arena.ints(self.state.n)
        self.best_ant_levels = self.arena.ints(self.state.n)

    cdef void draw_levels(self) noexcept nogil:
        cdef int node, n = self.state.n, height = self.state.height
        cdef Random* random = &self.state.random
        for node in range(n):
            self.levels[node] = 1 + roulette_wheel(&self.pheromone[node, 1], height, 1, random)
        cdef int centre = roulette_wheel(&self.pheromone[0, 0], n, height + 1, random)
        cdef double own = self.pheromone[centre, 0]
        self.levels[centre] = 0
        if self.state.has_central_edge:
            self.pheromone[centre, 0] = 0
            node = roulette_wheel(&self.pheromone[0, 0], n, height + 1, random)
            self.levels[node if node != centre else (centre + 1) % n] = 0
            self.pheromone[centre, 0] = own

    cdef double construct_ant(self) noexcept nogil:
        """Draw levels by the pheromone, improve their tree, and return its weight."""
        self.draw_levels()
        load_levels(self.state, self.levels)
        exchange_arcs(self.state)
        set_deepest_levels(self.state)
        while improve(self.state, NODE_SWAP) and not self.monitor.should_stop():
            pass
        exchange_arcs(self.state)
        set_deepest_levels(self.state)
        self.evaluations += 1
        return weight_of(self.state)

    cdef void deposit(self, double weight) noexcept nogil:
        """Evaporate the pheromone, and reinforce the levels of the best ant, of this weight."""
        cdef double amount = self.first_weight / weight if weight > 0 else 1
        cdef int node, level
        for node in range(self.state.n):
            for level in range(self.state.height + 1):
                self.pheromone[node, level] *= 1 - self.evaporation
            self.pheromone[node, self.best_ant_levels[node]] += amount

    cdef void advance(self) noexcept nogil:
        cdef double weight, least = INFINITY
        for _ in range(self.ants):
            weight = self.construct_ant()
            self.keep_if_best(weight)
            if weight < least:
                least = weight
                memcpy(self.best_ant_levels, self.state.levels, self.state.n * sizeof(int))
            if self.is_over():
                return
        self.deposit(least)
