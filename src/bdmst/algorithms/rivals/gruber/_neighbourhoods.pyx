"""Gruber's neighbourhoods node swap, centre exchange and level change, as level moves.

The fourth, arc exchange, is `exchange_arcs` in `level_encoding`.
"""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from bdmst._random cimport below
from bdmst.algorithms.level_encoding._level_moves cimport change_level, swap_levels
from bdmst.algorithms.level_encoding._state cimport decode
from bdmst.problem._weights cimport edge_weight

# A move must gain this much, in units of a short edge. That is well above what single precision
# loses, so that rounding cannot make a descent cycle.
cdef float LEAST_GAIN = 1e-4


cdef void load_levels(State* state, const int* levels) noexcept nogil:
    memcpy(state.levels, levels, state.n * sizeof(int))
    decode(state)


cdef inline int parent_of(const State* state, int node) noexcept nogil:
    cdef bint is_second_centre = state.has_central_edge and node == state.order[1]
    return state.order[0] if is_second_centre else state.nodes[node].parent


cdef void copy_parents(const State* state, int* parents) noexcept nogil:
    cdef int node
    for node in range(state.n):
        parents[node] = parent_of(state, node)


cdef double weight_of(const State* state) noexcept nogil:
    cdef double weight = 0
    cdef int node
    for node in range(state.n):
        if node != state.order[0]:
            weight += edge_weight(&state.weights, node, parent_of(state, node))
    return weight


cdef bint try_move(
    State* state, Neighbourhood neighbourhood, int node, int variant, float threshold
) noexcept nogil:
    """Try a neighbourhood's move at a node outside the centre, and return whether it was made.

    The `variant` chooses the centre to exchange, or a level up (0) or down (1).
    """
    cdef int level = state.levels[node]
    if neighbourhood == NODE_SWAP:
        return swap_levels(state, state.nodes[node].parent, node, level, threshold)
    if neighbourhood == CENTRE_EXCHANGE:
        return swap_levels(state, state.order[variant], node, state.height, threshold)
    level += 2 * variant - 1
    return 1 <= level <= state.height and change_level(state, node, level, threshold)


cdef inline int variants_of(const State* state, Neighbourhood neighbourhood) noexcept nogil:
    if neighbourhood == CENTRE_EXCHANGE:
        return state.free_centres
    return 2 if neighbourhood == LEVEL_CHANGE else 1


cdef bint improve(State* state, Neighbourhood neighbourhood) noexcept nogil:
    cdef bint has_gained = False
    cdef int node, variant
    for node in range(state.n):
        for variant in range(variants_of(state, neighbourhood)):
            if state.levels[node]:
                has_gained |= try_move(state, neighbourhood, node, variant, -LEAST_GAIN)
    return has_gained


cdef void move_at_random(State* state, Neighbourhood neighbourhood) noexcept nogil:
    cdef int centres = state.free_centres
    cdef int node = state.order[centres + below(&state.random, state.n - centres)]
    cdef int variant = below(&state.random, variants_of(state, neighbourhood))
    try_move(state, neighbourhood, node, variant, INFINITY)
