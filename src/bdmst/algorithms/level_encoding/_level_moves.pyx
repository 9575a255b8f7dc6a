"""Level change and level swap, evaluated incrementally, and a Metropolis sweep of them.

A move proposes new parents only for the nodes that it affects: the moved nodes, those that prefer a
node that rose, and the children of one that sank. `delta` is the change in cost so far. The
acceptance threshold is drawn first and gains are summed before losses, so most moves are rejected
before they are fully evaluated.
"""

from bdmst._bits cimport lowest_set_bit
from bdmst._random cimport below, next_bits, uniform
from bdmst.algorithms.level_encoding._degree_repair cimport commit_within_caps
from bdmst.algorithms.level_encoding._state cimport (
    MOVES_PER_CLOCK_READING,
    Arc,
    Change,
    Node,
    assign_parent,
    cost_between,
    draw_neighbour,
    draw_threshold,
    find_parent,
    next_node,
    update_far_lists,
)


cdef enum:
    # A kind of move is drawn for this many moves in a row, which helps branch prediction.
    MOVES_OF_A_KIND = 32


cdef struct MoveKind:
    bint is_upper, is_child_move, is_swap, has_free_level
    double partner_share


cdef inline void begin_move(State* state) noexcept nogil:
    state.change_count = 0
    state.stamp += 1


cdef inline float propose(State* state, int node, Arc parent) noexcept nogil:
    """Add a new parent to the current move, and return the change in cost."""
    state.changes[state.change_count] = Change(node, parent)
    state.change_count += 1
    return parent.cost - state.nodes[node].cost


cdef inline bint commit(State* state, float slack) noexcept nogil:
    """Apply the proposed parents. The levels must already be those after the move.

    Return false, with the parents unchanged, if keeping to a cap would use up the `slack`.
    """
    cdef int i
    if state.spare_degrees:
        return commit_within_caps(state, slack)
    for i in range(state.change_count):
        assign_parent(state, state.changes[i].node, state.changes[i].parent)
    return True


cdef inline float attract_children(State* state, int node, int level, int excluded) noexcept nogil:
    """Propose `node` as the parent of all that prefer it on `level`, and return the delta.

    This overwrites the proposed changes, so it must be the first step of a move.
    """
    cdef const Node* own = state.nodes + node
    cdef const Arc* other = own.reverse_arcs
    cdef Change* changes = state.changes
    cdef int i, count = 0
    cdef float delta = 0
    for i in range(own.reverse_count):
        changes[count] = Change(other[i].node, Arc(node, other[i].cost))
        count += (
            <int>(other[i].cost < state.nodes[other[i].node].cost)
            & <int>(state.levels[other[i].node] > level)
            & <int>(other[i].node != excluded)
        )
    for i in range(count):
        delta += changes[i].parent.cost - state.nodes[changes[i].node].cost
        state.nodes[changes[i].node].mark = state.stamp
    state.change_count = count
    if level < state.deepest_far_level:
        delta += attract_far_nodes(state, node, level, excluded)
    return delta


cdef float attract_far_nodes(State* state, int node, int level, int excluded) noexcept nogil:
    """Do as `attract_children` does for the far nodes, which the reverse arcs may not cover."""
    cdef int far, far_level
    cdef float cost, delta = 0
    for far_level in range(level + 1, min(state.levels[node], state.deepest_far_level) + 1):
        far = state.far_nodes.first[far_level]
        while far >= 0:
            cost = cost_between(state, node, far)
            if cost < state.nodes[far].cost and state.nodes[far].mark != state.stamp:
                if far != node and far != excluded:
                    delta += propose(state, far, Arc(node, cost))
                    state.nodes[far].mark = state.stamp
            far = state.far_nodes.next[far]
    return delta


cdef inline float reassign_children(
    State* state, int node, float delta, float threshold
) noexcept nogil:
    """Propose new parents for the children that `node` is no longer above.

    Return `delta` plus their cost. The sum is cut short once it reaches the threshold.
    """
    cdef int level, child = state.children.first[node]
    while child >= 0 and delta < threshold:
        level = state.levels[child]
        if level <= state.levels[node] and state.nodes[child].mark != state.stamp:
            delta += propose(state, child, find_parent(state, child, level))
        child = state.children.next[child]
    return delta


