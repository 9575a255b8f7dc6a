"""Improve a tree by the best parts of another. The best choice of parts is a minimum cut."""

cimport cython
from libc.string cimport memcpy

from bdmst._memory cimport Arena
from bdmst._random cimport uniform
from bdmst.algorithms.level_encoding._state cimport cost_between, decode, measure_heights


cdef TreeCopy new_tree_copy(Arena arena, int n) except *:
    return TreeCopy(arena.ints(n), arena.ints(n), arena.ints(n), arena.ints(n), arena.doubles(n))


cdef double node_cost(const State* state, int node) noexcept nogil:
    """The edge between two centres is charged to the second."""
    if state.centres == 2 and node == state.order[1]:
        return cost_between(state, state.order[0], node)
    return state.nodes[node].cost


cdef void copy_tree(State* state, TreeCopy* tree) noexcept nogil:
    cdef int node
    measure_heights(state)
    memcpy(tree.order, state.order, state.n * sizeof(int))
    memcpy(tree.heights, state.heights, state.n * sizeof(int))
    for node in range(state.n):
        tree.parents[node], tree.costs[node] = state.nodes[node].parent, node_cost(state, node)


cdef void draw_levels(State* state, TreeCopy* tree, double high_share) noexcept nogil:
    """Other levels for the same tree: a node sits just below its parent, or as deep as it can."""
    cdef int i, node
    for i in range(state.n):
        node = tree.order[i]
        if tree.parents[node] < 0:
            tree.levels[node] = state.nodes[node].max_level if state.nodes[node].is_fixed else 0
        elif uniform(&state.random) < high_share:
            tree.levels[node] = tree.levels[tree.parents[node]] + 1
        else:
            tree.levels[node] = state.height - tree.heights[node]


cdef inline int endpoint(const State* state, const TreeCopy* tree, int end) noexcept nogil:
    """The node at which an end takes up room, or -1. Node v's edge has the ends 2v and 2v + 1."""
    cdef int node = end // 2
    if end % 2:
        return tree.parents[node]
    return node if tree.parents[node] >= 0 or state.centres == 2 else -1


@cython.final
cdef class Recombination:
    def __init__(self, int n):
        cdef Arena arena = Arena()
        self.arena, self.own, self.donor = arena, new_tree_copy(arena, n), new_tree_copy(arena, n)
        self.closure = MaxWeightClosure(n, 3 * n + 10)
        self.spare, self.first_leaving = arena.ints(n), arena.ints(n)
        self.next_leaving = arena.ints(2 * n)

    cdef void set_donor(self, State* state) noexcept nogil:
        """The tree held now is the one whose parts can be taken."""
        copy_tree(state, &self.donor)

    cdef void recombine(self, State* state, double high_share) noexcept nogil:
        cdef const TreeCopy* tree
        cdef int node
        copy_tree(state, &self.own)
        draw_levels(state, &self.own, high_share)
        draw_levels(state, &self.donor, high_share)
        self.closure.clear()
        for node in range(state.n):
            self.closure.profits[node] = self.own.costs[node] - self.donor.costs[node]
        self.require_level_order(state)
        if state.spare_degrees:
            self.require_degrees(state)
        if self.closure.solve():
            for node in range(state.n):
                tree = &self.donor if self.closure.taken[node] else &self.own
                state.levels[node] = tree.levels[node]
                state.given_parents[node] = tree.parents[node]
            decode(state)

    cdef void require_level_order(self, const State* state) noexcept nogil:
        """A parent must stay above its child, and all centres must come from the same tree."""
        cdef int node, kept, donated, centre = self.own.order[0]
        for node in range(state.n):
            kept, donated = self.own.parents[node], self.donor.parents[node]
            if donated >= 0 and self.own.levels[donated] >= self.donor.levels[node]:
                self.closure.require(node, donated)
            if kept >= 0 and self.donor.levels[kept] >= self.own.levels[node]:
                self.closure.require(kept, node)
            if state.centres and (kept < 0 or donated < 0):
                self.closure.require(node, centre)
                self.closure.require(centre, node)

    cdef void require_degrees(self, const State* state) noexcept nogil:
        """An edge may come to a full node only if a certain other one leaves it."""
        cdef int end, node
        for node in range(state.n):
            self.spare[node], self.first_leaving[node] = state.spare_degrees[node], -1
        for end in range(2 * state.n):
            node = endpoint(state, &self.own, end)
            if node >= 0 and node != endpoint(state, &self.donor, end):
                self.next_leaving[end], self.first_leaving[node] = self.first_leaving[node], end
        for end in range(2 * state.n):
            node = endpoint(state, &self.donor, end)
            if node >= 0 and node != endpoint(state, &self.own, end):
                self.spare[node] -= 1
                if self.spare[node] < 0:
                    self.closure.require(end // 2, self.first_leaving[node] // 2)
                    self.first_leaving[node] = self.next_leaving[self.first_leaving[node]]
