from bdmst.algorithms.level_encoding._state cimport State


# Apply `state.changes`, and move children away from the nodes that are then over their cap.
# The levels and their order must already be those after the move. If the repair costs `slack` or
# more, every parent is restored and the result is false; the caller then restores the levels.
cdef bint commit_within_caps(State* state, float slack) noexcept nogil
