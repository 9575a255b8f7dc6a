"""Level moves under a degree cap.

A move is judged as if there were no cap, which rejects most moves cheaply, and is then repaired.
"""

from libc.math cimport INFINITY

from bdmst.algorithms.level_encoding._state cimport (
    Change,
    Link,
    court_neighbours,
    file_if_far,
    find_open_parent,
    set_parent,
)


cdef struct Repair:
    float slack
    # The number of entries in `state.undone`, which hold the parents to go back to.
    int steps


cdef inline void reseat(State* state, Repair* repair, int node, Link parent) noexcept nogil:
    cdef Link former = Link(state.nodes[node].parent, state.nodes[node].cost)
    state.undone[repair.steps] = Change(node, former)
    repair.steps += 1
    set_parent(state, node, parent)


cdef inline float regret(const State* state, int child) noexcept nogil:
    return state.fallbacks[child].cost - state.nodes[child].cost


cdef inline bint is_taken(const State* state, Link parent) noexcept nogil:
    return parent.cost < INFINITY and state.rooms[parent.node] <= 0


cdef int most_willing_child(State* state, int node, float slack, bint is_first) noexcept nogil:
    """The one that loses least by leaving. Fallbacks are kept for as long as they have room."""
    cdef int child = state.children.first[node], willing = child
    while child >= 0:
        if is_first or is_taken(state, state.fallbacks[child]):
            state.fallbacks[child] = find_open_parent(state, child, state.nodes[child].cost + slack)
        if regret(state, child) < regret(state, willing):
            willing = child
        child = state.children.next[child]
    return willing


cdef inline void relieve(State* state, Repair* repair, int node) noexcept nogil:
    cdef bint is_first = True
    cdef int child
    while node >= 0 and state.rooms[node] < 0 and repair.slack > 0:
        child, is_first = most_willing_child(state, node, repair.slack, is_first), False
        repair.slack -= regret(state, child)
        if repair.slack > 0:
            reseat(state, repair, child, state.fallbacks[child])


cdef bint commit_within_caps(State* state, float slack) noexcept nogil:
    cdef Repair repair = Repair(slack, 0)
    cdef int i
    for i in range(state.change_count):
        reseat(state, &repair, state.changes[i].node, state.changes[i].parent)
    for i in range(state.change_count):
        relieve(state, &repair, state.changes[i].parent.node)
        relieve(state, &repair, state.changes[i].node)
    for i in range(repair.steps - 1, -1, -1):
        if repair.slack > 0:
            court_neighbours(state, state.undone[i].node)
            file_if_far(state, state.undone[i].node)
        else:
            set_parent(state, state.undone[i].node, state.undone[i].parent)
    return repair.slack > 0
