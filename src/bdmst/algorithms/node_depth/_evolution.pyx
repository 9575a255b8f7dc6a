"""The steady-state loop, with the plain way to breed: build, decode and measure every child."""

from libc.stdint cimport INT64_MAX

from bdmst._random cimport next_bits
from bdmst.encoding._eccentricity cimport measure_eccentricities
from bdmst.encoding._genotype cimport as_edges, count_sizes, decode, initialize, new_genotype
from bdmst.encoding._operators cimport graft, lift_subtree, draw_move_numbers
from bdmst.problem._weights cimport WeightTable

cdef enum:
    # A step visits up to n nodes, so the clock is read every this many / n steps.
    NODES_PER_STOP_CHECK = 4000000


cdef class Evolution:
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
            self.child.fitness.weight = self.weigh(self.child)
            self.measure(self.child)
            self.selection.ranked[rank] = self.new_member()
            self.insert_child(rank)

    cdef Member* new_member(self) except NULL:
        cdef Member* member = <Member*>self.arena.take(1, sizeof(Member))
        member.tree = new_genotype(self.arena, self.problem.weights.n)
        member.costs = <int64_t*>self.arena.take(member.tree.n, sizeof(int64_t))
        member.eccentricities = self.arena.ints(member.tree.n)
        return member

    cdef void tabulate_tournament(self, int entrants) except *:
        """The winner is the least of `entrants` uniform ranks, so one draw can pick it."""
        cdef int slot, rank
        cdef double* chances = self.arena.doubles(self.selection.size)
        cdef object size = self.selection.size  # exact integers: every machine rounds alike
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
        initialize(&self.child.tree, self.pruefer, &self.random, self.scratch)
        return 0

    cdef int64_t weigh(self, Member* member) noexcept nogil:
        """Fill in the costs below the root, and return their sum."""
        cdef int* parents = self.scratch
        cdef int64_t total = 0
        cdef int i
        decode(&member.tree, parents, self.scratch + member.tree.n)
        for i in range(1, member.tree.n):
            member.costs[i] = edge_cost(&self.problem, parents[i], member.tree.nodes[i])
            total += member.costs[i]
        return total

    cdef void measure(self, Member* member) noexcept nogil:
        member.diameter = measure_eccentricities(&member.tree, member.eccentricities)
        if self.problem.violation_by_diameter:
            member.fitness.violation = max(0, member.diameter.length - self.problem.k)
        else:
            member.fitness.violation = excess(member.eccentricities, member.tree.n, self.problem.k)

    cdef long long propose(self, long long most_steps, Proposal* proposal) noexcept nogil:
        """Draw the next mutation worth breeding, and return the number of steps that took."""
        cdef uint64_t rank_bits = next_bits(&self.random)
        cdef MoveNumbers numbers = draw_move_numbers(
            self.problem.weights.n, self.selection.cao_share, &self.random
        )
        proposal[0] = proposal_of(&self.selection, rank_bits, numbers)
        return 1

    cdef bint breed(self, const Member* parent, const Move* move, Fitness replaced) except -1 nogil:
        """Whether the child beats `replaced`. If it does, self.child holds it, complete."""
        lift_subtree(&parent.tree, move, &self.subtree.tree)
        graft(&parent.tree, move, &self.subtree.tree, &self.child.tree)
        self.child.fitness.weight = self.weigh(self.child)
        self.measure(self.child)
        if not is_better(self.child.fitness, replaced):
            return False
        count_sizes(&self.child.tree)
        return True

    cdef int insert_child(self, int rank) noexcept nogil:
        """Put the child in place of the member at `rank`, and return the rank it rises to."""
        cdef Member** ranked = self.selection.ranked
        cdef Member* newcomer = self.child
        self.child = ranked[rank]
        while rank > 0 and is_better(newcomer.fitness, ranked[rank - 1].fitness):
            ranked[rank] = ranked[rank - 1]
            rank -= 1
        ranked[rank] = newcomer
        return rank

    cdef inline bint try_proposal(self, const Proposal* proposal) except -1 nogil:
        """Admit the proposed child if it beats the member it would replace. True if it is best."""
        cdef Fitness replaced = self.selection.ranked[proposal.replaced_rank].fitness
        if not self.breed(proposal.parent, &proposal.move, replaced):
            return False
        return self.insert_child(proposal.replaced_rank) == 0

    def run(self, Monitor monitor not None, long long most_steps=INT64_MAX):
        """The best tree's edges, or None if it is infeasible, and the number of steps."""
        cdef Member** ranked = self.selection.ranked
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
        return None if ranked[0].fitness.violation else as_edges(&ranked[0].tree), steps

    cdef void report(self, Monitor monitor, long long steps) noexcept nogil:
        cdef Fitness best = self.selection.ranked[0].fitness
        if best.violation == 0:
            monitor.report(steps, best.weight / self.problem.units_per_weight)
