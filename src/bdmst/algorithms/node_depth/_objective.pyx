"""A cost function of spanning trees, with its budget of evaluations and the best tree so far."""

import reprlib

import numpy as np

cimport cython
from cpython.buffer cimport PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, isnan
from libc.stdint cimport INT64_MAX, int64_t

from bdmst.errors import InputError


class BudgetSpent(Exception):
    """Raised in place of an evaluation for which there is no budget or no time left."""


cdef object edges_of(const int* parents, int n):
    """Return a new array of the (parent, child) pairs, which its receiver may keep or change."""
    cdef Py_buffer buffer
    cdef int node
    edges = np.empty((n - 1, 2), np.int64)
    PyObject_GetBuffer(edges, &buffer, PyBUF_WRITABLE)
    cdef int64_t* ends = <int64_t*>buffer.buf
    for node in range(n):
        if parents[node] >= 0:
            ends[0], ends[1] = parents[node], node
            ends += 2
    PyBuffer_Release(&buffer)
    return edges


cdef class Objective:
    """The base class of cost functions on trees of n nodes. A subclass defines `cost_of`.

    `history` has the number and the cost of each evaluation that was better than all before it.
    """

    def __init__(self, int n):
        self.n = n
        self.begin(INT64_MAX, Monitor())

    def begin(self, long long budget, Monitor monitor not None):
        """Forget all evaluations, and allow so many more until the monitor stops."""
        self.budget, self.monitor, self.evaluations = budget, monitor, 0
        self.best_cost, self.best_edges, self.history = INFINITY, None, []

    cdef double cost_of(self, const int* parents, int root) except? -1 nogil:
        """Return the cost of a tree, given as each node's parent. Infinity forbids the tree."""
        raise NotImplementedError

    cdef double evaluate(self, const int* parents, int root) except? -1 nogil:
        """Return `cost_of` and record it, or raise `BudgetSpent`. The first is always made."""
        if self.evaluations and (self.evaluations >= self.budget or self.monitor.should_stop()):
            raise BudgetSpent
        cdef double cost = self.cost_of(parents, root)
        self.evaluations += 1
        if cost < self.best_cost:
            with gil:
                self.best_edges, self.best_cost = edges_of(parents, self.n), cost
                self.history.append((self.evaluations, cost))
        return cost

    def evaluate_tree(self, const int[::1] parents):
        """Evaluate a tree that is given as each node's parent, with node 0 as its root."""
        return self.evaluate(&parents[0], 0)


@cython.final
cdef class PythonObjective(Objective):
    """A user's function, which takes a tree's edges and returns a number."""

    cdef object function

    def __init__(self, int n, function):
        super().__init__(n)
        self.function = function

    cdef double cost_of(self, const int* parents, int root) except? -1 nogil:
        with gil:
            # A function that is not written in Python would never notice Ctrl-C.
            PyErr_CheckSignals()
            return checked_cost(self.function(edges_of(parents, self.n)), parents, self.n)


cdef double checked_cost(value, const int* parents, int n) except? -1:
    cdef double cost
    try:
        cost = value
    except (TypeError, ValueError, OverflowError):
        pass
    else:
        if not isnan(cost):
            return cost
    tree = reprlib.repr(edges_of(parents, n).tolist())
    raise InputError(
        f"the cost must be a number, or infinity for a tree that is not allowed, but it is "
        f"{reprlib.repr(value)} (not a number, or NaN) for the tree {tree}"
    )
