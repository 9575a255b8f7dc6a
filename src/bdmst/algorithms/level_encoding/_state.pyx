"""Allocate a level-encoded tree, and decode it. _state.pxd states its invariants."""

from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from bdmst.problem._children cimport clear_children, new_children


cdef void allocate(State* state, Arena arena, const Arc* arcs, const int[::1] starts) except *:
    """Allocate the arrays of a state whose `n` and `height` are set. The lists are not copied."""
    cdef int n = state.n, nodes_or_levels = max(n, state.height + 1)
    state.nodes = <Node*>arena.take(n + 1, sizeof(Node))
    state.levels = arena.ints(n + 1)
    state.levels[n], state.nodes[n].parent, state.nodes[n].is_fixed = -1, -1, True
    state.children = new_children(arena, n + 1)
    state.far_nodes = new_children(arena, nodes_or_levels)
    state.order, state.positions = arena.ints(n), arena.ints(n)
    state.starts = arena.ints(state.height + 2)
    state.changes = <Change*>arena.take(n + 2, sizeof(Change))
    state.given_parents = arena.ints(n)
    # A walk up the tree may pass a fixed node, and ends at the parent -1. The sentinel has a slot.
    state.depths = arena.ints(n + 2)
    state.depths[0] = -1
    state.depths += 1
    state.heights, state.scratch = arena.ints(n + 1), arena.ints(nodes_or_levels)
    allocate_lists(state, <Arc*>arena.take(starts[n], sizeof(Arc)), arcs, starts)


cdef void allocate_caps(
    State* state, Arena arena, const int[::1] max_degrees, const int[::1] centre_degrees
) except *:
    """Allocate the further arrays that a degree cap needs."""
    state.max_degrees, state.centre_degrees = &max_degrees[0], &centre_degrees[0]
    # The array has an unused slot at -1, so that counting needs no branch.
    state.spare_degrees = arena.ints(state.n + 2) + 1
    state.undone = <Change*>arena.take(2 * state.n + 2, sizeof(Change))
    state.fallbacks = <Arc*>arena.take(state.n, sizeof(Arc))


cdef void allocate_lists(
    State* state, Arc* reverse_arcs, const Arc* arcs, const int[::1] starts
) noexcept:
    """Give each node its neighbours, and space for a reverse arc from each list that names it."""
    cdef int i, node
    for i in range(starts[state.n]):
        state.nodes[arcs[i].node].reverse_count += 1
    for node in range(state.n):
        state.nodes[node].neighbours = arcs + starts[node]
        state.nodes[node].neighbour_count = starts[node + 1] - starts[node] - 1
        state.nodes[node].reverse_arcs = reverse_arcs
        reverse_arcs += state.nodes[node].reverse_count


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


cdef void decode(State* state) noexcept nogil:
    """Derive the parents and every index from the levels, and under a cap from `given_parents`."""
    cdef Node* own
    cdef int node
    sort_by_level(state)
    clear_children(&state.children, state.n + 1)
    clear_children(&state.far_nodes, state.height + 1)
    state.deepest_far_level = 0
    for node in range(state.n):
        own = state.nodes + node
        own.parent = -1
        own.cost = own.registered = own.reverse_count = own.far_level = 0
    if state.spare_degrees:
        assign_parents_within_caps(state)
        return
    for node in range(state.n):
        if needs_parent(state, node):
            assign_parent(state, node, find_parent(state, node, state.levels[node]))


cdef void assign_parents_within_caps(State* state) noexcept nogil:
    """Set the given parents. Then, from the top, give each node a nearer one that is not full."""
    cdef int i, node
    cdef Arc current, found
    for node in range(state.n):
        state.spare_degrees[node] = state.max_degrees[node] - state.centre_degrees[node]
    state.spare_degrees[state.n] = state.n
    for node in range(state.n):
        if state.given_parents[node] >= 0:
            set_parent(state, node, arc_to(state, node, state.given_parents[node]))
    for i in range(state.n):
        node = state.order[i]
        if needs_parent(state, node):
            current = Arc(state.nodes[node].parent, state.nodes[node].cost)
            current.cost = current.cost if current.node >= 0 else INFINITY
            found = find_open_parent(state, node, current.cost)
            assign_parent(state, node, found if found.cost < current.cost else current)


cdef void measure_heights(State* state) noexcept nogil:
    """Compute the height of every node. The order by levels must be up to date."""
    cdef int i, node, parent
    for node in range(state.n):
        state.heights[node] = least_height(state, node)
    for i in range(state.n - 1, -1, -1):
        node = state.order[i]
        parent = state.nodes[node].parent
        if parent >= 0:
            state.heights[parent] = max(state.heights[parent], state.heights[node] + 1)
