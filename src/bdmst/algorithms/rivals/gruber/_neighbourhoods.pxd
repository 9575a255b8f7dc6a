from bdmst.algorithms.level_encoding._state cimport State


cdef enum Neighbourhood:
    NODE_SWAP, CENTRE_EXCHANGE, LEVEL_CHANGE


cdef void load_levels(State* state, const int* levels) noexcept nogil
cdef double weight_of(const State* state) noexcept nogil
# Two centres are joined by making the first the parent of the second.
cdef void copy_parents(const State* state, int* parents) noexcept nogil

# Tries every move once, and takes those that gain. True if any did.
cdef bint improve(State* state, Neighbourhood neighbourhood) noexcept nogil
cdef void move_at_random(State* state, Neighbourhood neighbourhood) noexcept nogil
