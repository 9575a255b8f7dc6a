from bdmst._monitor cimport Monitor
from bdmst.algorithms.level_encoding._state cimport State


cdef struct LevelMix:
    # Explained in tuning.py.
    double upper_share
    double child_share
    double swap_share
    double parent_share
    double distant_share
    double free_level_share
    int neighbours


# Single moves, which are made if the cost rises by less than `limit`.
cdef bint change_level(State* state, int node, int level, float threshold) noexcept nogil
cdef bint swap_levels(
    State* state, int upper, int lower, int sunk_level, float threshold
) noexcept nogil

cdef void sweep_levels(
    State* state, const LevelMix* mix, long long moves, float temperature, Monitor monitor
) noexcept nogil
