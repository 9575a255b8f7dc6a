"""The steady-state evolutionary algorithm (EA) of the paper's section 4.1, written plainly.

The paper is de Lima, Rothlauf and Delbem (GECCO 2008). A step picks a parent by tournament, mutates
it by PAO or CAO, and lets the child replace a member if it is better. docs/readings.md says which
of this the paper states. Here every child is built, decoded and measured. `_lazy.pyx` makes the
same run faster, and is tested against this.
"""

from libc.stdint cimport INT64_MAX

from bdmst._random cimport next_bits
from bdmst.encoding._eccentricity cimport excess, measure_eccentricities
from bdmst.encoding._genotype cimport as_edges, count_sizes, decode, initialize, new_genotype
from bdmst.encoding._operators cimport graft, lift_subtree, draw_move_numbers
from bdmst.problem._weights cimport WeightTable

cdef enum:
    # A step visits up to n nodes, so the monitor is asked once in this many / n steps.
    NODES_PER_STOP_CHECK = 4000000


cdef class Evolution:
    """One run of the EA. Making the object draws the first population, and `run` evolves it.

    With `pruefer` the first trees come from Prüfer numbers (EANP), and otherwise from the
    encoding's own initialization (EANR). Subclasses override `propose` and `breed`.
    """

    def __init__(self, task, parameters, bint pruefer, double units_per_weight):
        cdef WeightTable table = task.instance.table
        cdef int rank
        self.instance = task.instance
        self.arena = Arena()
        self.problem = Problem(
            table.weights, units_per_weight, task.k, parameters.violation == "diameter"
        )
        self.random.state = task.seed
        self.selection.size = parameters.population
        self.pruefer, self.patience = pruefer, parameters.patience
        self.selection.cao_share = parameters.cao_share
        self.selection.replaces_parent = parameters.replace == "parent"
        self.scratch = self.arena.ints(3 * table.weights.n)
        self.tabulate_tournament(parameters.tournament)
        self.subtree = self.new_member()
        self.child = self.new_member()
        self.selection.ranked = <Member**>self.arena.take(self.selection.size, sizeof(Member*))
        for rank in range(self.selection.size):
            self.draw_child()
            self.rate_child()
            self.selection.ranked[rank] = self.new_member()
            self.insert_child(rank)

    cdef Member* new_member(self) except NULL:
        cdef Member* member = <Member*>self.arena.take(1, sizeof(Member))
        member.tree = new_genotype(self.arena, self.problem.weights.n)
        member.costs = <int64_t*>self.arena.take(member.tree.n, sizeof(int64_t))
        member.eccentricities = self.arena.ints(member.tree.n)
        return member

    cdef void tabulate_tournament(self, int entrants) except *:
        """Tabulate the distribution of the winner's rank, so that one draw decides a tournament.

        The entrants are drawn with replacement, so the winner's rank is the least of `entrants`
        uniform ranks.
        """
        cdef int slot, rank
        cdef double* chances = self.arena.doubles(self.selection.size)
        # Python's integers are exact, so every machine gets the same chances.
        cdef object size = self.selection.size
        for rank in range(size):
            chances[rank] = 1 - (size - 1 - rank) ** entrants / size ** entrants
        self.selection.rank_chances = chances
        self.selection.guide_table = <short*>self.arena.take(GUIDE_SLOTS, sizeof(short))
        rank = 0
        for slot in range(GUIDE_SLOTS):
            while chances[rank] <= <double>slot / <double>GUIDE_SLOTS:
                rank += 1
            is_settled = chances[rank] >= <double>(slot + 1) / <double>GUIDE_SLOTS
            self.selection.guide_table[slot] = rank if is_settled else -1

    cdef int draw_child(self) except -1:
        """Write a random tree for the first population to `self.child`."""
        initialize(&self.child.tree, self.pruefer, &self.random, self.scratch)
        return 0

    cdef int rate_child(self) except -1:
        """Compute the fitness of a tree that `draw_child` has written."""
        self.child.fitness.weight = self.weigh(self.child)
        self.measure(self.child)
        return 0

    cdef int64_t weigh(self, Member* member) noexcept nogil:
        """Store the cost of each node's edge to its parent, and return their sum."""
        cdef int* parents = self.scratch
        cdef int64_t total = 0
        cdef int i
        decode(&member.tree, parents, self.scratch + member.tree.n)
        for i in range(1, member.tree.n):
            member.costs[i] = edge_cost(&self.problem, parents[i], member.tree.nodes[i])
            total += member.costs[i]
        return total

    cdef void measure(self, Member* member) noexcept nogil:
        """Store the member's eccentricities, its diameter and its violation of the bound."""
        member.diameter = measure_eccentricities(&member.tree, member.eccentricities)
        if self.problem.violation_by_diameter:
            member.fitness.violation = max(0, member.diameter.length - self.problem.k)
        else:
            member.fitness.violation = excess(member.eccentricities, member.tree.n, self.problem.k)

    cdef long long propose(self, long long most_steps, Proposal* proposal) noexcept nogil:
        """Draw the next step whose child is to be evaluated, and return how many steps that took.

        A subclass may skip steps whose children are sure to be rejected, but takes at most
        `most_steps`.
        """
        cdef uint64_t rank_bits = next_bits(&self.random)
        cdef MoveNumbers numbers = draw_move_numbers(
            self.problem.weights.n, self.selection.cao_share, &self.random
        )
        proposal[0] = proposal_of(&self.selection, rank_bits, numbers)
        return 1

    cdef bint breed(self, const Member* parent, const Move* move, Fitness replaced) except -1 nogil:
        """Return whether the child's fitness beats `replaced`. If so, it is in `self.child`."""
        lift_subtree(&parent.tree, move, &self.subtree.tree)
        graft(&parent.tree, move, &self.subtree.tree, &self.child.tree)
        self.child.fitness.weight = self.weigh(self.child)
        self.measure(self.child)
        if not is_better(self.child.fitness, replaced):
            return False
        count_sizes(&self.child.tree)
        return True

    cdef int insert_child(self, int rank) noexcept nogil:
        """Replace the member at `rank` by the child, and return the child's rank after sorting."""
        cdef Member** ranked = self.selection.ranked
        cdef Member* newcomer = self.child
        self.child = ranked[rank]
        while rank > 0 and is_better(newcomer.fitness, ranked[rank - 1].fitness):
            ranked[rank] = ranked[rank - 1]
            rank -= 1
        ranked[rank] = newcomer
        return rank

    cdef inline bint try_proposal(self, const Proposal* proposal) except -1 nogil:
        """Carry out one step, and return whether its child has become the best member."""
        cdef Fitness replaced = self.selection.ranked[proposal.replaced_rank].fitness
        if not self.breed(proposal.parent, &proposal.move, replaced):
            return False
        return self.insert_child(proposal.replaced_rank) == 0

    def run(self, Monitor monitor not None, long long most_steps=INT64_MAX):
        """Do `advance`, and return the best tree's edges, or None if infeasible, and the steps."""
        steps = self.advance(monitor, most_steps)
        cdef const Member* best = self.selection.ranked[0]
        return None if best.fitness.violation else as_edges(&best.tree), steps

    def advance(self, Monitor monitor not None, long long most_steps=INT64_MAX):
        """Evolve the population, and return the number of steps.

        The run ends after `patience` steps without a better best, after `most_steps` in all, or
        when the monitor stops it.
        """
        cdef long long steps = 0, last_step = min(self.patience, most_steps), next_check = 0
        cdef Proposal proposal
        with nogil:
            while steps < last_step:
                if steps == next_check:
                    if monitor.should_stop():
                        break
                    next_check += 1 + NODES_PER_STOP_CHECK // self.problem.weights.n
                steps += self.propose(min(last_step, next_check) - steps, &proposal)
                if self.try_proposal(&proposal):
                    last_step = min(steps + self.patience, most_steps)
                    self.report(monitor, steps)
        return steps

    cdef void report(self, Monitor monitor, long long steps) noexcept nogil:
        """Tell the monitor the best member's weight, if that member is feasible."""
        cdef Fitness best = self.selection.ranked[0].fitness
        if best.violation == 0:
            monitor.report(steps, best.weight / self.problem.units_per_weight)
