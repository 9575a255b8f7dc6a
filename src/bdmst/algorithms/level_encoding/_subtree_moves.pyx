"""Edge exchanges that move a whole subtree, and a Metropolis sweep of them.

The main move is the paper's pair of operators, with the new edge drawn from a neighbour list: prune
a subtree and attach it elsewhere, by its old root (PAO) or by another of its nodes (CAO). The
second reverses a path, which changes too many levels at once for the level moves. Under a degree
cap there are also two 2-exchanges, which leave every degree as it is.

These moves work on parents, depths and heights, and leave the levels stale.
"""

from bdmst._random cimport below
from bdmst.algorithms.level_encoding._state cimport (
    MOVES_PER_CLOCK_READING,
    Arc,
    Change,
    arc_to,
    decode,
    draw_neighbour,
    draw_threshold,
    least_height,
    measure_heights,
    needs_parent,
    next_node,
    set_parent,
)
from bdmst.problem._children cimport list_subtree

cdef enum:
    NEIGHBOURS = 12
    # This divides MOVES_PER_CLOCK_READING.
    MOVES_PER_BATCH = 64


cdef inline int height_without(const State* state, int node, int ignored) noexcept nogil:
    """Return the height that `node` would have without its child `ignored`."""
    cdef int height = least_height(state, node), child = state.children.first[node]
    while child >= 0:
        if child != ignored:
            height = max(height, state.heights[child] + 1)
        child = state.children.next[child]
    return height


cdef inline int ancestor_at(const State* state, int node, int depth) noexcept nogil:
    """Return the node's ancestor at `depth`, or the node itself if it is no deeper."""
    while state.depths[node] > depth:
        node = state.nodes[node].parent
    return node


cdef inline bint is_in_subtree(const State* state, int node, int top) noexcept nogil:
    return ancestor_at(state, node, state.depths[top]) == top


cdef inline bint keeps_caps(const State* state, int root, int target, int cut) noexcept nogil:
    """Tell whether the caps allow the edge from `root` to `target` in place of `cut`'s edge."""
    return not state.spare_degrees or (
        (state.spare_degrees[root] > 0 or cut == root)
        and (state.spare_degrees[target] > 0 or state.nodes[cut].parent == target)
    )


cdef inline int costliest_cut(const State* state, int root, int target, float least) noexcept nogil:
    """Return the node whose edge is best dropped if `root` is attached to `target`, or -1.

    It is `root` or an ancestor, its edge costs more than `least`, and the exchange gives a tree
    within the height limit and the caps.
    """
    cdef int previous, top = root, cut = -1, path_length = 0, height = state.heights[root]
    cdef int ancestor = target, room = state.height - state.depths[target] - 1
    while height <= room and state.nodes[top].parent >= 0:
        ancestor = ancestor_at(state, ancestor, state.depths[top])
        if ancestor == top:
            break
        if state.nodes[top].cost > least and keeps_caps(state, root, target, top):
            least, cut = state.nodes[top].cost, top
        previous, top = top, state.nodes[top].parent
        path_length += 1
        height = max(height, path_length + height_without(state, top, previous))
    return cut


cdef inline void update_heights(State* state, int node) noexcept nogil:
    """Recompute the heights from `node` upwards, until one does not change."""
    cdef int height
    while node >= 0:
        height = height_without(state, node, -1)
        if height == state.heights[node]:
            return
        state.heights[node] = height
        node = state.nodes[node].parent


cdef inline void reattach(State* state, int root, Arc target, int cut) noexcept nogil:
    """Drop the edge above `cut`, re-root its subtree at `root`, and attach that to `target`."""
    cdef int i, above, node = root, former_parent = state.nodes[cut].parent
    cdef Arc parent = target, reversed_arc
    while parent.node != cut:
        above, reversed_arc = state.nodes[node].parent, Arc(node, state.nodes[node].cost)
        set_parent(state, node, parent)
        state.heights[node] = -1
        parent, node = reversed_arc, above
    update_heights(state, cut)
    update_heights(state, former_parent)
    for i in range(list_subtree(&state.children, root, state.scratch)):
        node = state.scratch[i]
        state.depths[node] = state.depths[state.nodes[node].parent] + 1


cdef void measure_depths(State* state) noexcept nogil:
    cdef int i, node, parent
    for i in range(state.n):
        node = state.order[i]
        parent = state.nodes[node].parent
        state.depths[node] = state.levels[node] if parent < 0 else state.depths[parent] + 1


cdef inline bint can_attach(const State* state, int node, int parent) noexcept nogil:
    """Tell whether `parent` lies outside the node's subtree, and high enough to take it."""
    return (
        state.depths[parent] + state.heights[node] < state.height
        and not is_in_subtree(state, parent, node)
    )


cdef inline bint try_nearer_parent(State* state, int node) noexcept nogil:
    """Attach the node's subtree to the nearest neighbour that can take it, if that is cheaper."""
    cdef const Arc* candidate = state.nodes[node].neighbours
    while candidate.cost < state.nodes[node].cost:
        if can_attach(state, node, candidate.node):
            reattach(state, node, candidate[0], node)
            return True
        candidate += 1
    return False


