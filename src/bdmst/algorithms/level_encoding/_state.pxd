# A spanning tree in the level encoding, with the indexes that let a move be evaluated locally.
#
# The centre (one node, or two if k is odd) has level 0, and every other node a level in
# 1 .. height. A node's parent is its nearest node above it, which means of a smaller level. In a
# complete graph every such assignment is a tree within the bound, and an optimal tree is among
# them. In a sparse graph an assignment must also leave each node a neighbour above it.
#
# In place of a centre there may be fixed nodes, which keep their level and need no parent: the
# user's roots, or the nodes through which a region is attached to the rest of a tree. Gateways that
# the search chooses are a centre of any size, without a central edge.
#
# Where no start is known to be a tree, a node that finds no parent takes the sentinel, node n, at
# a penalty. Every assignment of levels can then be decoded, and the search removes such orphans.
#
# Costs are edge weights times `cost_per_weight`, in single precision.
#
# Invariants. `decode` establishes them, and every level move keeps them:
#
#   1. A parent's level is smaller than its child's, and no level exceeds the node's `max_level`.
#   2. Without a degree cap, no node above a node is nearer to it than its parent. Under a cap the
#      nearest may be full, so the parents are part of the solution; no spare degree is negative.
#   3. `children` is the inverse of the parents, and `order` is sorted by level.
#   4. A node is in the reverse arcs of every listed neighbour that is nearer than its parent, and
#      in `far_nodes` if its parent lies beyond its list. So a node that rises finds in these two
#      all the nodes that may now prefer it.
#
# Subtree moves change parents without regard to levels. `set_deepest_levels` ends a series of
# them, and restores the invariants.

from libc.math cimport INFINITY

from bdmst._memory cimport Arena
from bdmst._random cimport Random, below, uniform
from bdmst.problem._children cimport Children, link, unlink
from bdmst.problem._weights cimport GRAPH, Weights, edge_rank, edge_weight


cdef enum:
    # With at most this many nodes above, trying each beats walking a neighbour list.
    FEW_CANDIDATES = 12
    THRESHOLD_COUNT = 4096
    MOVES_PER_CLOCK_READING = 512


cdef struct Arc:
    # An edge as one of its ends sees it: the other end, and the cost.
    int node
    float cost


cdef struct Change:
    int node
    Arc parent


cdef struct Node:
    # The centre and the fixed nodes have the parent -1 and the cost 0.
    int parent
    float cost
    # The neighbours are sorted by cost. A sentinel follows them: node n, of level -1, at infinite
    # cost, which ends every search for a parent.
    const Arc* neighbours
    int neighbour_count
    # The node is in the reverse arcs of its first `registered` neighbours. Only `decode` removes
    # reverse arcs, so some may come from nodes that have since found a nearer parent.
    int registered
    Arc* reverse_arcs
    int reverse_count
    # The level under which `far_nodes` lists this node, or 0 if it is not listed.
    int far_level
    # The deepest level that the node may take. A fixed node always has this level.
    int max_level
    bint is_fixed, may_be_centre
    # This equals the state's `stamp` once the current move has dealt with the node.
    long long mark


cdef struct State:
    Weights weights
    double cost_per_weight
    # The cost of a pair that a sparse graph does not join is infinite, or a penalty under a cap.
    float missing_cost
    # An orphan's cost is infinite, unless orphans are allowed.
    float orphan_cost
    # `height` is the deepest level allowed. `free_centres` counts the nodes on level 0 that are
    # not fixed.
    int n, height, free_centres
    bint has_central_edge
    Random random
    # This is the node that `next_node` returned last.
    int cursor
    Node* nodes
    int* levels
    Children children
    # A far node's parent lies beyond its neighbour list. Each level has a list of its far nodes,
    # and the lists below `deepest_far_level` are empty.
    Children far_nodes
    int deepest_far_level
    # Level h fills order[starts[h]:starts[h + 1]], and order[positions[v]] is v.
    int* order
    int* positions
    int* starts
    # The move being evaluated proposes these new parents. They are not yet in the tree.
    Change* changes
    int change_count
    long long stamp
    # A spare degree is the maximum degree less the degree. Having no parent takes up a node's
    # `centre_degrees`, which may be negative. The arrays are NULL without a cap.
    const int* max_degrees
    const int* centre_degrees
    int* spare_degrees
    # Under a cap `decode` starts from these parents, where -1 means that one is to be found.
    int* given_parents
    # The degree repair keeps here its undo log, and the best other parent of each child.
    Change* undone
    Arc* fallbacks
    # Depths are exact only during subtree moves; heights also just after `measure_heights`.
    # A node's height counts the edges down to its deepest descendant; see `least_height`.
    int* depths
    int* heights
    int* scratch
    # These are quantiles of the exponential distribution. Only the annealer fills and uses them.
    float* thresholds


cdef void allocate(State* state, Arena arena, const Arc* arcs, const int[::1] starts) except *
cdef void allocate_caps(
    State* state, Arena arena, const int[::1] max_degrees, const int[::1] centre_degrees
) except *
cdef void decode(State* state) noexcept nogil
cdef void measure_heights(State* state) noexcept nogil


