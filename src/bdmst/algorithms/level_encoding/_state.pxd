# A tree given by levels. The centre (one node, or two if k is odd) has level 0, every other node
# a level in 1 .. height, and each hangs from its nearest node of a lower level. Any such
# assignment is a tree within the bound, and the best tree is among them.
#
# In place of a centre there may be anchors: nodes that keep their level and need no parent.
# Under a degree cap the nearest node may be full, so there the parents are part of the state.

from libc.math cimport INFINITY

from bdmst._memory cimport Arena
from bdmst._random cimport Random, below, uniform
from bdmst.problem._children cimport Children, link, unlink
from bdmst.problem._weights cimport GRAPH, Weights, edge_rank, edge_weight


cdef enum:
    # With at most this many candidates, trying each beats walking a neighbour list.
    FEW_CANDIDATES = 12
    THRESHOLD_COUNT = 4096
    MOVES_PER_CLOCK_READING = 512


cdef struct Arc:
    int node
    float cost


cdef struct Change:
    int node
    Arc parent


cdef struct Node:
    int parent
    float cost
    # The node's sorted neighbours end in a link to node n, whose level is -1, at infinite cost.
    const Arc* neighbours
    int neighbour_count
    # It is a suitor of its first `courted` neighbours: at least of all nearer than its parent.
    int registered
    Arc* reverse_arcs
    int reverse_count
    # A far node's parent lies beyond its list, so it may want any node. Each level lists its own.
    int far_level
    # The deepest level that it may take. An anchor has just that one.
    int max_level
    bint is_fixed
    long long mark


cdef struct State:
    Weights weights
    double cost_per_weight
    # What a pair costs that a sparse graph does not join: infinite, or a penalty under a cap.
    float missing_cost
    # `centres` is 0 if there are anchors.
    int n, height, centres
    Random random
    int cursor
    Node* nodes
    int* levels
    Children children
    Children far_nodes
    int deepest_far_level
    # Nodes by level: level h fills order[starts[h]:starts[h + 1]].
    int* order
    int* positions
    int* starts
    # The move being judged. Nodes that it has already dealt with bear the current stamp.
    Change* changes
    int change_count
    long long stamp
    # The edges that each node may have, and may still take. Both are NULL without a cap.
    const int* max_degrees
    int* spare_degrees
    # The parents that `rebuild` starts from under a cap; -1 for a node that has to find one.
    int* given_parents
    Change* undone
    Arc* fallbacks
    # Exact only during a sweep of subtree moves.
    int* depths
    int* heights
    int* scratch
    # Draws from the exponential distribution: the rise in cost accepted at temperature 1.
    float* thresholds


cdef void allocate(State* state, Arena arena, const Arc* arcs, const int[::1] starts) except *
cdef void allocate_caps(State* state, Arena arena, const int[::1] max_degrees) except *
cdef void decode(State* state) noexcept nogil
cdef void measure_heights(State* state) noexcept nogil


cdef inline float draw_threshold(State* state, float temperature) noexcept nogil:
    return temperature * state.thresholds[below(&state.random, THRESHOLD_COUNT)]


cdef inline int next_node(State* state) noexcept nogil:
    """Near nodes have near numbers, so taking them in turn stays within the cache."""
    state.cursor = state.cursor + 1 if state.cursor + 1 < state.n else 0
    return state.cursor


cdef inline Arc draw_neighbour(State* state, int node, int among) noexcept nogil:
    """One of the first `among`, the nearer the likelier."""
    cdef double share = uniform(&state.random)
    among = min(among, state.nodes[node].neighbour_count)
    return state.nodes[node].neighbours[<int>(share * share * among)]


cdef inline float cost_between(const State* state, int a, int b) noexcept nogil:
    cdef double cost = edge_weight(&state.weights, a, b) * state.cost_per_weight
    return state.missing_cost if cost == INFINITY else <float>min(cost, 1e30)


cdef inline Arc arc_to(const State* state, int node, int other) noexcept nogil:
    return Arc(other, INFINITY if other == state.n else cost_between(state, node, other))


cdef inline bint needs_parent(const State* state, int node) noexcept nogil:
    return state.levels[node] and not state.nodes[node].is_fixed


