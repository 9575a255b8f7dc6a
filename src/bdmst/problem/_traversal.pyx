"""Breadth-first search over a list of edges."""

import numpy as np


def hang(int n, const int[:, ::1] edges, int root):
    """Each node's parent and depth below `root`; both are -1 where no path leads."""
    cdef int[::1] first_arc = np.full(n, -1, dtype=np.int32)
    cdef int[::1] next_arc = np.empty(2 * edges.shape[0], dtype=np.int32)
    cdef int[::1] parents = np.full(n, -1, dtype=np.int32)
    cdef int[::1] depths = np.full(n, -1, dtype=np.int32)
    cdef int[::1] queue = np.empty(n, dtype=np.int32)
    cdef int arc, node, other, visited = 0, queued = 1
    with nogil:
        for arc in range(next_arc.shape[0]):
            node = edges[arc // 2, arc % 2]
            next_arc[arc] = first_arc[node]
            first_arc[node] = arc
        queue[0] = root
        depths[root] = 0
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
