"""One thread's workbench: it holds a tree, cools it, and fuses other trees into it."""

import numpy as np

cimport cython
from libc.math cimport log, pow
from libc.string cimport memcpy

from bdmst._memory cimport Arena
from bdmst._monitor cimport Monitor
from bdmst._random cimport uniform
from bdmst.algorithms.anneal._closure cimport Closure
from bdmst.algorithms.anneal._level_moves cimport LevelMix, sweep_levels
from bdmst.algorithms.anneal._state cimport (
    THRESHOLD_COUNT,
    Link,
    State,
    allocate,
    cost_between,
    measure_heights,
    rebuild,
)
from bdmst.algorithms.anneal._subtree_moves cimport sweep_subtrees
from bdmst.problem._weights cimport WeightTable

# Above zero, so that a quench still drifts along equal costs.
cdef float QUENCH_TEMPERATURE = 1e-9


cdef struct Donor:
    # A copy of a tree, with the room that each node has to move between levels.
    int* order
    int* parents
    int* heights
    int* levels
    double* costs


cdef Donor new_donor(Arena arena, int n) except *:
    return Donor(arena.ints(n), arena.ints(n), arena.ints(n), arena.ints(n), arena.doubles(n))


cdef double node_cost(const State* state, int node) noexcept nogil:
    """The edge between two centres is charged to the second."""
    if state.centres == 2 and node == state.order[1]:
        return cost_between(state, state.order[0], node)
    return state.nodes[node].cost


cdef void copy_tree(State* state, Donor* donor) noexcept nogil:
    cdef int node
    measure_heights(state)
    memcpy(donor.order, state.order, state.n * sizeof(int))
    memcpy(donor.heights, state.heights, state.n * sizeof(int))
    for node in range(state.n):
        donor.parents[node], donor.costs[node] = state.nodes[node].parent, node_cost(state, node)


cdef void draw_levels(State* state, Donor* donor, double high_share) noexcept nogil:
    """Other levels for the same tree: a node sits just below its parent, or as deep as it can."""
    cdef int i, node
    for i in range(state.n):
        node = donor.order[i]
        if i < state.centres:
            donor.levels[node] = 0
        elif uniform(&state.random) < high_share:
            donor.levels[node] = donor.levels[donor.parents[node]] + 1
        else:
            donor.levels[node] = state.height - donor.heights[node]


cdef void pose_choice(int n, const Donor* own, const Donor* other, Closure choice) noexcept nogil:
    """Each node keeps its level and parent, or takes the other tree's.

    A parent must stay above its child, and all centres must come from the same tree.
    """
    cdef int node, kept, offered, centre = own.order[0]
    choice.clear()
    for node in range(n):
        choice.profits[node] = own.costs[node] - other.costs[node]
        kept, offered = own.parents[node], other.parents[node]
        if offered >= 0 and own.levels[offered] >= other.levels[node]:
            choice.require(node, offered)
        if kept >= 0 and other.levels[kept] >= own.levels[node]:
            choice.require(kept, node)
        if kept < 0 or offered < 0:
            choice.require(node, centre)
            choice.require(centre, node)


@cython.final
cdef class Annealer:
    cdef object owned
    cdef Arena arena
    cdef State state
    cdef Donor own, other
    cdef Closure choice

    def __init__(self, WeightTable table not None, lists, int k):
        cdef const Link[::1] links = lists.links
        cdef int i, n = table.weights.n
        self.owned, self.arena = (table, lists), Arena()
        self.state.weights, self.state.cost_per_weight = table.weights, lists.cost_per_weight
        self.state.n, self.state.height, self.state.centres = n, k // 2, 1 + k % 2
        allocate(&self.state, self.arena, &links[0], lists.starts)
        self.state.thresholds = <float*>self.arena.take(THRESHOLD_COUNT, sizeof(float))
        for i in range(THRESHOLD_COUNT):
            self.state.thresholds[i] = -log((i + 0.5) / <double>THRESHOLD_COUNT)
        self.own, self.other = new_donor(self.arena, n), new_donor(self.arena, n)
        self.choice = Closure(n, 2 * n + 8)

    def load(self, const int[::1] levels, unsigned long long seed):
        self.state.random.state, self.state.cursor = seed, 0
        memcpy(self.state.levels, &levels[0], self.state.n * sizeof(int))
        with nogil:
            rebuild(&self.state)

    def levels(self):
        return np.array(<int[:self.state.n]>self.state.levels)

    def costs(self):
        cdef double[::1] costs = np.empty(self.state.n)
        cdef int node
        for node in range(self.state.n):
            costs[node] = node_cost(&self.state, node)
        return np.asarray(costs)

    def parents(self):
        """A second centre hangs from the first."""
        parents = np.int32([self.state.nodes[node].parent for node in range(self.state.n)])
        parents[self.state.order[self.state.centres - 1]] = self.state.order[0]
        parents[self.state.order[0]] = -1
        return parents

    def cool(self, double hot, double cold, int stages, mix, Monitor monitor not None):
        """Cool geometrically; the last stage is a quench. Returns the number of moves tried."""
        cdef LevelMix level_mix = vars(mix)
        cdef long long level_moves = round(mix.level_moves * self.state.n)
        cdef long long subtree_moves = round(mix.subtree_moves * self.state.n)
        cdef int done = 0
        cdef float temperature
        with nogil:
            while done < stages and not monitor.should_stop():
                temperature = QUENCH_TEMPERATURE
                if done < stages - 1:
                    temperature = hot * pow(cold / hot, done / <double>(stages - 1))
                sweep_levels(&self.state, &level_mix, level_moves, temperature, monitor)
                sweep_subtrees(&self.state, subtree_moves, temperature, monitor)
                done += 1
        return done * (level_moves + subtree_moves)

    def fuse_into(self, const int[::1] levels, int attempts, Monitor monitor not None):
        """Hold the tree of `levels`, improved by the best parts of the tree held so far."""
        cdef State* state = &self.state
        cdef int attempt
        with nogil:
            copy_tree(state, &self.other)
            memcpy(state.levels, &levels[0], state.n * sizeof(int))
            rebuild(state)
            for attempt in range(attempts):
                if attempt == 0 or not monitor.should_stop():
                    self.take_best_parts(attempt if attempt < 2 else uniform(&state.random))

    cdef void take_best_parts(self, double high_share) noexcept nogil:
        cdef State* state = &self.state
        cdef int node
        copy_tree(state, &self.own)
        draw_levels(state, &self.own, high_share)
        draw_levels(state, &self.other, high_share)
        pose_choice(state.n, &self.own, &self.other, self.choice)
        if self.choice.solve():
            for node in range(state.n):
                state.levels[node] = (
                    self.other.levels[node] if self.choice.taken[node] else self.own.levels[node]
                )
            rebuild(state)