cdef inline int least_height(const State* state, int node) noexcept nogil:
    """A node that may not sink to the last level counts as if a path hung from it."""
    return state.height - state.nodes[node].max_level


cdef inline Arc scan_for_parent(const State* state, int node, int level) noexcept nogil:
    """For complete graphs."""
    cdef int i, other, nearest = state.n
    cdef double rank, least = INFINITY
    for i in range(state.starts[level]):
        other = state.order[i]
        rank = edge_rank(&state.weights, node, other)
        if rank < least and state.levels[other] < level:
            nearest, least = other, rank
    return arc_to(state, node, nearest)


cdef inline Arc find_parent(const State* state, int node, int level) noexcept nogil:
    """The nearest node below `level`. It may be missing, at infinite cost."""
    cdef const Arc* candidate = state.nodes[node].neighbours
    cdef bint is_complete = state.weights.storage != GRAPH
    if is_complete and state.starts[level] <= FEW_CANDIDATES:
        return scan_for_parent(state, node, level)
    while state.levels[candidate.node] >= level:
        candidate += 1
    if is_complete and candidate.node == state.n:
        return scan_for_parent(state, node, level)
    return candidate[0]


cdef inline Arc scan_for_open_parent(const State* state, int node) noexcept nogil:
    """In a sparse graph all that are left are missing edges, and the lowest does least harm."""
    cdef int i, other, nearest = state.n
    cdef double rank, least = INFINITY
    for i in range(state.starts[state.levels[node]] - 1, -1, -1):
        other = state.order[i]
        if state.spare_degrees[other] > 0:
            if state.weights.storage == GRAPH:
                return arc_to(state, node, other)
            rank = edge_rank(&state.weights, node, other)
            if rank < least:
                nearest, least = other, rank
    return arc_to(state, node, nearest)


cdef inline Arc find_open_parent(const State* state, int node, float cost_limit) noexcept nogil:
    """The nearest node of a lower level that has room. It may be missed if it is too dear."""
    cdef const Arc* candidate = state.nodes[node].neighbours
    cdef int level = state.levels[node]
    while candidate.node != state.n:
        if candidate.cost >= cost_limit:
            return Arc(state.n, INFINITY)
        if state.levels[candidate.node] < level and state.spare_degrees[candidate.node] > 0:
            return candidate[0]
        candidate += 1
    return scan_for_open_parent(state, node)


cdef inline void register_reverse_arcs(State* state, int node) noexcept nogil:
    cdef Node* own = state.nodes + node
    cdef Node* other
    while own.neighbours[own.registered].cost < own.cost:
        other = state.nodes + own.neighbours[own.registered].node
        other.reverse_arcs[other.reverse_count] = Arc(node, own.neighbours[own.registered].cost)
        other.reverse_count += 1
        own.registered += 1


cdef inline void update_far_lists(State* state, int node) noexcept nogil:
    cdef Node* own = state.nodes + node
    if own.far_level:
        unlink(&state.far_nodes, node, own.far_level)
        own.far_level = 0
    if own.registered == own.neighbour_count and own.cost > own.neighbours[own.registered - 1].cost:
        own.far_level = state.levels[node]
        link(&state.far_nodes, node, own.far_level)
        state.deepest_far_level = max(state.deepest_far_level, own.far_level)


cdef inline void change_spare_degrees(
    State* state, int node, int parent, int change
) noexcept nogil:
    """For one edge. Two centres have no parent, but an edge between them."""
    state.spare_degrees[parent] += change
    if parent >= 0 or state.centres == 2:
        state.spare_degrees[node] += change


cdef inline void set_parent(State* state, int node, Arc parent) noexcept nogil:
    """A centre has the parent -1 and no cost."""
    cdef Node* own = state.nodes + node
    if state.spare_degrees:
        change_spare_degrees(state, node, own.parent, 1)
        change_spare_degrees(state, node, parent.node, -1)
    if own.parent >= 0:
        unlink(&state.children, node, own.parent)
    if parent.node >= 0:
        link(&state.children, node, parent.node)
    own.parent, own.cost = parent.node, parent.cost


cdef inline void assign_parent(State* state, int node, Arc parent) noexcept nogil:
    set_parent(state, node, parent)
    register_reverse_arcs(state, node)
    update_far_lists(state, node)
