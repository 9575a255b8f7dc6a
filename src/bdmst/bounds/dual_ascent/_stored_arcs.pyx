"""The dual ascent's reduced costs, stored only for the arcs that may become tight.

The layered graph has n^2 H arcs, and most are too long to matter. The unstored arcs into a copy
share one upper bound on their load, and a block of them is stored before that reaches its cost.
"""

cimport cython
from libc.math cimport ldexp
from libc.stdlib cimport free

from bdmst.bounds.dual_ascent._blocks cimport BLOCK, INFINITE, reserve
from bdmst.problem._weights cimport WeightTable, edge_weight

# A block is stored while its least cost is still this many times the unstored load. A wide margin
# overstates loads less, and a narrow one makes the memory last. Validity depends on neither.
cdef double WIDEST_MARGIN = 3, NARROWEST_MARGIN = 1.2


@cython.final
cdef class StoredArcs:
    """The arcs into each copy below depth 0, within a budget of memory."""

    def __init__(self, graph, long long most_bytes, double gateway_cost):
        cdef WeightTable table = graph.instance.table
        self.owned, self.arena, self.weights = graph, Arena(), table.weights
        self.n, self.height, exponent = graph.n, graph.height, graph.ascent_exponent
        self.scales[:] = ldexp(1, exponent // 2), ldexp(1, exponent - exponent // 2)
        self.nodes, self.starts, self.blocks = graph.lists[:3]
        self.least_costs = graph.least_costs
        self.least_depths = graph.least_depths[graph.lists.nodes]
        self.max_depths = graph.copies.max_depths[graph.lists.nodes]
        self.max_parent_depths = graph.copies.max_parent_depths[graph.lists.nodes]
        self.virtual_root = -1 if graph.copies.virtual_root is None else graph.n - 1
        self.gateway_cost = gateway_cost
        self.by_head = <InArcs*>self.arena.take(<size_t>self.n * self.height, sizeof(InArcs))
        self.bytes_left = most_bytes - <long long>self.n * self.height * sizeof(InArcs)
        self.share_per_byte = 1.0 / max(most_bytes, 1) if self.bytes_left > 0 else 0

    def __dealloc__(self):
        cdef size_t i
        for i in range(<size_t>self.n * self.height if self.by_head else 0):
            free(self.by_head[i].costs.values)

    cdef InArcs* into(self, int depth, int position) noexcept nogil:
        return self.by_head + <size_t>(depth - 1) * self.n + position

    cdef inline double margin(self) noexcept nogil:
        cdef double left = self.bytes_left * self.share_per_byte
        return NARROWEST_MARGIN + (WIDEST_MARGIN - NARROWEST_MARGIN) * left * left

    cdef int store_blocks(self, int depth, int position, int expected_load) noexcept nogil:
        """Store the blocks that more load may make tight, as far as the memory allows.

        Return the further load that the unstored arcs can take with no negative reduced cost.
        """
        cdef InArcs* arcs = self.into(depth, position)
        cdef const int* least_costs = &self.least_costs[self.starts[position]]
        cdef int stored = arcs.costs.count // BLOCK, wanted = stored
        if depth > self.max_depths[position]:
            return INFINITE
        cdef double limit = min(self.margin() * (arcs.unstored_load + expected_load), INFINITE - 1)
        while least_costs[wanted] <= limit:
            wanted += 1
        if not reserve(&arcs.costs, wanted * BLOCK, &self.bytes_left):
            wanted = stored
        for stored in range(stored, wanted):
            self.store_block(depth, position, self.blocks[self.starts[position] + stored])
        if least_costs[wanted] == INFINITE:
            return INFINITE
        return least_costs[wanted] - arcs.unstored_load

    cdef inline bint may_be_parent(self, int position, int depth) noexcept nogil:
        return self.least_depths[position] <= depth <= self.max_parent_depths[position]

    cdef void store_block(self, int depth, int position, int block) noexcept nogil:
        cdef InArcs* arcs = self.into(depth, position)
        cdef int* costs = arcs.costs.values + arcs.costs.count
        cdef int lane, tail
        cdef double cost
        for lane in range(BLOCK):
            tail, cost = BLOCK * block + lane, INFINITE
            if tail < self.n and tail != position and self.may_be_parent(tail, depth - 1):
                cost = edge_weight(&self.weights, self.nodes[position], self.nodes[tail])
                cost = cost * self.scales[0] * self.scales[1]
                cost += self.gateway_cost if tail == self.virtual_root else 0
            costs[lane] = <int>cost - arcs.unstored_load if cost < INFINITE else INFINITE
        arcs.costs.count += BLOCK
