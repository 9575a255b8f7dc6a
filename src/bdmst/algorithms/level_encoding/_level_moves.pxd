from bdmst._monitor cimport Monitor
from bdmst.algorithms.level_encoding._state cimport State


cdef struct LevelMix:
    # `MoveMix` in anneal/tuning.py explains these fields.
    double upper_share
    double child_share
    double swap_share
    double parent_share
    double distant_share
    double free_level_share
    int neighbours


# These two moves are made, and return true, if they raise the cost by less than `threshold`.
# Either way the invariants of _state.pxd hold afterwards. The caller ensures that no node is
# fixed, and that each new level is within the node's `max_level`.

# Move a node outside the centre to another level, which is at least 1.
cdef bint change_level(State* state, int node, int level, float threshold) noexcept nogil
# Raise `lower` to the smaller level of `upper`, which sinks to the larger `sunk_level`.
cdef bint swap_levels(
    State* state, int upper, int lower, int sunk_level, float threshold
) noexcept nogil

# Try random level moves under the Metropolis criterion, until all are tried or the monitor stops.
cdef void sweep_levels(
    State* state, const LevelMix* mix, long long moves, float temperature, Monitor monitor
) noexcept nogil