cdef void exchange_arcs(State* state) noexcept nogil:
    cdef bint has_moved = True
    cdef int node
    measure_heights(state)
    measure_depths(state)
    while has_moved:
        has_moved = False
        for node in range(state.n):
            has_moved |= try_nearer_parent(state, node)


cdef inline int draw_child(State* state, int node) noexcept nogil:
    """Draw one of the node's children, or return -1 for a leaf."""
    cdef int drawn = -1, seen = 0, child = state.children.first[node]
    while child >= 0:
        seen += 1
        if below(&state.random, seen) == 0:
            drawn = child
        child = state.children.next[child]
    return drawn


cdef inline float dropped_cost(const State* state, int node, int other) noexcept nogil:
    return state.nodes[node].cost + state.nodes[other].cost


cdef void try_parent_swap(State* state, int node, Arc wanted, float threshold) noexcept nogil:
    """Try a 2-exchange in which `node` and a random child of `wanted` swap their parents."""
    cdef int child = draw_child(state, wanted.node), former = state.nodes[node].parent
    if child < 0 or child == former:
        return
    cdef Arc vacated = arc_to(state, child, former)
    if wanted.cost + vacated.cost - dropped_cost(state, node, child) < threshold:
        if can_attach(state, node, wanted.node) and can_attach(state, child, former):
            reattach(state, node, wanted, node)
            reattach(state, child, vacated, child)


cdef int reversed_height(const State* state, int top, int end) noexcept nogil:
    """Return the height of `top`'s subtree without `end`'s, if re-rooted at `end`'s parent."""
    cdef int height = 0, path_length = 0, node = end
    while node != top:
        height = max(height, path_length + height_without(state, state.nodes[node].parent, node))
        node = state.nodes[node].parent
        path_length += 1
    return height


cdef void try_path_reversal(
    State* state, int top, int end, float cost, float threshold
) noexcept nogil:
    """Try to reverse the path from `top` to the parent of `end`, as 2-opt does in a tour."""
    cdef int above = state.nodes[top].parent, bottom = state.nodes[end].parent
    if above < 0 or not 0 <= bottom < state.n or bottom == top or bottom == above:
        return
    cdef Arc lifted = arc_to(state, bottom, above)
    cdef float delta = cost + lifted.cost - dropped_cost(state, top, end)
    if delta < threshold and is_in_subtree(state, bottom, top):
        if state.depths[top] + reversed_height(state, top, end) <= state.height:
            reattach(state, end, Arc(top, cost), end)
            reattach(state, bottom, lifted, top)


cdef inline void try_two_exchange(State* state, int node, Arc near, float threshold) noexcept nogil:
    if below(&state.random, 2):
        try_parent_swap(state, node, near, threshold)
    elif state.depths[node] < state.depths[near.node]:
        try_path_reversal(state, node, near.node, near.cost, threshold)
    else:
        try_path_reversal(state, near.node, node, near.cost, threshold)


cdef inline int draw_moves(State* state, Change* moves, int count) noexcept nogil:
    """Draw a new parent for `count` nodes, keep the moves that may succeed, and count these.

    Most fail at once, and sifting them without a branch is quicker than trying them.
    """
    cdef int root, kept = 0
    cdef Arc target
    for _ in range(count):
        root = next_node(state)
        target = draw_neighbour(state, root, NEIGHBOURS)
        moves[kept] = Change(root, target)
        kept += <int>(state.spare_degrees != NULL) | (
            <int>(target.node != state.nodes[root].parent)
            & <int>(root != state.nodes[target.node].parent)
            & <int>(state.depths[target.node] + state.heights[root] < state.height)
        )
    return kept


cdef inline void try_subtree_move(
    State* state, int root, Arc target, float temperature
) noexcept nogil:
    """Try to attach `root` to `target`, or a 2-exchange if either of them is full."""
    if target.node == state.nodes[root].parent or state.nodes[root].parent < 0:
        return
    cdef float threshold = draw_threshold(state, temperature)
    cdef int cut = costliest_cut(state, root, target.node, target.cost - threshold)
    if cut >= 0:
        reattach(state, root, target, cut)
    elif state.spare_degrees and (
        state.spare_degrees[root] == 0 or state.spare_degrees[target.node] == 0
    ):
        try_two_exchange(state, root, target, threshold)


cdef void sweep_subtrees(
    State* state, long long moves, float temperature, Monitor monitor
) noexcept nogil:
    cdef Change[MOVES_PER_BATCH] batch
    cdef long long done = 0
    cdef int i
    measure_heights(state)
    measure_depths(state)
    while done < moves:
        for i in range(draw_moves(state, batch, min(moves - done, MOVES_PER_BATCH))):
            try_subtree_move(state, batch[i].node, batch[i].parent, temperature)
        done += MOVES_PER_BATCH
        if done % MOVES_PER_CLOCK_READING == 0 and monitor.should_stop():
            break
    set_deepest_levels(state)


cdef void set_deepest_levels(State* state) noexcept nogil:
    cdef int node
    for node in range(state.n):
        state.given_parents[node] = state.nodes[node].parent
        if needs_parent(state, node):
            state.levels[node] = state.height - state.heights[node]
    decode(state)
