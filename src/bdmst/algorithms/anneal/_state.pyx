"""Allocate a tree given by levels, and derive everything else from the levels."""

from libc.string cimport memcpy, memset

from bdmst.problem._children cimport clear_children, new_children


cdef void allocate(State* state, Arena arena, const Link* links, const int[::1] starts) except *:
    cdef int n = state.n
    state.nodes = <Node*>arena.take(n + 1, sizeof(Node))
    state.levels = arena.ints(n + 1)
    state.levels[n] = -1
    state.children = new_children(arena, n + 1)
    state.far_nodes = new_children(arena, n)
    state.order, state.positions = arena.ints(n), arena.ints(n)
    state.starts = arena.ints(state.height + 2)
    state.changes = <Change*>arena.take(n + 2, sizeof(Change))
    state.depths, state.heights, state.scratch = arena.ints(n), arena.ints(n), arena.ints(n)
    share_out_lists(state, <Link*>arena.take(starts[n], sizeof(Link)), links, starts)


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
    for node in range(state.n):
        if state.levels[node]:
            adopt(state, node, find_parent(state, node, state.levels[node]))


cdef void measure_heights(State* state) noexcept nogil:
    cdef int i, node, parent
    memset(state.heights, 0, state.n * sizeof(int))
    for i in range(state.n - 1, state.centres - 1, -1):
        node = state.order[i]
        parent = state.nodes[node].parent
        state.heights[parent] = max(state.heights[parent], state.heights[node] + 1)
