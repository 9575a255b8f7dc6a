"""The paper's EA with any encoding, which the algorithms `ea-<encoding>` run.

The encoding draws, mutates and decodes. Selection, replacement and fitness are those of
`_evolution.pyx`. A child's node-depth genotype serves only to measure its violation of the bound,
so it is not written for a child that is too heavy anyway.
"""

from libc.stdint cimport int64_t

from bdmst._random cimport next_bits
from bdmst.algorithms.node_depth._evolution cimport (
    Evolution,
    Fitness,
    Member,
    Problem,
    Proposal,
    edge_cost,
    is_better,
    replaced_rank,
    winner_rank,
)
from bdmst.encoding._compiled cimport compiled
from bdmst.encoding._genotype cimport encode
from bdmst.encoding._operators cimport Move


cdef inline int64_t cost_to_parent(const Problem* problem, int node, int parent) noexcept nogil:
    return 0 if parent < 0 else edge_cost(problem, parent, node)


cdef int64_t weight_change(const Problem* problem, const int* old, const int* new) noexcept nogil:
    """Return the cost of the new tree minus that of the old, each given by its nodes' parents."""
    cdef int64_t change = 0
    cdef int node
    for node in range(problem.weights.n):
        if old[node] != new[node]:
            change += cost_to_parent(problem, node, new[node])
            change -= cost_to_parent(problem, node, old[node])
    return change


cdef class EncodedEvolution(Evolution):
    """An `Evolution` whose members also hold a genome of the given encoding."""

    def __init__(self, task, parameters, encoding, double units_per_weight):
        self.encoding = compiled(encoding)
        super().__init__(task, parameters, False, units_per_weight)

    cdef Member* new_member(self) except NULL:
        cdef Encoded* encoded = <Encoded*>self.arena.take(1, sizeof(Encoded))
        encoded.member = Evolution.new_member(self)[0]
        encoded.genome = self.encoding.new_genome()
        encoded.parents = self.arena.ints(self.encoding.n)
        return &encoded.member

    cdef int draw_child(self) except -1:
        cdef Encoded* child = <Encoded*>self.child
        self.encoding.draw_into(child.genome, &self.random)
        child.root = self.encoding.decode_into(child.genome, child.parents)
        return 0

    cdef int rate_child(self) except -1:
        cdef Encoded* child = <Encoded*>self.child
        encode(&self.child.tree, child.parents, child.root, self.scratch)
        return Evolution.rate_child(self)

    cdef long long propose(self, long long most_steps, Proposal* proposal) noexcept nogil:
        """Draw only the parent, because the encoding draws its own mutation in `breed`."""
        cdef int rank = winner_rank(&self.selection, next_bits(&self.random))
        proposal.parent = self.selection.ranked[rank]
        proposal.replaced_rank = replaced_rank(&self.selection, rank)
        return 1

    cdef bint breed(self, const Member* parent, const Move* move, Fitness replaced) except -1 nogil:
        cdef const Encoded* source = <const Encoded*>parent
        cdef Encoded* child = <Encoded*>self.child
        self.encoding.mutate_into(source.genome, child.genome, &self.random)
        child.root = self.encoding.decode_into(child.genome, child.parents)
        return self.rate_mutant(source, replaced)

    cdef bint rate_mutant(self, const Encoded* parent, Fitness replaced) except -1 nogil:
        """Return whether the child beats `replaced`. If so, its fitness is complete."""
        cdef Encoded* child = <Encoded*>self.child
        cdef int64_t change = weight_change(&self.problem, parent.parents, child.parents)
        self.child.fitness.weight = parent.member.fitness.weight + change
        if replaced.violation == 0 and self.child.fitness.weight >= replaced.weight:
            return False
        encode(&self.child.tree, child.parents, child.root, self.scratch)
        self.measure(self.child)
        return is_better(self.child.fitness, replaced)
