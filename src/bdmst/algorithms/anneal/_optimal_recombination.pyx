"""Optimal recombination of two level-encoded trees, by a minimum cut.

Each node takes its level and parent either from the current tree or from a donor. The offspring is
a tree within the bound if every parent stays above its child. That condition is a set of
implications, "if this node follows the donor, so must that one", and a node's profit is the cost
that it saves by following. So the best offspring is a maximum-weight closure. It is no costlier
than either tree, since the empty set and the set of all nodes are both closed.

A degree cap is not a set of implications. It is replaced by stricter conditions that are, so under
a cap the offspring is feasible but may not be the best.
"""

cimport cython
from libc.string cimport memcpy

from bdmst._memory cimport Arena
from bdmst._random cimport uniform
from bdmst.algorithms.level_encoding._state cimport cost_between, decode, measure_heights


cdef TreeCopy new_tree_copy(Arena arena, int n) except *:
    # The sentinel, which is the parent of orphans, has the level 0.
    cdef int* levels = arena.ints(n + 1)
    return TreeCopy(arena.ints(n), arena.ints(n), arena.ints(n), levels, arena.doubles(n))


cdef double node_cost(const State* state, int node) noexcept nogil:
    """Return the cost of a node's edge to its parent. The second centre bears the centre edge."""
    if state.has_central_edge and node == state.order[1]:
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
    """Give the copied tree random levels that keep each parent above its child.

    With the chance `high_share` a node sits just below its parent, and otherwise as deep as its
    subtree allows.
    """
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
    """Return the node at one end of an edge, or -1 if there is none.

    The edge from node v to its parent has the ends 2v, which is at v, and 2v + 1.
    """
    cdef int node = end // 2
    if end % 2:
        return tree.parents[node] if tree.parents[node] < state.n else -1
    return node if tree.parents[node] >= 0 or state.has_central_edge else -1


cdef inline int root_above(const State* state, const TreeCopy* tree, int node) noexcept nogil:
    while 0 <= tree.parents[node] < state.n:
        node = tree.parents[node]
    return node


@cython.final
cdef class Recombination:
    """The workspace for recombining trees of n nodes."""

    def __init__(self, int n):
        cdef Arena arena = Arena()
        self.arena, self.own, self.donor = arena, new_tree_copy(arena, n), new_tree_copy(arena, n)
        self.closure = MaxWeightClosure(n, 8 * n)
        self.spare, self.first_leaving = arena.ints(n), arena.ints(n)
        self.next_leaving, self.is_unpaired = arena.ints(2 * n), arena.ints(n)

    cdef void set_donor(self, State* state) noexcept nogil:
        """Copy the state's tree as the donor of the recombinations that follow."""
        copy_tree(state, &self.donor)

    cdef void recombine(self, State* state, double high_share) noexcept nogil:
        """Replace the state's tree by its best offspring with the donor, under new levels."""
        cdef const TreeCopy* tree
        cdef int node
        copy_tree(state, &self.own)
        draw_levels(state, &self.own, high_share)
        draw_levels(state, &self.donor, high_share)
        self.closure.clear()
        for node in range(state.n):
            self.closure.profits[node] = self.own.costs[node] - self.donor.costs[node]
        self.require_level_order(state)
        if state.has_central_edge:
            self.require_one_central_edge()
        elif state.free_centres:
            self.pair_centres(state)
        if state.spare_degrees:
            self.require_degrees(state)
        if self.closure.solve():
            for node in range(state.n):
                tree = &self.donor if self.closure.taken[node] else &self.own
                state.levels[node] = tree.levels[node]
                state.given_parents[node] = tree.parents[node]
            decode(state)

    cdef void require_level_order(self, const State* state) noexcept nogil:
        """Require that parents stay above their children."""
        cdef int node, kept, donated
        for node in range(state.n):
            kept, donated = self.own.parents[node], self.donor.parents[node]
            if donated >= 0 and self.own.levels[donated] >= self.donor.levels[node]:
                self.closure.require(node, donated)
            if kept >= 0 and self.donor.levels[kept] >= self.own.levels[node]:
                self.closure.require(kept, node)

    cdef inline void require_both(self, int node, int other) noexcept nogil:
        self.closure.require(node, other)
        self.closure.require(other, node)

    cdef void require_one_central_edge(self) noexcept nogil:
        self.require_both(self.own.order[0], self.own.order[1])
        self.require_both(self.own.order[0], self.donor.order[0])
        self.require_both(self.own.order[0], self.donor.order[1])

    cdef void pair_centres(self, const State* state) noexcept nogil:
        """Keep the size of the centre, by tying each node that leaves it to one that enters.

        If it can be, that is the donor's root above the leaving node, which serves the same area.
        """
        cdef int i, leaving, entering, unpaired = 0, centres = state.starts[1]
        for i in range(centres):
            self.is_unpaired[self.own.order[i]] = self.changes_centre(self.own.order[i])
            self.is_unpaired[self.donor.order[i]] = self.changes_centre(self.donor.order[i])
        for i in range(centres):
            leaving = self.own.order[i]
            entering = root_above(state, &self.donor, leaving)
            if self.is_unpaired[leaving]:
                self.pair(leaving, entering)
        for i in range(centres):
            while self.is_unpaired[self.own.order[i]]:
                self.pair(self.own.order[i], self.donor.order[unpaired])
                unpaired += 1

    cdef inline void pair(self, int leaving, int entering) noexcept nogil:
        if self.is_unpaired[entering] and self.donor.parents[entering] < 0:
            self.require_both(leaving, entering)
            self.is_unpaired[leaving] = self.is_unpaired[entering] = False

    cdef inline bint changes_centre(self, int node) noexcept nogil:
        return (self.own.parents[node] < 0) != (self.donor.parents[node] < 0)

    cdef inline bint changes_cap(self, const State* state, int node) noexcept nogil:
        return (
            state.centre_degrees[node] != state.has_central_edge and self.changes_centre(node)
        )

    cdef void require_degrees(self, const State* state) noexcept nogil:
        """Pair each edge that would exceed a node's cap with one that must then leave the node.

        A node whose cap differs between the trees takes all its edges from one of them.
        """
        cdef int end, node
        for node in range(state.n):
            self.spare[node], self.first_leaving[node] = state.spare_degrees[node], -1
        for end in range(2 * state.n):
            node = endpoint(state, &self.own, end)
            if node >= 0 and node != endpoint(state, &self.donor, end):
                self.next_leaving[end], self.first_leaving[node] = self.first_leaving[node], end
                if self.changes_cap(state, node):
                    self.require_both(end // 2, node)
        for end in range(2 * state.n):
            node = endpoint(state, &self.donor, end)
            if node >= 0 and node != endpoint(state, &self.own, end):
                self.require_room(state, end // 2, node)

    cdef inline void require_room(self, const State* state, int child, int node) noexcept nogil:
        """Require room at `node` for the donor's edge from `child` to its parent."""
        self.spare[node] -= 1
        if self.changes_cap(state, node):
            self.require_both(child, node)
        elif self.spare[node] < 0:
            self.closure.require(child, self.first_leaving[node] // 2)
            self.first_leaving[node] = self.next_leaving[self.first_leaving[node]]
