# The children of each node of a rooted tree, as doubly linked lists that end in -1.

from bdmst._memory cimport Arena


cdef struct Children:
    int* first
    int* next
    int* previous


cdef inline Children new_children(Arena arena, int n) except *:
    # `previous` has a spare slot at -1, so that linking needs no branch.
    cdef Children children = Children(arena.ints(n), arena.ints(n), arena.ints(n + 1) + 1)
    clear_children(&children, n)
    return children


cdef inline void clear_children(Children* children, int n) noexcept nogil:
    cdef int* first = children.first
    cdef int node
    for node in range(n):
        first[node] = -1


cdef inline void link(Children* children, int node, int parent) noexcept nogil:
    cdef int sibling = children.first[parent]
    children.next[node] = sibling
    children.previous[node] = -1
    children.previous[sibling] = node
    children.first[parent] = node


cdef inline void unlink(Children* children, int node, int parent) noexcept nogil:
    cdef int before = children.previous[node], after = children.next[node]
    children.previous[after] = before
    if before < 0:
        children.first[parent] = after
    else:
        children.next[before] = after


cdef inline int list_subtree(const Children* children, int top, int* nodes) noexcept nogil:
    """Write `top` and its descendants, level by level, and return their number."""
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
