"""The arcs of the layered graph, of which only those that may become tight are stored."""

cimport cython
from libc.math cimport ldexp
from libc.stdlib cimport free

from bdmst.bounds.dual_ascent._blocks cimport BLOCK, FAR, make_room
from bdmst.problem._weights cimport WeightTable, edge_weight

# A block is split off while its cost is still this many times the charge on the rest. A wide
# margin overcharges less, and a narrow one makes the memory last.
cdef double WIDEST_MARGIN = 3, NARROWEST_MARGIN = 1.2


@cython.final
cdef class Rows:
    def __init__(self, graph, long long most_bytes):
        cdef WeightTable table = graph.instance.table
        self.owned, self.arena, self.weights = graph, Arena(), table.weights
        self.n, self.height, exponent = graph.n, graph.height, graph.ascent_exponent
        self.scales[:] = ldexp(1, exponent // 2), ldexp(1, exponent - exponent // 2)
        self.nodes, self.starts, self.blocks = graph.lists[:3]
        self.least_costs = graph.least_costs
        self.least_depths = graph.least_depths[graph.lists.nodes]
        self.rows = <Row*>self.arena.take(<size_t>self.n * self.height, sizeof(Row))
        self.bytes_left = most_bytes - <long long>self.n * self.height * sizeof(Row)
        self.share_per_byte = 1.0 / max(most_bytes, 1) if self.bytes_left > 0 else 0

    def __dealloc__(self):
        cdef size_t i
        for i in range(<size_t>self.n * self.height if self.rows else 0):
            free(self.rows[i].costs.values)

    cdef Row* row(self, int depth, int position) noexcept nogil:
        return self.rows + <size_t>(depth - 1) * self.n + position

    cdef inline double margin(self) noexcept nogil:
        cdef double left = self.bytes_left * self.share_per_byte
        return NARROWEST_MARGIN + (WIDEST_MARGIN - NARROWEST_MARGIN) * left * left

    cdef int widen(self, int depth, int position, int expected_charge) noexcept nogil:
        """Split off the blocks that a further charge may need. Returns what the rest can bear."""
        cdef Row* row = self.row(depth, position)
        cdef const int* least_costs = &self.least_costs[self.starts[position]]
        cdef int stored = row.costs.count // BLOCK, wanted = stored
        cdef double reach = min(self.margin() * (row.rest_charge + expected_charge), FAR - 1)
        while least_costs[wanted] <= reach:
            wanted += 1
        if not make_room(&row.costs, wanted * BLOCK, &self.bytes_left):
            wanted = stored
        for stored in range(stored, wanted):
            self.open_block(depth, position, self.blocks[self.starts[position] + stored])
        return FAR if least_costs[wanted] == FAR else least_costs[wanted] - row.rest_charge

    cdef void open_block(self, int depth, int position, int block) noexcept nogil:
        cdef Row* row = self.row(depth, position)
        cdef int* costs = row.costs.values + row.costs.count
        cdef int lane, tail
        cdef double cost
        for lane in range(BLOCK):
            tail, cost = BLOCK * block + lane, FAR
            if tail < self.n and tail != position and self.least_depths[tail] < depth:
                cost = edge_weight(&self.weights, self.nodes[position], self.nodes[tail])
                cost = cost * self.scales[0] * self.scales[1]
            costs[lane] = <int>cost - row.rest_charge if cost < FAR else FAR
        row.costs.count += BLOCK
