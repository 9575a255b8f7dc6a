"""Singh and Gupta's improvement step, the local search in CBTC-I, RGH-I and PEA-I.

A node moves, with its subtree, to a cheaper parent whose depth is less than the node's own.
"""

cimport cython

from bdmst.algorithms.rivals._builder cimport BLOCK
from bdmst.problem._children cimport clear_children, link, list_subtree, new_children, unlink
from bdmst.problem._weights cimport edge_weight


@cython.final
cdef class Improver:
    """Improves the tree of one builder in place."""

    def __init__(self, Builder tree not None):
        self.tree = tree
        self.children = new_children(tree.arena, tree.n)
        self.moves = <Move*>tree.arena.take(<size_t>tree.n * BLOCK, sizeof(Move))
        self.far_nodes = tree.arena.ints(tree.n)
        self.stack = tree.arena.ints(tree.n)

    cdef void list_moves(self) noexcept nogil:
        """List the children, the candidate moves and the far nodes of the current tree.

        To avoid branches, each node writes a whole block of moves, and keeps those that precede its
        parent.
        """
        cdef Move* slot = self.moves
        cdef const int* head
        cdef int node, lane, rank, parent, far_count = 0
        clear_children(&self.children, self.tree.n)
        for node in range(self.tree.n):
            if self.tree.depths[node] == 0:
                continue
            parent, head, rank = self.tree.parents[node], self.tree.heads + BLOCK * node, BLOCK
            link(&self.children, node, parent)
            for lane in range(BLOCK):
                slot[lane] = Move(node, head[lane])
                rank = min(rank, lane + BLOCK * <int>(head[lane] != parent))
            slot += rank % BLOCK
            self.far_nodes[far_count] = node
            far_count += rank // BLOCK
        self.move_count, self.far_count = slot - self.moves, far_count

    cdef bint try_move(self, int node, int parent, double cost) noexcept nogil:
        """Give the node this parent if that is cheaper.

        Return true if its subtree rose, which may let other nodes move.
        """
        cdef int* depths = self.tree.depths
        cdef int i, rise = depths[node] - depths[parent] - 1
        if cost >= self.tree.costs[node]:
            return False
        unlink(&self.children, node, self.tree.parents[node])
        link(&self.children, node, parent)
        self.tree.parents[node] = parent
        self.tree.costs[node] = cost
        if rise:
            for i in range(list_subtree(&self.children, node, self.stack)):
                depths[self.stack[i]] -= rise
        return rise > 0

    cdef bint sweep(self) noexcept nogil:
        """Try every candidate move and far node once, and return whether any subtree rose."""
        cdef const int* depths = self.tree.depths
        cdef Move* moves = self.moves
        cdef bint rose = False
        cdef int i, node, parent
        cdef double cost
        for i in range(self.move_count):
            node, parent = moves[i].node, moves[i].parent
            if depths[parent] < depths[node]:
                rose |= self.try_move(node, parent, edge_weight(&self.tree.weights, node, parent))
                # The move is made or will never gain. A node is not above itself, so this ends it.
                moves[i].parent = node
        for i in range(self.far_count):
            node = self.far_nodes[i]
            parent = self.tree.cheapest_above(node, depths[node], &cost)
            rose |= self.try_move(node, parent, cost)
        return rose

    cdef void improve(self) noexcept nogil:
        """Move nodes until none has a cheaper parent of a smaller depth than its own."""
        self.list_moves()
        while self.sweep():
            pass
