from bdmst._monitor cimport Monitor


cdef class Objective:
    cdef readonly int n
    cdef readonly long long evaluations
    cdef readonly double best_cost
    cdef readonly object best_edges
    cdef readonly list history
    cdef long long budget
    cdef Monitor monitor

    cdef double cost_of(self, const int* parents, int root) except? -1 nogil
    cdef double evaluate(self, const int* parents, int root) except? -1 nogil
