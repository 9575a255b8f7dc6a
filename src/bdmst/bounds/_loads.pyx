"""The pricing pass of reduced-cost fixing: the load that given dual values put on each arc."""

import numpy as np


def arc_loads(const float[:, ::1] duals, const int[::1] tails, const int[::1] heads):
    """Return for each arc the drops in the terminals' dual values, summed in single precision."""
    cdef float[::1] loads = np.empty(tails.shape[0], np.float32)
    cdef Py_ssize_t arc
    with nogil:
        for arc in range(tails.shape[0]):
            loads[arc] = arc_load(&duals[tails[arc], 0], &duals[heads[arc], 0], duals.shape[1])
    return np.asarray(loads)
