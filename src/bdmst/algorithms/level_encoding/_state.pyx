"""Allocate a tree given by levels, and derive everything else from the levels."""

from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from bdmst.problem._children cimport clear_children, new_children


cdef void allocate(State* state, Arena arena, const Link* links, const int[::1] starts) except *:
    cdef int n = state.n, nodes_or_levels = max(n, state.height + 1)
    state.nodes = <Node*>arena.take(n + 1, sizeof(Node))
    state.levels = arena.ints(n + 1)
    state.levels[n], state.nodes[n].is_anchor = -1, True
    state.children = new_children(arena, n + 1)
    state.far_nodes = new_children(arena, nodes_or_levels)
    state.order, state.positions = arena.ints(n), arena.ints(n)
    state.starts = arena.ints(state.height + 2)
    state.changes = <Change*>arena.take(n + 2, sizeof(Change))
    state.given_parents = arena.ints(n)
    # A walk up the tree may pass an anchor, and ends at the parent -1.
    state.depths = arena.ints(n + 1)
    state.depths[0] = -1
    state.depths += 1
    state.heights, state.scratch = arena.ints(n), arena.ints(nodes_or_levels)
    share_out_lists(state, <Link*>arena.take(starts[n], sizeof(Link)), links, starts)


cdef void allocate_caps(State* state, Arena arena, const int[::1] capacities) except *:
    state.capacities = &capacities[0]
    # With a spare slot at -1, so that counting needs no branch.
    state.rooms = arena.ints(state.n + 1) + 1
    state.undone = <Change*>arena.take(2 * state.n + 2, sizeof(Change))
    state.fallbacks = <Link*>arena.take(state.n, sizeof(Link))


cdef void share_out_lists(
    State* state, Link* suitors, const Link* links, const int[::1] starts
) noexcept:
    """A node has room for as many suitors as there are lists that name it."""
    cdef int i, node
    for i in range(starts[state.n]):
        state.nodes[links[i].node].suitor_count += 1
    for node in range(state.n):
        state.nodes[node].neighbours = links + starts[node]
        state.nodes[node].degree = starts[node + 1] - starts[node] - 1
        state.nodes[node].suitors = suitors
        suitors += state.nodes[node].suitor_count


cdef void sort_by_level(State* state) noexcept nogil:
    cdef int* free_slots = state.scratch
    cdef int node, level
    memset(state.starts, 0, (state.height + 2) * sizeof(int))
    for node in range(state.n):
        state.starts[state.levels[node] + 1] += 1
    for level in range(state.height + 1):
        state.starts[level + 1] += state.starts[level]
    memcpy(free_slots, state.starts, (state.height + 1) * sizeof(int))
    for node in range(state.n):
        state.positions[node] = free_slots[state.levels[node]]
        state.order[state.positions[node]] = node
        free_slots[state.levels[node]] += 1


cdef void rebuild(State* state) noexcept nogil:
    cdef Node* own
    cdef int node
    sort_by_level(state)
    clear_children(&state.children, state.n + 1)
    clear_children(&state.far_nodes, state.height + 1)
    state.deepest_far_level = 0
    for node in range(state.n):
        own = state.nodes + node
        own.parent = -1
        own.cost = own.courted = own.suitor_count = own.far_level = 0
    if state.rooms:
        seat_within_caps(state)
        return
    for node in range(state.n):
        if needs_parent(state, node):
            adopt(state, node, find_parent(state, node, state.levels[node]))


cdef void seat_within_caps(State* state) noexcept nogil:
    """Take the given parents. Then, from the top, each node takes a nearer one that has room."""
    cdef int i, node
    cdef Link held, found
    for node in range(state.n):
        state.rooms[node] = state.capacities[node] - (state.centres == 2)
    for node in range(state.n):
        if state.given_parents[node] >= 0:
            set_parent(state, node, link_to(state, node, state.given_parents[node]))
    for i in range(state.n):
        node = state.order[i]
        if needs_parent(state, node):
            held = Link(state.nodes[node].parent, state.nodes[node].cost)
            held.cost = held.cost if held.node >= 0 else INFINITY
            found = find_open_parent(state, node, held.cost)
            adopt(state, node, found if found.cost < held.cost else held)


cdef void measure_heights(State* state) noexcept nogil:
    cdef int i, node, parent
    for node in range(state.n):
        state.heights[node] = least_height(state, node)
    for i in range(state.n - 1, -1, -1):
        node = state.order[i]
        parent = state.nodes[node].parent
        if parent >= 0:
            state.heights[parent] = max(state.heights[parent], state.heights[node] + 1)
