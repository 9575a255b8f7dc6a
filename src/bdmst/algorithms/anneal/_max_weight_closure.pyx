"""Maximum-weight closure by a minimum cut (Picard 1976), for optimal recombination.

Items have profits, which may be negative, and an implication says that taking one item means taking
another. Flow is sent from profits to losses along implications of infinite capacity, by shortest
augmenting paths. What the remaining profits can then reach is the best closed set. The graphs are
so sparse that each search stays local.
"""

cimport cython
from libc.math cimport INFINITY

cdef enum:
    UNSEEN = -1


@cython.final
cdef class MaxWeightClosure:
    """A solver for n items and at most `most_implications` implications, which can be reused."""

    def __init__(self, int n, int most_implications):
        cdef int item
        self.n, self.arena = n, Arena()
        self.profits, self.taken = self.arena.doubles(n), self.arena.ints(n)
        self.first_arcs = self.arena.ints(n)
        self.next_arcs = self.arena.ints(2 * most_implications)
        self.heads = self.arena.ints(2 * most_implications)
        self.capacities = self.arena.doubles(2 * most_implications)
        self.queue, self.entering_arcs = self.arena.ints(n), self.arena.ints(n)
        for item in range(n):
            self.entering_arcs[item] = UNSEEN

    cdef void clear(self) noexcept nogil:
        """Remove all implications and take no item. The caller then sets the profits."""
        cdef int item
        self.arc_count = 0
        for item in range(self.n):
            self.first_arcs[item], self.taken[item] = -1, False

    cdef void add_arc(self, int tail, int head, double capacity) noexcept nogil:
        self.heads[self.arc_count] = head
        self.capacities[self.arc_count] = capacity
        self.next_arcs[self.arc_count] = self.first_arcs[tail]
        self.first_arcs[tail] = self.arc_count
        self.arc_count += 1

    cdef void require(self, int item, int needed) noexcept nogil:
        """Add the implication that taking `item` means taking `needed`."""
        self.add_arc(item, needed, INFINITY)
        self.add_arc(needed, item, 0)

    cdef inline bint is_unexplored(self, int item) noexcept nogil:
        return self.entering_arcs[item] == UNSEEN and not self.taken[item]

    cdef int find_augmenting_path(self, int source) noexcept nogil:
        """Return the nearest item with a loss that `source` reaches in the residual graph, or -1.

        The search is breadth-first. It leaves all that it reached in the queue, and the path in
        `entering_arcs`.
        """
        cdef int arc, head, visited = 0
        self.queue[0], self.queued, self.entering_arcs[source] = source, 1, 0
        while visited < self.queued:
            arc = self.first_arcs[self.queue[visited]]
            visited += 1
            while arc >= 0:
                head = self.heads[arc]
                if self.capacities[arc] > 0 and self.is_unexplored(head):
                    self.entering_arcs[head] = arc
                    self.queue[self.queued] = head
                    self.queued += 1
                    if self.profits[head] < 0:
                        return head
                arc = self.next_arcs[arc]
        return -1

    cdef void augment(self, int source, int sink) noexcept nogil:
        """Send as much flow as possible along the path that was found."""
        cdef double amount = min(self.profits[source], -self.profits[sink])
        cdef int item = sink
        while item != source:
            amount = min(amount, self.capacities[self.entering_arcs[item]])
            item = self.heads[self.entering_arcs[item] ^ 1]
        item = sink
        while item != source:
            self.capacities[self.entering_arcs[item]] -= amount
            self.capacities[self.entering_arcs[item] ^ 1] += amount
            item = self.heads[self.entering_arcs[item] ^ 1]
        self.profits[source] -= amount
        self.profits[sink] += amount

    cdef bint solve(self) noexcept nogil:
        """Mark a maximum-weight closure in `taken`, and return whether it has any item."""
        cdef bint any_taken = False
        cdef int i, source, sink
        for source in range(self.n):
            while self.profits[source] > 0 and not self.taken[source]:
                sink = self.find_augmenting_path(source)
                if sink >= 0:
                    self.augment(source, sink)
                any_taken |= sink < 0
                for i in range(self.queued):
                    self.entering_arcs[self.queue[i]] = UNSEEN
                    self.taken[self.queue[i]] = sink < 0
        return any_taken

    def best_closure(self, profits, implications):
        """Return the items of a maximum-weight closure, given the pairs (item, needed)."""
        self.clear()
        for item in range(self.n):
            self.profits[item] = profits[item]
        for item, needed in implications:
            self.require(item, needed)
        self.solve()
        return [item for item in range(self.n) if self.taken[item]]