cdef inline void exchange_positions(State* state, int a, int b) noexcept nogil:
    state.positions[a], state.positions[b] = state.positions[b], state.positions[a]
    state.order[state.positions[a]] = a
    state.order[state.positions[b]] = b


cdef inline void reorder(State* state, int node, int old, int new) noexcept nogil:
    """Move a node within `order`, from the span of its old level to that of its new one."""
    cdef int level
    for level in range(old + 1, new + 1):
        state.starts[level] -= 1
        exchange_positions(state, node, state.order[state.starts[level]])
    for level in range(old, new, -1):
        exchange_positions(state, node, state.order[state.starts[level]])
        state.starts[level] += 1


cdef inline bint finish_move(State* state, int node, int old, int new, float slack) noexcept nogil:
    """Put `node` on its new level and commit the move, or return false if no slack is left."""
    if not slack > 0:
        return False
    reorder(state, node, old, new)
    state.levels[node] = new
    if commit(state, slack):
        return True
    reorder(state, node, new, old)
    state.levels[node] = old
    return False


cdef inline bint try_raising(State* state, int node, int level, float threshold) noexcept nogil:
    cdef float delta = attract_children(state, node, level, -1)
    if state.levels[state.nodes[node].parent] >= level:
        delta += propose(state, node, find_parent(state, node, level))
    if not finish_move(state, node, state.levels[node], level, threshold - delta):
        return False
    update_far_lists(state, node)
    return True


cdef inline bint try_lowering(State* state, int node, int level, float threshold) noexcept nogil:
    cdef int old = state.levels[node]
    state.levels[node] = level
    cdef float delta = propose(state, node, find_parent(state, node, level))
    delta = reassign_children(state, node, delta, threshold)
    if not finish_move(state, node, old, level, threshold - delta):
        state.levels[node] = old
    return state.levels[node] == level


cdef inline float enter_centre(State* state, int node, int leaving) noexcept nogil:
    """Propose that `node` replaces `leaving` in the centre, and return the delta."""
    cdef float delta = propose(state, node, Arc(-1, 0))
    cdef int other
    if state.has_central_edge:
        other = state.order[1 - state.positions[node]]
        delta += cost_between(state, other, node) - cost_between(state, other, leaving)
    return delta


cdef inline bint try_swap(
    State* state, int upper, int lower, int sunk_level, float threshold
) noexcept nogil:
    """Try to raise `lower` to the level of `upper`, which sinks to `sunk_level`."""
    cdef int high = state.levels[upper], low = state.levels[lower]
    cdef float delta = attract_children(state, lower, high, upper)
    state.levels[lower], state.levels[upper] = high, sunk_level
    state.nodes[lower].mark = state.stamp
    exchange_positions(state, upper, lower)
    delta += propose(state, upper, find_parent(state, upper, sunk_level))
    if high == 0:
        delta += enter_centre(state, lower, upper)
    else:
        delta += propose(state, lower, find_parent(state, lower, high))
    delta = reassign_children(state, upper, delta, threshold)
    if not finish_move(state, upper, low, sunk_level, threshold - delta):
        state.levels[lower], state.levels[upper] = low, high
        exchange_positions(state, upper, lower)
    return state.levels[lower] == high


cdef bint change_level(State* state, int node, int level, float threshold) noexcept nogil:
    begin_move(state)
    if level < state.levels[node]:
        return try_raising(state, node, level, threshold)
    return try_lowering(state, node, level, threshold)


cdef bint swap_levels(
    State* state, int upper, int lower, int sunk_level, float threshold
) noexcept nogil:
    begin_move(state)
    return try_swap(state, upper, lower, sunk_level, threshold)


cdef inline int draw_down_to(State* state, int level) noexcept nogil:
    """Draw a node on or above `level`."""
    return state.order[below(&state.random, state.starts[level + 1])]


