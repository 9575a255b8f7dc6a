"""The paper's EA with any encoding and any objective, which `bdmst.evolve` runs.

Only the fitness differs from `_encoded.pyx`. The objective keeps the best tree, and ends the run by
raising `BudgetSpent`.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcpy

from bdmst._monitor cimport Monitor
from bdmst.algorithms.node_depth._encoded cimport Encoded, EncodedEvolution
from bdmst.algorithms.node_depth._evolution cimport Fitness, is_better
from bdmst.algorithms.node_depth._objective cimport Objective


cdef inline int64_t in_same_order(double value) noexcept nogil:
    """Return an integer that compares with other such integers as the values do."""
    cdef int64_t bits
    memcpy(&bits, &value, sizeof(bits))
    return -(bits & INT64_MAX) if bits < 0 else bits


@cython.final
cdef class ObjectiveEvolution(EncodedEvolution):
    """An `EncodedEvolution` that minimizes an `Objective`.

    `start` is None, or each node's parent in a tree whose root is node 0. That tree is evaluated
    first, and joins the population if the encoding can write it.
    """

    cdef Objective objective
    cdef object start

    def __init__(self, task, parameters, encoding, Objective objective not None, start):
        self.objective, self.start = objective, start
        super().__init__(task, parameters, encoding, 1)

    cdef int draw_child(self) except -1:
        if self.start is None:
            return EncodedEvolution.draw_child(self)
        cdef const int[::1] parents = self.start
        cdef Encoded* child = <Encoded*>self.child
        self.start = None
        if self.encoding.encode_into(child.genome, &parents[0]):
            child.root = self.encoding.decode_into(child.genome, child.parents)
            return 0
        self.objective.evaluate(&parents[0], 0)
        return EncodedEvolution.draw_child(self)

    cdef int rate_child(self) except -1:
        self.evaluate_child()
        return 0

    cdef bint rate_mutant(self, const Encoded* parent, Fitness replaced) except -1 nogil:
        self.evaluate_child()
        return is_better(self.child.fitness, replaced)

    cdef int evaluate_child(self) except -1 nogil:
        """Set the child's fitness. Of two trees that are not allowed, the newer counts as better.

        A population of such trees thus wanders until it finds one that is allowed.
        """
        cdef Encoded* child = <Encoded*>self.child
        cdef double cost = self.objective.evaluate(child.parents, child.root)
        cdef int64_t violation = INT64_MAX - self.objective.evaluations if cost == INFINITY else 0
        self.child.fitness = Fitness(violation, in_same_order(cost))
        return 0

    cdef void report(self, Monitor monitor, long long steps) noexcept nogil:
        """Leave the history to the objective."""
