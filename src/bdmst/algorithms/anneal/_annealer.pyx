"""One thread's workbench: it holds a tree, cools it, and fuses other trees into it."""

import numpy as np

from libc.math cimport INFINITY, log, pow
from libc.string cimport memcpy

from bdmst._monitor cimport Monitor
from bdmst._random cimport uniform
from bdmst.algorithms.anneal._optimal_recombination cimport Fusion, node_cost
from bdmst.algorithms.level_encoding._level_moves cimport LevelMix, sweep_levels
from bdmst.algorithms.level_encoding._state cimport (
    THRESHOLD_COUNT,
    Link,
    State,
    allocate,
    allocate_caps,
    rebuild,
)
from bdmst.algorithms.level_encoding._subtree_moves cimport sweep_subtrees
from bdmst.problem._weights cimport WeightTable

# Above zero, so that a quench still drifts along equal costs.
cdef float QUENCH_TEMPERATURE = 1e-9
# Under a cap, a first tree may need edges that a sparse graph lacks, at this many of its dearest.
cdef double MISSING_EDGE_PENALTY = 20


cdef class Annealer:
    def __init__(self, WeightTable table not None, lists, frame):
        cdef const Link[::1] links = lists.links
        cdef int i, n = table.weights.n
        self.owned, self.arena, self.fusion = (table, lists, frame), Arena(), Fusion(n)
        self.state.weights, self.state.cost_per_weight = table.weights, lists.cost_per_weight
        self.state.n, self.state.height, self.state.centres = n, frame.height, frame.free_centres
        allocate(&self.state, self.arena, &links[0], lists.starts)
        self.restrain(frame.deepest, frame.anchors)
        self.state.missing_cost = INFINITY
        if frame.capacities is not None:
            allocate_caps(&self.state, self.arena, frame.capacities)
            self.state.missing_cost = MISSING_EDGE_PENALTY * max(lists.dearest_cost(), 1)
        self.state.thresholds = <float*>self.arena.take(THRESHOLD_COUNT, sizeof(float))
        for i in range(THRESHOLD_COUNT):
            self.state.thresholds[i] = -log((i + 0.5) / <double>THRESHOLD_COUNT)

    cdef void restrain(self, const int[::1] deepest, const int[::1] anchors) noexcept:
        cdef int i
        for i in range(self.state.n):
            self.state.nodes[i].deepest = deepest[i]
        for i in range(anchors.shape[0]):
            self.state.nodes[anchors[i]].is_anchor = True

    cdef void hold(self, const int[::1] levels, const int[::1] parents) noexcept nogil:
        memcpy(self.state.levels, &levels[0], self.state.n * sizeof(int))
        memcpy(self.state.given_parents, &parents[0], self.state.n * sizeof(int))
        rebuild(&self.state)

    def load(self, const int[::1] levels, const int[::1] parents, unsigned long long seed):
        """The parents count only under a cap. The levels must leave room for those that are -1."""
        self.state.random.state, self.state.cursor = seed, 0
        with nogil:
            self.hold(levels, parents)

    def levels(self):
        return np.array(<int[:self.state.n]>self.state.levels)

    def costs(self):
        cdef double[::1] costs = np.empty(self.state.n)
        cdef int node
        for node in range(self.state.n):
            costs[node] = node_cost(&self.state, node)
        return np.asarray(costs)

    def parents(self):
        """-1 for centres and anchors."""
        cdef int[::1] parents = np.empty(self.state.n, dtype=np.int32)
        cdef int node
        for node in range(self.state.n):
            parents[node] = self.state.nodes[node].parent
        return np.asarray(parents)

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

    def fuse_into(
        self, const int[::1] levels, const int[::1] parents, int attempts, Monitor monitor not None
    ):
        """Hold the given tree, improved by the best parts of the tree held so far."""
        cdef State* state = &self.state
        cdef int attempt
        cdef double high_share
        with nogil:
            self.fusion.offer(state)
            self.hold(levels, parents)
            for attempt in range(attempts):
                if attempt == 0 or not monitor.should_stop():
                    high_share = attempt if attempt < 2 else uniform(&state.random)
                    self.fusion.take_best_parts(state, high_share)
