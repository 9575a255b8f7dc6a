"""The paper's PAO and CAO, drawn from neighbour lists.

They turn whole paths around, which changes too many levels at once for the level moves.
"""

from bdmst.algorithms.anneal._state cimport (
    MOVES_PER_CLOCK_READING,
    Link,
    draw_neighbour,
    draw_threshold,
    measure_heights,
    next_node,
    rebuild,
    set_parent,
)
from bdmst.problem._children cimport list_subtree

cdef enum:
    NEIGHBOURS = 10


cdef inline int height_without(const State* state, int node, int ignored) noexcept nogil:
    cdef int height = 0, child = state.children.first[node]
    while child >= 0:
        if child != ignored:
            height = max(height, state.heights[child] + 1)
        child = state.children.next[child]
    return height


cdef inline int dearest_cut(const State* state, int root, int anchor, float least) noexcept nogil:
    """The node above `root` whose edge to drop, so that `root` can hang from `anchor`; or -1."""
    cdef int previous, top = root, cut = -1, path_length = 0, height = state.heights[root]
    cdef int room = state.height - state.depths[anchor] - 1
    while height <= room and state.depths[top] > 0:
        while state.depths[anchor] > state.depths[top]:
            anchor = state.nodes[anchor].parent
        if anchor == top:
            break
        if state.nodes[top].cost > least:
            least, cut = state.nodes[top].cost, top
        previous, top = top, state.nodes[top].parent
        path_length += 1
        height = max(height, path_length + height_without(state, top, previous))
    return cut


cdef inline void update_heights(State* state, int node) noexcept nogil:
    cdef int height
    while node >= 0:
        height = height_without(state, node, -1)
        if height == state.heights[node]:
            return
        state.heights[node] = height
        node = state.nodes[node].parent


cdef inline void rehang(State* state, int root, Link anchor, int cut) noexcept nogil:
    """Reverse the path from `root` up to `cut`, and hang it from the anchor."""
    cdef int i, above, node = root, former_parent = state.nodes[cut].parent
    cdef Link parent = anchor, reversed_link
    while parent.node != cut:
        above, reversed_link = state.nodes[node].parent, Link(node, state.nodes[node].cost)
        set_parent(state, node, parent)
        state.heights[node] = -1
        parent, node = reversed_link, above
    update_heights(state, cut)
    update_heights(state, former_parent)
    for i in range(list_subtree(&state.children, root, state.scratch)):
        node = state.scratch[i]
        state.depths[node] = state.depths[state.nodes[node].parent] + 1


cdef void measure_depths(State* state) noexcept nogil:
    cdef int i, parent
    for i in range(state.n):
        parent = state.nodes[state.order[i]].parent
        state.depths[state.order[i]] = 0 if parent < 0 else state.depths[parent] + 1


cdef inline void try_rehanging(State* state, int root, float temperature) noexcept nogil:
    cdef Link anchor = draw_neighbour(state, root, NEIGHBOURS)
    cdef int cut
    cdef float least
    if anchor.node != state.nodes[root].parent:
        least = anchor.cost - draw_threshold(state, temperature)
        cut = dearest_cut(state, root, anchor.node, least)
        if cut >= 0:
            rehang(state, root, anchor, cut)


cdef void sweep_subtrees(
    State* state, long long moves, float temperature, Monitor monitor
) noexcept nogil:
    cdef long long move
    cdef int node
    measure_heights(state)
    measure_depths(state)
    for move in range(1, moves + 1):
        if move % MOVES_PER_CLOCK_READING == 0 and monitor.should_stop():
            break
        try_rehanging(state, next_node(state), temperature)
    for node in range(state.n):
        if state.depths[node]:
            state.levels[node] = state.height - state.heights[node]
    rebuild(state)
