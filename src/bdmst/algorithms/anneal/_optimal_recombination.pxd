from bdmst.algorithms.anneal._max_weight_closure cimport MaxWeightClosure
from bdmst.algorithms.level_encoding._state cimport State


cdef struct TreeCopy:
    # `order` lists parents before their children. `levels` is drawn anew for each recombination:
    # a parent's is smaller than its child's, and none exceeds the height limit less `heights`.
    int* order
    int* parents
    int* heights
    int* levels
    double* costs


cdef class Recombination:
    # The closure's items are the nodes. One that is taken gets its level and parent from `donor`,
    # and the others from `own`. Both trees must meet the same constraints, and `set_donor` must
    # precede `recombine`, which keeps the invariants of the state and never raises its cost.
    cdef object arena
    cdef TreeCopy own, donor
    cdef MaxWeightClosure closure
    # Under a cap, each node has the spare degree that no donor's edge has yet claimed, and a linked
    # list of the edge ends that only `own` has there and that are not yet paired.
    cdef int* spare
    cdef int* first_leaving
    cdef int* next_leaving
    # This marks the nodes that are in only one tree's centre, and have no partner in the other's.
    cdef int* is_unpaired

    cdef void set_donor(self, State* state) noexcept nogil
    cdef void recombine(self, State* state, double high_share) noexcept nogil
    cdef void require_level_order(self, const State* state) noexcept nogil
    cdef inline void require_both(self, int node, int other) noexcept nogil
    cdef void require_one_central_edge(self) noexcept nogil
    cdef void pair_centres(self, const State* state) noexcept nogil
    cdef inline void pair(self, int leaving, int entering) noexcept nogil
    cdef inline bint changes_centre(self, int node) noexcept nogil
    cdef inline bint changes_cap(self, const State* state, int node) noexcept nogil
    cdef void require_degrees(self, const State* state) noexcept nogil
    cdef inline void require_room(self, const State* state, int child, int node) noexcept nogil


cdef double node_cost(const State* state, int node) noexcept nogil