cdef inline int draw_partner(
    State* state, const LevelMix* mix, int node, double share
) noexcept nogil:
    """Draw the other node of a swap: mostly a neighbour, sometimes the parent or a distant node.

    The last two let a hub leave its cluster.
    """
    if share < mix.parent_share and state.nodes[node].parent >= 0:
        return state.nodes[node].parent
    if share > 1 - mix.distant_share:
        return draw_down_to(state, min(state.levels[node] + 2, state.height))
    return draw_neighbour(state, node, mix.neighbours).node


cdef inline void draw_child_move(
    State* state, const LevelMix* mix, int node, float threshold
) noexcept nogil:
    """Try to raise a random neighbour to just below the node, where it can be its child."""
    cdef int other = draw_neighbour(state, node, 2 * mix.neighbours).node
    if state.levels[other] > state.levels[node] + 1 and not state.nodes[other].is_fixed:
        try_raising(state, other, state.levels[node] + 1, threshold)


cdef inline void draw_swap(
    State* state, const LevelMix* mix, MoveKind kind, int node, float threshold
) noexcept nogil:
    """Try a level swap between the node and a random partner."""
    cdef int other = draw_partner(state, mix, node, kind.partner_share)
    cdef int upper = node if state.levels[node] < state.levels[other] else other
    cdef int lower = node + other - upper, high = state.levels[upper]
    cdef int sunk_level = state.levels[lower]
    if high == sunk_level or state.nodes[upper].is_fixed or state.nodes[lower].is_fixed:
        return
    if high == 0 and not state.nodes[lower].may_be_centre:
        return
    if kind.has_free_level:
        sunk_level = high + 1 + below(&state.random, state.height - high)
    if sunk_level <= state.nodes[upper].max_level:
        try_swap(state, upper, lower, sunk_level, threshold)


cdef inline void draw_shift(State* state, int node, float threshold) noexcept nogil:
    """Try a level change, up or down: by one half the time, by two a quarter, and so on."""
    cdef unsigned long long bits = next_bits(&state.random)
    cdef int step = 1 + lowest_set_bit(bits | (1 << 20))
    if bits >> 63:
        if state.levels[node] + step <= state.nodes[node].max_level:
            try_lowering(state, node, state.levels[node] + step, threshold)
    elif state.levels[node] - step >= 1:
        try_raising(state, node, state.levels[node] - step, threshold)


cdef inline MoveKind draw_kind(State* state, const LevelMix* mix) noexcept nogil:
    cdef MoveKind kind
    kind.is_upper = uniform(&state.random) < mix.upper_share
    kind.is_child_move = uniform(&state.random) < mix.child_share
    kind.is_swap = uniform(&state.random) < mix.swap_share
    kind.has_free_level = uniform(&state.random) < mix.free_level_share
    kind.partner_share = uniform(&state.random)
    return kind


cdef inline int draw_node(State* state, MoveKind kind) noexcept nogil:
    """Return the next node, or draw one on or above a random level.

    The second favours the few upper nodes, which shape the tree.
    """
    if not kind.is_upper:
        return next_node(state)
    return draw_down_to(state, below(&state.random, state.height))


cdef void sweep_levels(
    State* state, const LevelMix* mix, long long moves, float temperature, Monitor monitor
) noexcept nogil:
    cdef long long move
    cdef int node
    cdef float threshold
    cdef MoveKind kind = draw_kind(state, mix)
    for move in range(1, moves + 1):
        if move % MOVES_PER_CLOCK_READING == 0 and monitor.should_stop():
            return
        if move % MOVES_OF_A_KIND == 0:
            kind = draw_kind(state, mix)
        node, threshold = draw_node(state, kind), draw_threshold(state, temperature)
        begin_move(state)
        if kind.is_child_move:
            draw_child_move(state, mix, node, threshold)
        elif kind.is_swap or state.nodes[node].parent < 0:
            draw_swap(state, mix, kind, node, threshold)
        else:
            draw_shift(state, node, threshold)
