from libc.stdint cimport int64_t

from bdmst._memory cimport Arena
from bdmst._monitor cimport Monitor
from bdmst._random cimport Random, uniform
from bdmst.encoding._eccentricity cimport Diameter
from bdmst.encoding._genotype cimport Genotype
from bdmst.encoding._operators cimport Move, draw_move
from bdmst.problem._weights cimport Weights, edge_weight


cdef struct Fitness:
    # Compared in this order. A tree is feasible if its violation is 0.
    int64_t violation
    int64_t weight


cdef struct Member:
    Fitness fitness
    Genotype tree
    Diameter diameter
    # By position: the weight of the edge to the parent, and the longest path from the node.
    int64_t* costs
    int* eccentricities


cdef struct Problem:
    Weights weights
    double units_per_weight
    int k
    bint violation_by_diameter


cdef enum:
    GUIDE_SLOTS = 1024


cdef struct Selection:
    # Members, best first. Of equals, the older comes first.
    Member** ranked
    int size
    double cao_share
    bint replaces_parent
    # The chance that a tournament's winner has at most each rank, and where to start looking.
    double* rank_chances
    int* rank_guide


cdef struct Proposal:
    const Member* parent
    Move move
    int replaced_rank


cdef inline Proposal draw_proposal(const Selection* selection, Random* random) noexcept nogil:
    cdef double chance = uniform(random)
    cdef int rank = selection.rank_guide[<int>(chance * <double>GUIDE_SLOTS)]
    while selection.rank_chances[rank] <= chance:
        rank += 1
    cdef Proposal drawn
    drawn.parent = selection.ranked[rank]
    drawn.move = draw_move(&drawn.parent.tree, selection.cao_share, random)
    drawn.replaced_rank = rank if selection.replaces_parent else selection.size - 1
    return drawn


cdef inline bint is_better(Fitness first, Fitness second) noexcept nogil:
    return first.violation < second.violation or (
        first.violation == second.violation and first.weight < second.weight
    )


cdef inline int64_t edge_cost(const Problem* problem, int a, int b) noexcept nogil:
    return <int64_t>(edge_weight(&problem.weights, a, b) * problem.units_per_weight)


cdef inline int64_t excess(const int* eccentricities, int count, int k) noexcept nogil:
    cdef int64_t total = 0
    cdef int i
    for i in range(count):
        total += max(0, eccentricities[i] - k)
    return total


cdef class Evolution:
    cdef object instance
    cdef Arena arena
    cdef Problem problem
    cdef Random random
    cdef Selection selection
    cdef long long patience
    cdef Member* child
    cdef Member* subtree
    cdef int* scratch

    cdef Member* new_member(self) except NULL
    cdef void tabulate_tournament(self, int entrants) except *
    cdef int64_t weigh(self, Member* member) noexcept nogil
    cdef void measure(self, Member* member) noexcept nogil
    cdef long long propose(self, long long most_steps, Proposal* proposal) noexcept nogil
    cdef bint breed(self, const Member* parent, const Move* move, Fitness rival) noexcept nogil
    cdef int admit(self, int rank) noexcept nogil
    cdef void report(self, Monitor monitor, long long steps) noexcept nogil
    cdef inline bint offer(self, const Proposal* proposal) noexcept nogil
