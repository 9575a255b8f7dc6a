"""Raidl and Julstrom's edge-set coding, with the crossover and four mutations of JR-ESEA.

A genome holds each node's parent. A single centre is its own parent, and two are each other's.
"""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from bdmst._random cimport below
from bdmst.algorithms.rivals._builder cimport UNPLACED
from bdmst.algorithms.rivals._population cimport Coding
from bdmst.problem._children cimport Children, clear_children, link, list_subtree, new_children
from bdmst.problem._weights cimport edge_weight


cdef struct Frontier:
    # These edges may be added to the growing tree. They are (inside, outside) pairs.
    int count
    int* ends


cdef void list_children(const int* genome, int n, Children* children) noexcept nogil:
    """Fill in the children lists of a genome, in which neither centre counts as a child."""
    cdef int node
    clear_children(children, n)
    for node in range(n):
        if not is_centre(genome, node):
            link(children, node, genome[node])


cdef inline bint has_edge(const int* genome, int a, int b) noexcept nogil:
    return genome[a] == b or genome[b] == a


cdef inline bint is_centre(const int* genome, int node) noexcept nogil:
    return genome[genome[node]] == node


cdef class EdgeSets(Coding):
    """The edge-set coding, whose operators grow a tree from the edges of one or two donors."""

    cdef const int* donors[2]
    cdef Children children[2]
    # `shared` has the edges of both donors, and `single` those of only one.
    cdef Frontier shared, single
    cdef int* scratch

    def __init__(self, task):
        super().__init__(task)
        cdef int side
        self.refuses_duplicates = True
        for side in range(2):
            self.children[side] = new_children(self.arena, self.n)
        self.shared.ends = self.arena.ints(4 * self.n)
        self.single.ends = self.arena.ints(4 * self.n)
        self.scratch = self.arena.ints(self.n)

    cdef void store(self, int* genome) noexcept nogil:
        memcpy(genome, self.parents, self.n * sizeof(int))
        genome[self.order[0]] = self.order[self.centres - 1]

    cdef void draw(self, int* genome) noexcept nogil:
        Coding.draw(self, genome)
        self.decode(genome)
        self.store(genome)

    cdef void to_tree(self, int* genome) noexcept nogil:
        """Fill in the builder's parents and costs, but not its order and depths."""
        cdef int node, centre = self.centre_of(genome)
        for node in range(self.n):
            self.parents[node] = genome[node]
            self.costs[node] = edge_weight(&self.weights, node, genome[node])
        self.parents[centre] = -1
        self.costs[centre] = 0

    cdef int centre_of(self, const int* genome) noexcept nogil:
        cdef int node = 0
        while not is_centre(genome, node):
            node = genome[node]
        return node

    cdef int draw_centre(self, const int* genome) noexcept nogil:
        cdef int centre = self.centre_of(genome)
        return genome[centre] if below(&self.random, 2) else centre

    cdef int draw_non_centre(self, const int* genome) noexcept nogil:
        cdef int node = below(&self.random, self.n)
        while is_centre(genome, node):
            node = below(&self.random, self.n)
        return node

    cdef inline void add_to_frontier(self, int side, int node, int other) noexcept nogil:
        """Add one donor's edge to an unplaced node. An edge of both donors is added once."""
        cdef Frontier* frontier = &self.single
        if self.depths[other] != UNPLACED:
            return
        if has_edge(self.donors[1 - side], node, other):
            if side == 1:
                return
            frontier = &self.shared
        frontier.ends[2 * frontier.count] = node
        frontier.ends[2 * frontier.count + 1] = other
        frontier.count += 1

    cdef void extend_frontier(self, int node) noexcept nogil:
        """Add the donors' edges at a newly placed node, unless it is on the last level."""
        cdef int side, child
        if self.depths[node] == self.height:
            return
        for side in range(1 if self.donors[0] == self.donors[1] else 2):
            self.add_to_frontier(side, node, self.donors[side][node])
            child = self.children[side].first[node]
            while child >= 0:
                self.add_to_frontier(side, node, child)
                child = self.children[side].next[child]

    cdef void take_edge(self, Frontier* frontier, int index) noexcept nogil:
        """Remove an edge from the frontier, and add it to the tree if its end is still unplaced."""
        cdef int parent = frontier.ends[2 * index], node = frontier.ends[2 * index + 1]
        frontier.count -= 1
        frontier.ends[2 * index] = frontier.ends[2 * frontier.count]
        frontier.ends[2 * index + 1] = frontier.ends[2 * frontier.count + 1]
        if self.depths[node] == UNPLACED:
            self.attach(node, parent, 0)
            self.extend_frontier(node)

    cdef void grow(
        self, const int* mother, const int* father, int centre, int second_centre, int* child
    ) noexcept nogil:
        """Grow a child from the given centre, edge by edge, within the depth limit.

        It prefers edges of both donors, then those of either, and then an unplaced node's cheapest
        edge.
        """
        cdef int i, node = below(&self.random, self.n)
        self.donors[0], self.donors[1] = mother, father
        list_children(mother, self.n, &self.children[0])
        list_children(father, self.n, &self.children[1])
        self.shared.count = self.single.count = 0
        self.start_tree(centre, second_centre)
        for i in range(self.centres):
            self.extend_frontier(self.order[i])
        while self.placed < self.n:
            if self.shared.count:
                # Shared edges form a forest, so the order of taking them hardly matters.
                self.take_edge(&self.shared, self.shared.count - 1)
            elif self.single.count:
                self.take_edge(&self.single, below(&self.random, self.single.count))
            else:
                while self.depths[node] != UNPLACED:
                    node = node + 1 if node + 1 < self.n else 0
                self.attach_cheapest(node)
                self.extend_frontier(node)
        self.store(child)

    cdef void cross(self, const int* mother, const int* father, int* child) noexcept nogil:
        cdef int centre = self.draw_centre(mother), second_centre = self.draw_centre(father)
        if second_centre == centre:
            second_centre = father[centre]
        self.grow(mother, father, centre, second_centre, child)

    cdef void mutate(self, int* genome) noexcept nogil:
        cdef int kind = below(&self.random, 4)
        if kind == 0:
            self.delete_edge(genome)
        elif kind == 1:
            self.move_centre(genome)
        elif kind == 2:
            self.reattach_subtree(genome)
        else:
            self.reroot_deepest_subtree(genome)

    cdef void delete_edge(self, int* genome) noexcept nogil:
        """Delete a random edge, and grow the tree again from the others."""
        cdef int centre = self.centre_of(genome), node = self.draw_non_centre(genome)
        genome[node] = node
        self.grow(genome, genome, centre, genome[centre], genome)

    cdef void move_centre(self, int* genome) noexcept nogil:
        """Move the centre to one of its children, and grow the tree again from its edges."""
        cdef int node, count = 0
        for node in range(self.n):
            if not is_centre(genome, node) and is_centre(genome, genome[node]):
                self.scratch[count] = node
                count += 1
        node = self.scratch[below(&self.random, count)]
        self.grow(genome, genome, node, genome[node], genome)

    cdef void measure_depths(self, const int* genome) noexcept nogil:
        cdef int i, centre = self.centre_of(genome)
        list_children(genome, self.n, &self.children[0])
        for _ in range(self.centres):
            self.depths[centre] = 0
            for i in range(1, list_subtree(&self.children[0], centre, self.order)):
                self.depths[self.order[i]] = self.depths[genome[self.order[i]]] + 1
            centre = genome[centre]

    cdef void reattach_subtree(self, int* genome) noexcept nogil:
        """Attach a random subtree by the cheapest edge from its root that keeps the depth limit."""
        cdef int i, node, size, limit, top = self.draw_non_centre(genome)
        cdef double cost, least = INFINITY
        self.measure_depths(genome)
        size = list_subtree(&self.children[0], top, self.order)
        limit = self.height - (self.depths[self.order[size - 1]] - self.depths[top])
        for i in range(size):
            self.depths[self.order[i]] = UNPLACED
        for node in range(self.n):
            if self.depths[node] < limit:
                cost = edge_weight(&self.weights, top, node)
                if cost < least:
                    least, genome[top] = cost, node

    cdef void reroot_deepest_subtree(self, int* genome) noexcept nogil:
        """Take a node on the last level but one with its children, and make the best their hub."""
        cdef int i, node, top, size, anchor, hub = -1, count = 0
        cdef double cost, least = INFINITY
        self.measure_depths(genome)
        for node in range(self.n):
            if self.depths[node] == self.height and not is_centre(genome, genome[node]):
                self.scratch[count] = genome[node]
                count += 1
        if count == 0:
            return
        top = self.scratch[below(&self.random, count)]
        anchor, size = genome[top], list_subtree(&self.children[0], top, self.order)
        for i in range(size):
            cost = self.star_cost(self.order[i], anchor, size)
            if cost < least:
                least, hub = cost, self.order[i]
        for i in range(size):
            genome[self.order[i]] = hub
        genome[hub] = anchor

    cdef double star_cost(self, int hub, int anchor, int size) noexcept nogil:
        cdef double total = edge_weight(&self.weights, hub, anchor)
        cdef int i
        for i in range(size):
            if self.order[i] != hub:
                total += edge_weight(&self.weights, hub, self.order[i])
        return total
