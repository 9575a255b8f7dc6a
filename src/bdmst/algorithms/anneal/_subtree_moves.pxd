from bdmst._monitor cimport Monitor
from bdmst.algorithms.anneal._state cimport State


# Leaves every node on the deepest level that its subtree allows, and the state rebuilt.
cdef void sweep_subtrees(
    State* state, long long moves, float temperature, Monitor monitor
) noexcept nogil
