from bdmst._monitor cimport Monitor
from bdmst.algorithms.level_encoding._state cimport State


# Local search: attach subtrees to nearer listed neighbours, within the height limit, until none
# can move. It ignores degree caps. It breaks the invariants of _state.pxd, so
# `set_deepest_levels` must follow it.
cdef void exchange_arcs(State* state) noexcept nogil

# Give every node the deepest level that its subtree allows, and decode these levels. The heights
# must be exact. The cost cannot rise, because each parent is still above its child.
cdef void set_deepest_levels(State* state) noexcept nogil

# Try random subtree moves under the Metropolis criterion, until all are tried or the monitor
# stops. It ends with `set_deepest_levels`, so the invariants hold afterwards.
cdef void sweep_subtrees(
    State* state, long long moves, float temperature, Monitor monitor
) noexcept nogil
