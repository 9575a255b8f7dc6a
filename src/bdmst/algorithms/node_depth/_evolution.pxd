# The data of the paper's EA, and the small steps that its implementations share.

from libc.stdint cimport int64_t, uint64_t

from bdmst._memory cimport Arena
from bdmst._monitor cimport Monitor
from bdmst._random cimport Random, as_fraction
from bdmst.encoding._eccentricity cimport Diameter
from bdmst.encoding._genotype cimport Genotype
from bdmst.encoding._operators cimport MoveNumbers, Move, move_of
from bdmst.problem._weights cimport Weights, edge_weight


cdef struct Fitness:
    # Trees are compared by violation and then by weight, and less is better. A tree is feasible
    # if its violation is 0. The weight is a sum of integer costs: see `edge_cost`.
    int64_t violation
    int64_t weight


cdef struct Member:
    Fitness fitness
    Genotype tree
    Diameter diameter
    # By position in the genotype: the cost of the edge to the parent, and the node's eccentricity.
    int64_t* costs
    int* eccentricities


cdef struct Problem:
    Weights weights
    double units_per_weight
    int k
    bint violation_by_diameter


cdef enum:
    GUIDE_BITS = 13
    GUIDE_SLOTS = 1 << GUIDE_BITS


cdef struct Selection:
    # The population is kept sorted, best first. A new member goes behind the equals ahead of it.
    Member** ranked
    int size
    double cao_share
    bint replaces_parent
    # This is the cumulative distribution of the rank of a tournament's winner.
    double* rank_chances
    # This gives the winner's rank by the leading bits of the draw, or -1 where they leave it open.
    short* guide_table


cdef struct Proposal:
    # One step mutates `parent` by `move`. The child competes with the member at `replaced_rank`.
    const Member* parent
    Move move
    int replaced_rank


cdef inline int winner_rank(const Selection* selection, uint64_t bits) noexcept nogil:
    """Return the rank of a tournament's winner from 64 random bits, by inverse transform."""
    cdef int rank = selection.guide_table[bits >> (64 - GUIDE_BITS)]
    if rank < 0:
        rank = 0
        while selection.rank_chances[rank] <= as_fraction(bits):
            rank += 1
    return rank


cdef inline int replaced_rank(const Selection* selection, int parent_rank) noexcept nogil:
    """Return the rank of the member that a child would replace: its parent, or the worst."""
    return parent_rank if selection.replaces_parent else selection.size - 1


cdef inline Proposal proposal_of(
    const Selection* selection, uint64_t rank_bits, MoveNumbers numbers
) noexcept nogil:
    """Return the step that the random numbers select in the present population."""
    cdef int rank = winner_rank(selection, rank_bits)
    cdef const Member* parent = selection.ranked[rank]
    return Proposal(parent, move_of(&parent.tree, &numbers), replaced_rank(selection, rank))


cdef inline bint is_better(Fitness first, Fitness second) noexcept nogil:
    return first.violation < second.violation or (
        first.violation == second.violation and first.weight < second.weight
    )


cdef inline int64_t edge_cost(const Problem* problem, int a, int b) noexcept nogil:
    """Return an edge's weight in integer units, whose sums are exact in any order."""
    return <int64_t>(edge_weight(&problem.weights, a, b) * problem.units_per_weight)


cdef class Evolution:
    cdef object instance
    cdef Arena arena
    cdef Problem problem
    cdef Random random
    cdef Selection selection
    cdef bint pruefer
    cdef long long patience
    cdef Member* child
    cdef Member* subtree
    cdef int* scratch

    cdef Member* new_member(self) except NULL
    cdef void tabulate_tournament(self, int entrants) except *
    cdef int draw_child(self) except -1
    cdef int rate_child(self) except -1
    cdef int64_t weigh(self, Member* member) noexcept nogil
    cdef void measure(self, Member* member) noexcept nogil
    cdef long long propose(self, long long most_steps, Proposal* proposal) noexcept nogil
    cdef bint breed(self, const Member* parent, const Move* move, Fitness replaced) except -1 nogil
    cdef int insert_child(self, int rank) noexcept nogil
    cdef void report(self, Monitor monitor, long long steps) noexcept nogil
    cdef inline bint try_proposal(self, const Proposal* proposal) except -1 nogil
