"""Greedy repair of a level move that breaks a degree cap.

A move is first evaluated as if there were no cap, which rejects most moves cheaply. If it passes,
each node over its cap gives up children, in the order of least regret, to the nearest nodes above
them that are not full. If the repair costs too much, the move is undone.
"""

from libc.math cimport INFINITY

from bdmst.algorithms.level_encoding._state cimport (
    Arc,
    Change,
    find_open_parent,
    register_reverse_arcs,
    set_parent,
    update_far_lists,
)


cdef struct Repair:
    # The move is rejected once the repair has used up this much.
    float slack
    # This counts the entries of `state.undone`, which hold the parents to go back to.
    int steps


cdef inline void reassign(State* state, Repair* repair, int node, Arc parent) noexcept nogil:
    """Change a node's parent, and note the former one in the undo log."""
    cdef Arc former = Arc(state.nodes[node].parent, state.nodes[node].cost)
    state.undone[repair.steps] = Change(node, former)
    repair.steps += 1
    set_parent(state, node, parent)


cdef inline float regret(const State* state, int child) noexcept nogil:
    """Return the cost of moving a child from its parent to its fallback."""
    return state.fallbacks[child].cost - state.nodes[child].cost


cdef inline bint is_full(const State* state, Arc parent) noexcept nogil:
    return parent.cost < INFINITY and state.spare_degrees[parent.node] <= 0


cdef int child_of_least_regret(State* state, int node, float slack, bint is_first) noexcept nogil:
    """Return the child that is cheapest to move. A fallback is sought again once it is full."""
    cdef int child = state.children.first[node], chosen = child
    while child >= 0:
        if is_first or is_full(state, state.fallbacks[child]):
            state.fallbacks[child] = find_open_parent(state, child, state.nodes[child].cost + slack)
        if regret(state, child) < regret(state, chosen):
            chosen = child
        child = state.children.next[child]
    return chosen


cdef inline void repair_node(State* state, Repair* repair, int node) noexcept nogil:
    """Move children away until the node is within its cap, or the slack is used up."""
    cdef bint is_first = True
    cdef int child
    while node >= 0 and state.spare_degrees[node] < 0 and repair.slack > 0:
        child, is_first = child_of_least_regret(state, node, repair.slack, is_first), False
        repair.slack -= regret(state, child)
        if repair.slack > 0:
            reassign(state, repair, child, state.fallbacks[child])


cdef bint commit_within_caps(State* state, float slack) noexcept nogil:
    cdef Repair repair = Repair(slack, 0)
    cdef int i
    for i in range(state.change_count):
        reassign(state, &repair, state.changes[i].node, state.changes[i].parent)
    for i in range(state.change_count):
        repair_node(state, &repair, state.changes[i].parent.node)
        repair_node(state, &repair, state.changes[i].node)
    for i in range(repair.steps - 1, -1, -1):
        if repair.slack > 0:
            register_reverse_arcs(state, state.undone[i].node)
            update_far_lists(state, state.undone[i].node)
        else:
            set_parent(state, state.undone[i].node, state.undone[i].parent)
    return repair.slack > 0
