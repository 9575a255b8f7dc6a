"""The greedy decoder that the rivals share: it grows a tree of bounded depth from its centre.

Each node in turn is attached to its cheapest placed node that may still take children. With the
nodes in random order, that is the randomized greedy heuristic (RGH).
"""

import numpy as np

from libc.math cimport INFINITY

from bdmst._bits cimport lowest_set_bit
from bdmst.problem._weights cimport WeightTable, edge_weight

from bdmst.problem.neighbours import nearest_neighbours


cdef enum:
    ENTRIES_IN_ALL_LISTS = 2000000
    # With fewer nodes placed, scanning them beats walking a neighbour list.
    FEW_PLACED = 24


cdef inline unsigned int shallower_in_block(
    const int* near, const int* depths, int limit
) noexcept nogil:
    """Return a bit for each of BLOCK nodes, set if its depth is less than `limit`.

    A branch for each node would often be mispredicted.
    """
    cdef unsigned int hits = 0
    cdef int lane
    for lane in range(BLOCK - 1, -1, -1):
        hits = 2 * hits + <unsigned int>(depths[near[lane]] < limit)
    return hits


cdef int scan_placed(Builder tree, int node, int limit, double* cost) noexcept nogil:
    cdef int i, other, cheapest = -1
    cdef double candidate, least = INFINITY
    for i in range(tree.placed):
        other = tree.order[i]
        if tree.depths[other] < limit:
            candidate = edge_weight(&tree.weights, node, other)
            if candidate < least:
                least, cheapest = candidate, other
    cost[0] = least
    return cheapest


cdef int walk_list(Builder tree, int node, int limit, double* cost) noexcept nogil:
    """Continue the search of `cheapest_parent` beyond the first block of neighbours."""
    cdef size_t start = <size_t>node * tree.width + BLOCK, stop = <size_t>(node + 1) * tree.width
    cdef unsigned int hits
    cdef int parent
    while start < stop and tree.placed >= FEW_PLACED:
        hits = shallower_in_block(tree.near + start, tree.depths, limit)
        if hits:
            parent = tree.near[start + lowest_set_bit(hits)]
            cost[0] = edge_weight(&tree.weights, node, parent)
            return parent
        start += BLOCK
    return scan_placed(tree, node, limit, cost)


cdef inline int cheapest_parent(Builder tree, int node, int limit, double* cost) noexcept nogil:
    """Return the cheapest placed node of a depth less than `limit`, and write its `cost`."""
    cdef unsigned int hits = shallower_in_block(tree.heads + BLOCK * node, tree.depths, limit)
    if not hits:
        return walk_list(tree, node, limit, cost)
    cost[0] = tree.head_costs[BLOCK * node + lowest_set_bit(hits)]
    return tree.heads[BLOCK * node + lowest_set_bit(hits)]


cdef inline void place(Builder tree, int node, int parent, int depth, double cost) noexcept nogil:
    tree.order[tree.placed] = node
    tree.placed += 1
    tree.parents[node] = parent
    tree.depths[node] = depth
    tree.costs[node] = cost


cdef inline void place_cheapest(Builder tree, int node) noexcept nogil:
    cdef double cost
    cdef int parent = cheapest_parent(tree, node, tree.height, &cost)
    place(tree, node, parent, tree.depths[parent] + 1, cost)


cdef class Builder:
    """A tree under construction, with the task's weights, neighbour lists and random state."""

    def __init__(self, task):
        cdef WeightTable table = task.instance.table
        nodes, costs = nearest_neighbours(task.instance, ENTRIES_IN_ALL_LISTS // task.instance.n)
        padding = ((0, 0), (0, (BLOCK - nodes.shape[1] % BLOCK) % BLOCK))
        nodes, costs = np.pad(nodes, padding, mode="edge"), np.pad(costs, padding, mode="edge")
        cdef const int[:, ::1] near = nodes
        cdef const int[:, ::1] heads = nodes[:, :BLOCK].copy()
        cdef const double[:, ::1] head_costs = costs[:, :BLOCK].copy()
        self.owned = (table, near, heads, head_costs)
        self.width, self.near = near.shape[1], &near[0, 0]
        self.heads, self.head_costs = &heads[0, 0], &head_costs[0, 0]
        self.weights = table.weights
        self.random.state = task.seed
        self.n, self.k = table.weights.n, task.k
        self.centres, self.height = 1 + self.k % 2, self.k // 2
        self.arena = Arena()
        self.order = self.arena.ints(self.n)
        self.parents = self.arena.ints(self.n)
        self.depths = self.arena.ints(self.n)
        self.costs = self.arena.doubles(self.n)

    cdef void start_tree(self, int centre, int second_centre) noexcept nogil:
        """Start a new tree. The second centre is used only if k is odd, and -1 means none."""
        cdef int* depths = self.depths
        cdef int node
        for node in range(self.n):
            depths[node] = UNPLACED
        self.placed = 0
        place(self, centre, -1, 0, 0)
        if self.centres == 2 and second_centre >= 0:
            place(self, second_centre, centre, 0, edge_weight(&self.weights, centre, second_centre))

    cdef void attach(self, int node, int parent, double cost) noexcept nogil:
        place(self, node, parent, self.depths[parent] + 1, cost)

    cdef void attach_cheapest(self, int node) noexcept nogil:
        place_cheapest(self, node)

    cdef void decode(self, const int* permutation) noexcept nogil:
        """Build a permutation's tree: the first nodes are the centre, the rest join greedily."""
        cdef int i
        self.start_tree(permutation[0], permutation[1])
        for i in range(self.centres, self.n):
            place_cheapest(self, permutation[i])

    cdef int cheapest_above(self, int node, int limit, double* cost) noexcept nogil:
        """Return the cheapest placed node of a depth less than `limit`, and write its `cost`."""
        return cheapest_parent(self, node, limit, cost)

    cdef double weight(self) noexcept nogil:
        cdef double total = 0
        cdef int node
        for node in range(self.n):
            total += self.costs[node]
        return total

    cdef object parent_array(self):
        return np.array(<int[:self.n]>self.parents)
