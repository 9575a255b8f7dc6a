from bdmst._monitor cimport Monitor
from bdmst.algorithms.level_encoding._state cimport State


# Moves subtrees to nearer parents until none can move. The levels are stale until they are sunk.
cdef void exchange_arcs(State* state) noexcept nogil
# After subtree moves: every node takes the deepest level that its subtree allows.
cdef void set_deepest_levels(State* state) noexcept nogil

# Leaves the levels sunk.
cdef void sweep_subtrees(
    State* state, long long moves, float temperature, Monitor monitor
) noexcept nogil
