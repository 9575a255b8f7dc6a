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
    is_better,
)
from bdmst.algorithms.node_depth._weight_filter cimport (
    WeightFilter,
    forget_exchanges,
    last_proposal,
    most_lanes,
    skip_heavy,
)
from bdmst.encoding._eccentricity cimport excess, largest
from bdmst.encoding._genotype cimport Genotype
from bdmst.encoding._operators cimport (
    Move,
    copy_span,
    graft,
    lift_subtree,
    parent_position,
    shifted,
    splice,
)


cdef extern from "bdmst/algorithms/node_depth/_ancestors.h" nogil:
    void copy_resized(
        int* target, const int* sizes, int start, int stop, int pruned, int anchor, int moved
    )


cdef inline bint is_moved(const Move* move, int position) noexcept nogil:
    """Return whether a position of the parent lies in the pruned subtree."""
    return <unsigned int>(position - move.pruned) < <unsigned int>move.size


cdef inline int append_span(
    Member* subtree, int count, const Member* parent, int start, int stop
) noexcept nogil:
    """Append some positions' costs and sizes to the `count` in `subtree`, and return the total."""
    copy_span(subtree.costs + count, parent.costs, sizeof(int64_t), start, stop)
    copy_span(subtree.tree.sizes + count, parent.tree.sizes, sizeof(int), start, stop)
    return count + stop - start


cdef void lift_costs_and_sizes(
    const Member* parent, const Move* move, int64_t new_cost, Member* subtree
) noexcept nogil:
    """Write the edge costs and subtree sizes in the order of `lift_subtree`.

    They change only along the path from r to p, on which each node takes its former child's edge.
    """
    cdef const int* sizes = parent.tree.sizes
    cdef int previous, first, top = move.new_root
    cdef int count = append_span(subtree, 0, parent, top, top + sizes[top])
    subtree.costs[0], subtree.tree.sizes[0] = new_cost, move.size
    while top != move.pruned:
        previous, top, first = top, parent_position(&parent.tree, top), count
        count = append_span(subtree, count, parent, top, previous)
        count = append_span(subtree, count, parent, previous + sizes[previous], top + sizes[top])
        subtree.costs[first], subtree.tree.sizes[first] = parent.costs[previous], move.size - first


cdef inline int* resized_span(
    int* target, const int* sizes, const Move* move, int start, int stop
) noexcept nogil:
    copy_resized(target, sizes, start, stop, move.pruned, move.anchor, move.size)
    return target + stop - start


cdef void splice_sizes(
    int* child, const Genotype* parent, const int* subtree, const Move* move
) noexcept nogil:
    """Do what `splice` does, and correct the sizes above the subtree's old place and its new."""
    cdef const int* sizes = parent.sizes
    cdef int after_pruned = move.pruned + move.size, after_anchor = move.anchor + 1
    child = resized_span(child, sizes, move, 0, min(move.pruned, after_anchor))
    child = resized_span(child, sizes, move, after_pruned, max(after_pruned, after_anchor))
    child = <int*>copy_span(child, subtree, sizeof(int), 0, move.size)
    child = resized_span(child, sizes, move, after_anchor, max(after_anchor, move.pruned))
    copy_span(child, sizes, sizeof(int), max(after_pruned, after_anchor), parent.n)


@cython.final
cdef class LazyEvolution(Evolution):
    """An `Evolution` that does no more work on a child than it takes to reject it.

    `lanes` may be 4 or 1 to do without AVX-512 or any vectors in drawing random numbers, so that
    tests can compare all ways.
    """

    cdef WeightFilter weight_filter

    def __init__(self, *arguments, int lanes=8):
        super().__init__(*arguments)
        self.weight_filter.lanes = min(lanes, most_lanes())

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
        lift_costs_and_sizes(parent, move, self.new_cost(parent, move), subtree)
        splice(child.costs, parent.costs, subtree.costs, sizeof(int64_t), parent.tree.n, move)
        splice_sizes(child.tree.sizes, &parent.tree, subtree.tree.sizes, move)
