"""The greedy constructions RGH, CBTC and OTTC, and the loop that keeps the best of many starts."""

from libc.math cimport INFINITY

from bdmst._monitor cimport Monitor
from bdmst._random cimport shuffle
from bdmst.algorithms.rivals._builder cimport UNPLACED, Builder
from bdmst.algorithms.rivals._improver cimport Improver
from bdmst.problem._weights cimport edge_weight


cdef class Construction(Builder):
    """The randomized greedy heuristic (RGH). Subclasses replace `construct`."""

    # RGH keeps its permutation here. Prim's algorithm keeps the unplaced nodes in queue[placed:].
    cdef int* queue

    def __init__(self, task):
        super().__init__(task)
        self.queue = self.arena.ints(self.n)

    cdef void reset_queue(self) noexcept nogil:
        cdef int node
        for node in range(self.n):
            self.queue[node] = node

    cdef void construct(self, int start) noexcept nogil:
        """Build a tree with a random centre, and the other nodes in random order."""
        self.reset_queue()
        shuffle(&self.random, self.queue, self.n)
        self.decode(self.queue)

    def best_of(self, int starts, bint improved, Monitor monitor not None):
        """Return the parents in the lightest tree of `starts`, and the weight from every start.

        At least one tree is built, even if the monitor has stopped.
        """
        cdef int[::1] nodes = <int[:self.n]>self.arena.ints(self.n)
        cdef Improver improver = Improver(self) if improved else None
        cdef int start
        for start in range(self.n):
            nodes[start] = start
        shuffle(&self.random, &nodes[0], self.n)
        weights = []
        while len(weights) < starts and not (weights and monitor.should_stop()):
            start = nodes[len(weights) % self.n]
            with nogil:
                self.construct(start)
                if improved:
                    improver.improve()
            weights.append(self.weight())
            if len(weights) == 1 or self.weight() < monitor.best_weight:
                best = self.parent_array()
            monitor.report(len(weights), self.weight())
        return best, weights


cdef class CentreBased(Construction):
    """Centre-based tree construction (CBTC): Prim's algorithm with a limit on the depth.

    Until a node is placed, `parents` and `costs` hold its cheapest edge to the tree.
    """

    cdef void construct(self, int start) noexcept nogil:
        self.start_tree(start, self.near[<size_t>start * self.width])
        self.recompute_keys(self.height)
        while self.placed < self.n:
            self.add_cheapest(self.height)

    cdef void relax_edges(self, int node) noexcept nogil:
        """Make `node` the parent-to-be of each unplaced node to which it has a cheaper edge."""
        cdef int i, other
        cdef double cost
        for i in range(self.placed, self.n):
            other = self.queue[i]
            cost = edge_weight(&self.weights, node, other)
            if cost < self.costs[other]:
                self.costs[other] = cost
                self.parents[other] = node

    cdef void recompute_keys(self, int limit) noexcept nogil:
        """Find every unplaced node's cheapest edge to a node whose depth is less than `limit`."""
        cdef int node, i = self.placed
        for node in range(self.n):
            if self.depths[node] == UNPLACED:
                self.queue[i] = node
                self.costs[node] = INFINITY
                i += 1
        for i in range(self.placed):
            if self.depths[self.order[i]] < limit:
                self.relax_edges(self.order[i])

    cdef int add_cheapest(self, int limit) noexcept nogil:
        """Place and return the unplaced node with the cheapest edge to the tree."""
        cdef int i, node, cheapest = self.placed
        cdef double least = INFINITY
        for i in range(self.placed, self.n):
            if self.costs[self.queue[i]] < least:
                least, cheapest = self.costs[self.queue[i]], i
        node = self.queue[cheapest]
        self.queue[cheapest] = self.queue[self.placed]
        self.attach(node, self.parents[node], least)
        if self.depths[node] < limit:
            self.relax_edges(node)
        return node


cdef class OneTime(CentreBased):
    """One-time tree construction (OTTC): Prim's algorithm with a limit on the diameter.

    Here `depths` holds eccentricities. A new leaf's is its parent's plus one, and the others change
    only when the diameter grows, so the keys are recomputed only once, when it reaches k.
    """

    cdef int* distances

    def __init__(self, task):
        super().__init__(task)
        self.distances = self.arena.ints(self.n)

    cdef void construct(self, int start) noexcept nogil:
        cdef int node, diameter = 0
        self.start_tree(start, -1)
        self.recompute_keys(self.k)
        while self.placed < self.n:
            node = self.add_cheapest(self.k)
            if self.depths[node] > diameter:
                diameter += 1
                self.raise_eccentricities(node)
                if diameter == self.k:
                    self.recompute_keys(self.k)

    cdef void raise_eccentricities(self, int leaf) noexcept nogil:
        """Raise each eccentricity to the distance from a leaf that has increased the diameter."""
        cdef int i, node, distance = 0
        for i in range(self.placed):
            self.distances[self.order[i]] = -1
        while leaf >= 0:
            self.distances[leaf] = distance
            leaf, distance = self.parents[leaf], distance + 1
        for i in range(self.placed):
            node = self.order[i]
            if self.distances[node] < 0:
                self.distances[node] = self.distances[self.parents[node]] + 1
            self.depths[node] = max(self.depths[node], self.distances[node])
