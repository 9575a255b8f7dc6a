"""The Python object that owns a level-encoded tree, for the searches that work on one."""

import numpy as np

from libc.math cimport INFINITY
from libc.string cimport memcpy

from bdmst.algorithms.level_encoding._state cimport Arc, allocate, allocate_caps, decode
from bdmst.problem._weights cimport WeightTable

# Under a cap, a first tree may need edges that a sparse graph lacks. Each costs this many times
# the graph's costliest edge.
cdef double MISSING_EDGE_PENALTY = 20


cdef class LevelDecoder:
    """Holds one level-encoded tree of an instance, and a random generator for its moves.

    One thread may use it at a time. The searches reach its `state` from Cython.
    """

    def __init__(self, WeightTable table not None, lists, constraints):
        cdef const Arc[::1] arcs = lists.arcs
        cdef int n = table.weights.n
        self.owned, self.arena = (table, lists, constraints), Arena()
        self.state.weights, self.state.cost_per_weight = table.weights, lists.cost_per_weight
        self.state.n, self.state.height = n, constraints.height
        self.state.free_centres = constraints.free_centres
        self.state.has_central_edge = constraints.has_central_edge
        allocate(&self.state, self.arena, &arcs[0], lists.starts)
        may_be_centre = constraints.may_be_centre.view(np.uint8)
        self.constrain(constraints.max_levels, may_be_centre, constraints.fixed_nodes)
        self.state.orphan_cost = self.state.missing_cost = (
            constraints.orphan_weight * lists.cost_per_weight
        )
        if constraints.max_degrees is not None:
            allocate_caps(
                &self.state, self.arena, constraints.max_degrees, constraints.centre_degrees
            )
            if self.state.missing_cost == INFINITY:
                self.state.missing_cost = MISSING_EDGE_PENALTY * max(lists.largest_cost(), 1)

    cdef void constrain(
        self,
        const int[::1] max_levels,
        const unsigned char[::1] may_be_centre,
        const int[::1] fixed_nodes,
    ) noexcept:
        cdef int i
        for i in range(self.state.n):
            self.state.nodes[i].max_level = max_levels[i]
            self.state.nodes[i].may_be_centre = may_be_centre[i]
        for i in range(fixed_nodes.shape[0]):
            self.state.nodes[fixed_nodes[i]].is_fixed = True

    cdef void set_tree(self, const int[::1] levels, const int[::1] parents) noexcept nogil:
        memcpy(self.state.levels, &levels[0], self.state.n * sizeof(int))
        memcpy(self.state.given_parents, &parents[0], self.state.n * sizeof(int))
        decode(&self.state)

    def load(self, const int[::1] levels, const int[::1] parents, unsigned long long seed):
        """Decode the given levels, and seed the random generator.

        The parents matter only under a degree cap. Unless orphans are allowed, the levels must then
        leave a spare degree above every node that needs a parent and is given -1.
        """
        self.state.random.state, self.state.cursor = seed, 0
        with nogil:
            self.set_tree(levels, parents)

    def levels(self):
        """Return a copy of the nodes' levels."""
        return np.array(<int[:self.state.n]>self.state.levels)

    def parents(self):
        """Return each node's parent: -1 for the centre and fixed nodes, and n for orphans."""
        cdef int[::1] parents = np.empty(self.state.n, dtype=np.int32)
        cdef int node
        for node in range(self.state.n):
            parents[node] = self.state.nodes[node].parent
        return np.asarray(parents)