cdef inline float draw_threshold(State* state, float temperature) noexcept nogil:
    """Draw the increase in cost that a move must stay under to be accepted.

    The draw is exponential with mean `temperature`, which is the Metropolis criterion.
    """
    return temperature * state.thresholds[below(&state.random, THRESHOLD_COUNT)]


cdef inline int next_node(State* state) noexcept nogil:
    """Return the nodes in turn. Near points have near numbers, so this stays in the cache."""
    state.cursor = state.cursor + 1 if state.cursor + 1 < state.n else 0
    return state.cursor


cdef inline Arc draw_neighbour(State* state, int node, int among) noexcept nogil:
    """Draw one of the node's `among` nearest neighbours, the nearer ones more often."""
    cdef double share = uniform(&state.random)
    among = min(among, state.nodes[node].neighbour_count)
    return state.nodes[node].neighbours[<int>(share * share * among)]


cdef inline float cost_between(const State* state, int a, int b) noexcept nogil:
    cdef double cost = edge_weight(&state.weights, a, b) * state.cost_per_weight
    return state.missing_cost if cost == INFINITY else <float>min(cost, 1e30)


cdef inline Arc arc_to(const State* state, int node, int other) noexcept nogil:
    """Return the arc from `node` to `other`, which may be the sentinel."""
    return Arc(other, state.orphan_cost if other == state.n else cost_between(state, node, other))


cdef inline bint needs_parent(const State* state, int node) noexcept nogil:
    return state.levels[node] and not state.nodes[node].is_fixed


cdef inline int least_height(const State* state, int node) noexcept nogil:
    """Return the height that a node has as a leaf.

    A node that may not take the last level counts as if a path led from it down to that level.
    """
    return state.height - state.nodes[node].max_level


cdef inline Arc scan_for_parent(const State* state, int node, int level) noexcept nogil:
    """Return the nearest node above `level` by trying them all. The graph must be complete."""
    cdef int i, other, nearest = state.n
    cdef double rank, least = INFINITY
    for i in range(state.starts[level]):
        other = state.order[i]
        rank = edge_rank(&state.weights, node, other)
        if rank < least and state.levels[other] < level:
            nearest, least = other, rank
    return arc_to(state, node, nearest)


cdef inline Arc find_parent(const State* state, int node, int level) noexcept nogil:
    """Return the arc to the nearest node above `level`, or to the sentinel if there is none."""
    cdef const Arc* candidate = state.nodes[node].neighbours
    cdef bint is_complete = state.weights.storage != GRAPH
    if is_complete and state.starts[level] <= FEW_CANDIDATES:
        return scan_for_parent(state, node, level)
    while state.levels[candidate.node] >= level:
        candidate += 1
    if candidate.node != state.n:
        return candidate[0]
    return scan_for_parent(state, node, level) if is_complete else arc_to(state, node, state.n)


cdef inline Arc scan_for_open_parent(const State* state, int node) noexcept nogil:
    """Return the nearest node above `node` with a spare degree, by trying them all.

    In a sparse graph only missing edges are left by now. They all cost the same, so the deepest
    node is taken, where a missing edge does least harm.
    """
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
    """Return the nearest node above `node` with a spare degree.

    The sentinel is returned if there is none. It may be returned, at an infinite cost, if that
    node costs `cost_limit` or more.
    """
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
    """Enter the node in the reverse arcs of each neighbour that is nearer than its parent."""
    cdef Node* own = state.nodes + node
    cdef Node* other
    while own.neighbours[own.registered].cost < own.cost:
        other = state.nodes + own.neighbours[own.registered].node
        other.reverse_arcs[other.reverse_count] = Arc(node, own.neighbours[own.registered].cost)
        other.reverse_count += 1
        own.registered += 1


cdef inline void update_far_lists(State* state, int node) noexcept nogil:
    """List the node under its level if its parent lies beyond its list, and else unlist it."""
    cdef Node* own = state.nodes + node
    if own.far_level:
        unlink(&state.far_nodes, node, own.far_level)
        own.far_level = 0
    if (
        0 < own.registered == own.neighbour_count
        and own.cost > own.neighbours[own.registered - 1].cost
    ):
        own.far_level = state.levels[node]
        link(&state.far_nodes, node, own.far_level)
        state.deepest_far_level = max(state.deepest_far_level, own.far_level)


cdef inline void change_spare_degrees(
    State* state, int node, int parent, int change
) noexcept nogil:
    """Add `change` at both ends of the edge from `node` to `parent`, which may be -1."""
    state.spare_degrees[parent] += change
    state.spare_degrees[node] += change if parent >= 0 else change * state.centre_degrees[node]


cdef inline void set_parent(State* state, int node, Arc parent) noexcept nogil:
    """Change a node's parent, children lists and spare degrees, but not invariant 4's indexes."""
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
    """Change a node's parent, and bring the reverse arcs and the far lists up to date."""
    set_parent(state, node, parent)
    register_reverse_arcs(state, node)
    update_far_lists(state, node)
