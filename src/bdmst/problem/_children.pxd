# Doubly linked lists of each node's children, for searches that move subtrees of a rooted tree.

from bdmst._memory cimport Arena


cdef struct Children:
    # By node: its first child, and its next and previous siblings. -1 means that there is none.
    int* first
    int* next
    int* previous


cdef inline Children new_children(Arena arena, int n) except *:
    """Allocate empty lists for `n` nodes."""
    # `previous` has a spare slot at -1, so that linking needs no branch.
    cdef Children children = Children(arena.ints(n), arena.ints(n), arena.ints(n + 1) + 1)
    clear_children(&children, n)
    return children


cdef inline void clear_children(Children* children, int n) noexcept nogil:
    """Empty the list of every node."""
    cdef int* first = children.first
    cdef int node
    for node in range(n):
        first[node] = -1


cdef inline void link(Children* children, int node, int parent) noexcept nogil:
    """Make `node`, which must be in no list, the first child of `parent`."""
    cdef int sibling = children.first[parent]
    children.next[node] = sibling
    children.previous[node] = -1
    children.previous[sibling] = node
    children.first[parent] = node


cdef inline void unlink(Children* children, int node, int parent) noexcept nogil:
    """Remove `node` from the children of `parent`. It keeps its own children."""
    cdef int before = children.previous[node], after = children.next[node]
    children.previous[after] = before
    if before < 0:
        children.first[parent] = after
    else:
        children.next[before] = after


cdef inline int list_subtree(const Children* children, int top, int* nodes) noexcept nogil:
    """Write `top` and its descendants to `nodes` in breadth-first order, and return their count."""
    cdef int child, visited = 0, count = 1
    nodes[0] = top
    while visited < count:
        child = children.first[nodes[visited]]
        while child >= 0:
            nodes[count] = child
            count += 1
            child = children.next[child]
        visited += 1
    return count
