"""One C interface to edge weights, whether they come from points, a matrix or a sparse graph."""

import numpy as np

from bdmst._monitor cimport Monitor


cdef class WeightTable:
    """An instance's weights as a C struct, together with the arrays that the struct points into.

    No method checks its node numbers.
    """

    @staticmethod
    def of_points(const double[:, ::1] points, metric):
        """Return the table of the distances between points that `metric.embed` has embedded."""
        cdef WeightTable table = WeightTable()
        table.owned_arrays = points
        table.weights.storage = (
            PLANE if points.shape[1] == 2 and metric.name == "euclidean" else POINTS
        )
        table.weights.n = points.shape[0]
        table.weights.values = &points[0, 0]
        table.weights.dimensions = points.shape[1]
        table.weights.norm = metric.norm
        table.weights.on_sphere = metric.on_sphere
        table.weights.scale = metric.scale
        table.weights.rounding = metric.rounding
        return table

    @staticmethod
    def of_matrix(const double[:, ::1] matrix):
        """Return the table of a symmetric matrix, which is not copied."""
        cdef WeightTable table = WeightTable()
        table.owned_arrays = matrix
        table.weights.storage = MATRIX
        table.weights.n = matrix.shape[0]
        table.weights.values = &matrix[0, 0]
        return table

    @staticmethod
    def of_graph(const int[::1] row_starts, const int[::1] columns, const double[::1] values):
        """Return the table of a sparse graph, given as the fields of an `Adjacency`."""
        cdef WeightTable table = WeightTable()
        table.weights.storage = GRAPH
        table.weights.n = row_starts.shape[0] - 1
        table.set_rows(row_starts, columns, values)
        return table

    @staticmethod
    def of_restricted_points(points, metric, restrictions):
        """Return the table of points between which `restrictions` change some weights."""
        cdef WeightTable table = WeightTable.of_points(points, metric)
        row_starts, columns, values = restrictions.exceptions
        table.weights.is_plane = table.weights.storage == PLANE
        table.weights.storage = RESTRICTED_POINTS
        table.weights.max_length = restrictions.max_length
        table.weights.penalty = restrictions.penalty
        table.set_rows(row_starts, columns, np.minimum(values, restrictions.penalty))
        return table

    cdef void set_rows(
        self, const int[::1] row_starts, const int[::1] columns, const double[::1] values
    ) except *:
        self.owned_arrays = (self.owned_arrays, row_starts, columns, values)
        self.weights.row_starts = &row_starts[0]
        self.weights.columns = &columns[0]
        self.weights.entries = &values[0]

    def between(self, const int[::1] tails, const int[::1] heads):
        """Return the weight of each edge (tails[i], heads[i]), or infinity for a missing one."""
        cdef double[::1] found = np.empty(tails.shape[0])
        cdef Py_ssize_t i
        with nogil:
            for i in range(tails.shape[0]):
                found[i] = edge_weight(&self.weights, tails[i], heads[i])
        return np.asarray(found)

    def rows(self, int start, int stop):
        """Return the rows `start` to `stop` - 1 of the weight matrix, whose diagonal is zero."""
        cdef double[:, ::1] found = np.zeros((stop - start, self.weights.n))
        cdef int a, b
        with nogil:
            for a in range(start, stop):
                for b in range(self.weights.n):
                    if a != b:
                        found[a - start, b] = edge_weight(&self.weights, a, b)
        return np.asarray(found)

    def prim(self, Monitor monitor not None):
        """Return the edges of a minimum spanning tree, or None if the monitor stops first.

        This is Prim's algorithm for a complete graph, in O(n^2) time and O(n) memory. It uses an
        edge of infinite weight only to join two components.
        """
        cdef int n = self.weights.n
        cdef int[:, ::1] edges = np.zeros((n, 2), dtype=np.int32)
        cdef double[::1] costs = np.full(n, np.inf)
        cdef int joined = 1
        np.asarray(edges)[:, 1] = np.arange(n)
        with nogil:
            while joined < n and not monitor.should_stop():
                join_nearest(&self.weights, edges, costs, joined)
                joined += 1
        return None if joined < n else np.asarray(edges)[1:]


cdef void join_nearest(
    const Weights* weights, int[:, ::1] edges, double[::1] costs, int joined
) noexcept nogil:
    """Take one step of Prim's algorithm: join the outside node that is nearest to the tree.

    The rows of `edges` before `joined` hold the tree. Each later row holds an outside node's
    lightest edge into the tree, and the lightest of those is swapped into row `joined`.
    """
    cdef int row, nearest = joined, newest = edges[joined - 1, 1]
    cdef double cost
    for row in range(joined, weights.n):
        cost = edge_rank(weights, newest, edges[row, 1])
        if cost < costs[row]:
            costs[row] = cost
            edges[row, 0] = newest
        if costs[row] < costs[nearest]:
            nearest = row
    costs[joined], costs[nearest] = costs[nearest], costs[joined]
    edges[joined, 0], edges[nearest, 0] = edges[nearest, 0], edges[joined, 0]
    edges[joined, 1], edges[nearest, 1] = edges[nearest, 1], edges[joined, 1]
