"""Linear-time traversals: breadth-first search of a graph, and depths and heights in a forest."""

import numpy as np


def breadth_first_search(int n, const int[:, ::1] edges, roots):
    """Return each node's parent and depth in a breadth-first search from `roots`.

    `roots` is one node or several distinct ones. A root has the parent -1 and the depth 0, and a
    node that no path reaches has -1 for both. The edges are undirected, and their node numbers are
    not checked.
    """
    cdef int[::1] first_arc = np.full(n, -1, dtype=np.int32)
    cdef int[::1] next_arc = np.empty(2 * edges.shape[0], dtype=np.int32)
    cdef int[::1] parents = np.full(n, -1, dtype=np.int32)
    cdef int[::1] depths = np.full(n, -1, dtype=np.int32)
    cdef int[::1] queue = np.empty(n, dtype=np.int32)
    cdef int arc, node, other, visited = 0, queued = np.size(roots)
    np.asarray(queue)[:queued] = roots
    with nogil:
        for arc in range(next_arc.shape[0]):
            node = edges[arc // 2, arc % 2]
            next_arc[arc] = first_arc[node]
            first_arc[node] = arc
        for node in range(queued):
            depths[queue[node]] = 0
        while visited < queued:
            node = queue[visited]
            visited += 1
            arc = first_arc[node]
            while arc >= 0:
                other = edges[arc // 2, 1 - arc % 2]
                if depths[other] < 0:
                    parents[other] = node
                    depths[other] = depths[node] + 1
                    queue[queued] = other
                    queued += 1
                arc = next_arc[arc]
    return np.asarray(parents), np.asarray(depths)


def depths_and_heights(const int[::1] parents, least_heights=0):
    """Return each node's depth and height in a forest whose roots have the parent -1.

    The depth counts the edges up to the root, and the height those down to the deepest descendant.
    A node counts as having at least its height in `least_heights`, which is a number or an array.
    """
    cdef int n = parents.shape[0]
    cdef int[::1] order = bottom_up(parents)
    cdef int[::1] depths = np.zeros(n, dtype=np.int32)
    cdef int[::1] heights = np.full(n, least_heights, dtype=np.int32)
    cdef int i, rising, sinking
    with nogil:
        for i in range(n):
            rising, sinking = order[i], order[n - 1 - i]
            if parents[rising] >= 0:
                heights[parents[rising]] = max(heights[parents[rising]], heights[rising] + 1)
            if parents[sinking] >= 0:
                depths[sinking] = depths[parents[sinking]] + 1
    return np.asarray(depths), np.asarray(heights)


cdef int[::1] bottom_up(const int[::1] parents):
    """Return the nodes in an order in which each comes after all its children."""
    cdef int n = parents.shape[0]
    cdef int[::1] waiting = np.bincount(np.add(parents, 1), minlength=n + 1)[1:].astype(np.int32)
    cdef int[::1] order = np.empty(n, dtype=np.int32)
    cdef int leaf, node, count = 0
    with nogil:
        for leaf in range(n):
            node = leaf
            while node >= 0 and waiting[node] == 0:
                order[count], waiting[node] = node, -1
                count += 1
                node = parents[node]
                if node >= 0:
                    waiting[node] -= 1
    return order
