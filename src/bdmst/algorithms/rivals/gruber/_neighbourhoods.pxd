from bdmst.algorithms.level_encoding._state cimport State


cdef enum Neighbourhood:
    NODE_SWAP, CENTRE_EXCHANGE, LEVEL_CHANGE


# Copy the levels into the state, and decode them.
cdef void load_levels(State* state, const int* levels) noexcept nogil
# Return the tree's weight, in the instance's own unit and in double precision.
cdef double weight_of(const State* state) noexcept nogil
# Write each node's parent. Of two centres, the first is the parent of the second.
cdef void copy_parents(const State* state, int* parents) noexcept nogil

# Try every move of the neighbourhood once, make those that gain, and return whether any did.
cdef bint improve(State* state, Neighbourhood neighbourhood) noexcept nogil
# Make a random move of the neighbourhood whatever it costs, unless it leaves the range of levels.
cdef void move_at_random(State* state, Neighbourhood neighbourhood) noexcept nogil
