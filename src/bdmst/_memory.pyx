"""Checked allocation for C structs, freed by the garbage collector."""

import numpy as np

cdef enum:
    CACHE_LINE = 64


cdef class Arena:
    def __cinit__(self):
        self.blocks = []

    cdef void* take(self, size_t count, size_t item_size) except NULL:
        block = np.zeros(count * item_size + 2 * CACHE_LINE, dtype=np.uint8)
        self.blocks.append(block)
        cdef size_t address = block.ctypes.data
        return <void*>(address + -address % CACHE_LINE)

    cdef int* ints(self, size_t count) except NULL:
        return <int*>self.take(count, sizeof(int))

    cdef double* doubles(self, size_t count) except NULL:
        return <double*>self.take(count, sizeof(double))
