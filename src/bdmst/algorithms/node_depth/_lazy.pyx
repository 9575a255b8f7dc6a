"""The paper's EA with incremental evaluation, which `eanr` and `eanp` run.

It makes the same run as `_evolution.pyx`. But almost every child is rejected, so it first weighs
the two exchanged edges, then tests the diameter bound, and only then builds the child.

The test rests on this: in a tree, every eccentricity is the distance to one of the two ends of a
longest path. So while the moved subtree holds neither end, no eccentricity outside it can fall, and
none changes unless the diameter grows.
"""

cimport cython
from libc.stdint cimport int64_t

from bdmst.algorithms.node_depth._evolution cimport (
    Evolution,
    Fitness,
    Member,
    Proposal,
    edge_cost,
    excess,
    is_better,
)
from bdmst.algorithms.node_depth._weight_filter cimport (
    WeightFilter,
    forget_exchanges,
    has_lanes,
    last_proposal,
    skip_heavy,
)
from bdmst.encoding._eccentricity cimport largest
from bdmst.encoding._genotype cimport Genotype, count_sizes
from bdmst.encoding._operators cimport Move, graft, lift_subtree, shifted, splice


cdef inline bint is_moved(const Move* move, int position) noexcept nogil:
    """Return whether a position of the parent lies in the pruned subtree."""
    return <unsigned int>(position - move.pruned) < <unsigned int>move.size


cdef void resize_path(
    const Genotype* parent, const Move* move, int depth, int target, int change, Genotype* child
) noexcept nogil:
    """Add `change` to the child's subtree sizes along a path down from the parent's root.

    The path leads `depth` levels towards the position `target`. The root's own size never changes.
    """
    cdef int position = 0
    for _ in range(depth):
        position += 1
        while position + parent.sizes[position] <= target:
            position += parent.sizes[position]
        child.sizes[shifted(move, position)] += change


@cython.final
cdef class LazyEvolution(Evolution):
    """An `Evolution` that does no more work on a child than it takes to reject it.

    `use_lanes=False` turns AVX-512 off, so that tests can compare both ways of drawing numbers.
    """

    cdef WeightFilter weight_filter

    def __init__(self, *arguments, bint use_lanes=True):
        super().__init__(*arguments)
        self.weight_filter.uses_lanes = use_lanes and has_lanes()

    cdef long long propose(self, long long most_steps, Proposal* proposal) noexcept nogil:
        """Skip the steps whose children are too heavy, once every member is feasible.

        From then on every member stays feasible, so the two ways of drawing never alternate.
        """
        if self.selection.ranked[self.selection.size - 1].fitness.violation:
            return Evolution.propose(self, most_steps, proposal)
        cdef long long steps = skip_heavy(
            &self.weight_filter, &self.selection, &self.problem, &self.random, most_steps
        )
        proposal[0] = last_proposal(&self.weight_filter, &self.selection)
        return steps

    cdef inline int64_t new_cost(self, const Member* parent, const Move* move) noexcept nogil:
        """Return the cost of the edge that the move adds, from r to a."""
        cdef const int* nodes = parent.tree.nodes
        return edge_cost(&self.problem, nodes[move.new_root], nodes[move.anchor])

    cdef inline int64_t child_weight(self, const Member* parent, const Move* move) noexcept nogil:
        return parent.fitness.weight - parent.costs[move.pruned] + self.new_cost(parent, move)

    cdef bint breed(self, const Member* parent, const Move* move, Fitness replaced) except -1 nogil:
        self.child.fitness.weight = self.child_weight(parent, move)
        if replaced.violation == 0 and self.child.fitness.weight >= replaced.weight:
            return False
        if not self.passes_bound(parent, move, replaced):
            return False
        self.complete_child(parent, move)
        forget_exchanges(&self.weight_filter)
        return True

    cdef bint passes_bound(
        self, const Member* parent, const Move* move, Fitness replaced
    ) noexcept nogil:
        """Return whether the child beats `replaced`, trying bounds on its violation first.

        If it does, `self.child` is complete but for its subtree sizes and edge costs.
        """
        cdef Member* child = self.child
        cdef bint keeps_ends = not (
            is_moved(move, parent.diameter.first_end) or is_moved(move, parent.diameter.second_end)
        )
        cdef int reach = 0
        if keeps_ends and replaced.violation == 0:
            if parent.eccentricities[move.anchor] >= self.problem.k:
                return False
        lift_subtree(&parent.tree, move, &self.subtree.tree)
        if keeps_ends:
            reach = self.reach_through_anchor(parent, move)
            child.fitness.violation = self.least_violation(parent, move, reach)
            if not is_better(child.fitness, replaced):
                return False
        graft(&parent.tree, move, &self.subtree.tree, &child.tree)
        if keeps_ends and reach <= parent.diameter.length:
            self.inherit_eccentricities(parent, move)
        else:
            self.measure(child)
        return is_better(child.fitness, replaced)

    cdef inline int reach_through_anchor(
        self, const Member* parent, const Move* move
    ) noexcept nogil:
        """Store each moved node's distance to the farther end of the parent's longest path.

        Return the largest of these distances.
        """
        cdef int i, offset = parent.eccentricities[move.anchor] - parent.tree.depths[move.anchor]
        cdef int* eccentricities = self.subtree.eccentricities
        for i in range(move.size):
            eccentricities[i] = self.subtree.tree.depths[i] + offset
        return largest(eccentricities, move.size)

    cdef inline int64_t least_violation(
        self, const Member* parent, const Move* move, int reach
    ) noexcept nogil:
        """Return a lower bound on the child's violation, exact if the diameter does not grow."""
        cdef int k = self.problem.k
        if self.problem.violation_by_diameter:
            return max(parent.fitness.violation, reach - k)
        return (
            parent.fitness.violation
            - excess(parent.eccentricities + move.pruned, move.size, k)
            + excess(self.subtree.eccentricities, move.size, k)
        )

    cdef inline void inherit_eccentricities(
        self, const Member* parent, const Move* move
    ) noexcept nogil:
        """Copy the parent's eccentricities and longest path to a child that has the same one."""
        cdef Member* child = self.child
        splice(
            child.eccentricities, parent.eccentricities, self.subtree.eccentricities,
            sizeof(int), parent.tree.n, move,
        )
        child.diameter.length = parent.diameter.length
        child.diameter.first_end = shifted(move, parent.diameter.first_end)
        child.diameter.second_end = shifted(move, parent.diameter.second_end)

    cdef void complete_child(self, const Member* parent, const Move* move) noexcept nogil:
        """Derive the child's edge costs and subtree sizes from those of its parent."""
        cdef Member* child = self.child
        cdef Member* subtree = self.subtree
        cdef const int* depths = parent.tree.depths
        cdef int n = parent.tree.n
        self.weigh(subtree)
        subtree.costs[0] = self.new_cost(parent, move)
        splice(child.costs, parent.costs, subtree.costs, sizeof(int64_t), n, move)
        count_sizes(&subtree.tree)
        splice(child.tree.sizes, parent.tree.sizes, subtree.tree.sizes, sizeof(int), n, move)
        resize_path(
            &parent.tree, move, depths[move.pruned] - 1, move.pruned, -move.size, &child.tree
        )
        resize_path(&parent.tree, move, depths[move.anchor], move.anchor, move.size, &child.tree)
