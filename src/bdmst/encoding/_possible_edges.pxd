from bdmst._memory cimport Arena
from bdmst._random cimport Random


cdef struct Pair:
    int first
    int second


cdef struct Exchange:
    # These are the paper's nodes: p loses its edge, and r, in p's subtree, is joined to a.
    int pruned
    int new_root
    int anchor


cdef class PossibleEdges:
    cdef Arena arena
    cdef int n, arc_count
    # Each edge is two arcs. Those that leave node v lie between starts[v] and starts[v + 1].
    cdef const int[::1] starts, tails, heads
    cdef int* arcs
    cdef int* marks

    cdef Pair draw_arc(self, Random* random) noexcept nogil
    cdef void draw_by_prim(self, int* parents, Random* random) noexcept nogil
    cdef void draw_uniformly(self, int* parents, Random* random) noexcept nogil
    cdef Exchange draw_exchange(
        self, const int* parents, bint is_cao, Random* random
    ) noexcept nogil


cdef inline int root_above(const int* parents, int node) noexcept nogil:
    while parents[node] >= 0:
        node = parents[node]
    return node


cdef inline bint is_in_tree(const int* parents, Pair edge) noexcept nogil:
    return parents[edge.first] == edge.second or parents[edge.second] == edge.first


cdef inline void reverse_path(int* parents, int node, int top, int parent) noexcept nogil:
    """Reverse the path from `node` up to its ancestor `top`, and attach `node` to `parent`.

    This roots the subtree of `top` at `node`. To root the whole tree there, pass its root and -1.
    """
    cdef int above
    while parent != top:
        above = parents[node]
        parents[node] = parent
        parent, node = node, above


cdef inline bint join_parts(int* parents, Pair edge) noexcept nogil:
    """Add an edge to a forest unless it would close a cycle, and return whether it was added."""
    cdef int top = root_above(parents, edge.first)
    if top == root_above(parents, edge.second):
        return False
    reverse_path(parents, edge.first, top, edge.second)
    return True
