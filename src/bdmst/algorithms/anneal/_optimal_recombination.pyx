"""Improve a tree by the best parts of another. The best choice of parts is a minimum cut."""

cimport cython
from libc.string cimport memcpy

from bdmst._memory cimport Arena
from bdmst._random cimport uniform
from bdmst.algorithms.level_encoding._state cimport cost_between, measure_heights, rebuild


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
        if donor.parents[node] < 0:
            donor.levels[node] = state.nodes[node].deepest if state.nodes[node].is_anchor else 0
        elif uniform(&state.random) < high_share:
            donor.levels[node] = donor.levels[donor.parents[node]] + 1
        else:
            donor.levels[node] = state.height - donor.heights[node]


cdef inline int holder(const State* state, const Donor* donor, int end) noexcept nogil:
    """The node at which an end takes up room, or -1. Node v's edge has the ends 2v and 2v + 1."""
    cdef int node = end // 2
    if end % 2:
        return donor.parents[node]
    return node if donor.parents[node] >= 0 or state.centres == 2 else -1


@cython.final
cdef class Fusion:
    def __init__(self, int n):
        cdef Arena arena = Arena()
        self.arena, self.own, self.other = arena, new_donor(arena, n), new_donor(arena, n)
        self.choice = Closure(n, 3 * n + 10)
        self.spare, self.first_leavers = arena.ints(n), arena.ints(n)
        self.next_leavers = arena.ints(2 * n)

    cdef void offer(self, State* state) noexcept nogil:
        """The tree held now is the one whose parts can be taken."""
        copy_tree(state, &self.other)

    cdef void take_best_parts(self, State* state, double high_share) noexcept nogil:
        cdef const Donor* donor
        cdef int node
        copy_tree(state, &self.own)
        draw_levels(state, &self.own, high_share)
        draw_levels(state, &self.other, high_share)
        self.choice.clear()
        for node in range(state.n):
            self.choice.profits[node] = self.own.costs[node] - self.other.costs[node]
        self.require_order(state)
        if state.rooms:
            self.require_room(state)
        if self.choice.solve():
            for node in range(state.n):
                donor = &self.other if self.choice.taken[node] else &self.own
                state.levels[node] = donor.levels[node]
                state.given_parents[node] = donor.parents[node]
            rebuild(state)

    cdef void require_order(self, const State* state) noexcept nogil:
        """A parent must stay above its child, and all centres must come from the same tree."""
        cdef int node, kept, offered, centre = self.own.order[0]
        for node in range(state.n):
            kept, offered = self.own.parents[node], self.other.parents[node]
            if offered >= 0 and self.own.levels[offered] >= self.other.levels[node]:
                self.choice.require(node, offered)
            if kept >= 0 and self.other.levels[kept] >= self.own.levels[node]:
                self.choice.require(kept, node)
            if state.centres and (kept < 0 or offered < 0):
                self.choice.require(node, centre)
                self.choice.require(centre, node)

    cdef void require_room(self, const State* state) noexcept nogil:
        """An edge may come to a full node only if a certain other one leaves it."""
        cdef int end, node
        for node in range(state.n):
            self.spare[node], self.first_leavers[node] = state.rooms[node], -1
        for end in range(2 * state.n):
            node = holder(state, &self.own, end)
            if node >= 0 and node != holder(state, &self.other, end):
                self.next_leavers[end], self.first_leavers[node] = self.first_leavers[node], end
        for end in range(2 * state.n):
            node = holder(state, &self.other, end)
            if node >= 0 and node != holder(state, &self.own, end):
                self.spare[node] -= 1
                if self.spare[node] < 0:
                    self.choice.require(end // 2, self.first_leavers[node] // 2)
                    self.first_leavers[node] = self.next_leavers[self.first_leavers[node]]
