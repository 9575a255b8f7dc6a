"""The Python object that owns a level-encoded tree, for the searches that work on one."""

import numpy as np

from libc.math cimport INFINITY
from libc.string cimport memcpy

from bdmst.algorithms.level_encoding._state cimport Link, allocate, allocate_caps, rebuild
from bdmst.problem._weights cimport WeightTable

# Under a cap, a first tree may need edges that a sparse graph lacks, at this many of its dearest.
cdef double MISSING_EDGE_PENALTY = 20


cdef class LevelDecoder:
    def __init__(self, WeightTable table not None, lists, frame):
        cdef const Link[::1] links = lists.links
        cdef int n = table.weights.n
        self.owned, self.arena = (table, lists, frame), Arena()
        self.state.weights, self.state.cost_per_weight = table.weights, lists.cost_per_weight
        self.state.n, self.state.height, self.state.centres = n, frame.height, frame.free_centres
        allocate(&self.state, self.arena, &links[0], lists.starts)
        self.restrain(frame.deepest, frame.anchors)
        self.state.missing_cost = INFINITY
        if frame.capacities is not None:
            allocate_caps(&self.state, self.arena, frame.capacities)
            self.state.missing_cost = MISSING_EDGE_PENALTY * max(lists.dearest_cost(), 1)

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

    def parents(self):
        """-1 for centres and anchors."""
        cdef int[::1] parents = np.empty(self.state.n, dtype=np.int32)
        cdef int node
        for node in range(self.state.n):
            parents[node] = self.state.nodes[node].parent
        return np.asarray(parents)
