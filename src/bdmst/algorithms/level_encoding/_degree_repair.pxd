from bdmst.algorithms.level_encoding._state cimport State


# Makes the proposed changes, and sends away the children that full nodes cannot keep.
# If that costs `slack` or more, every parent is restored and the result is false.
cdef bint commit_within_caps(State* state, float slack) noexcept nogil
