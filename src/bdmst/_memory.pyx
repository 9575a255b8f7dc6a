"""An arena allocator, which gives the Cython modules memory without malloc and free."""

import numpy as np

cdef enum:
    CACHE_LINE = 64


cdef class Arena:
    """An owner of C buffers, which are all freed when it is garbage collected.

    Allocating needs the GIL, so do it before a hot loop. A failure raises `MemoryError`.
    """

    def __cinit__(self):
        self.blocks = []

    cdef void* take(self, size_t count, size_t item_size) except NULL:
        """Allocate a zeroed buffer for `count` items of `item_size` bytes each."""
        block = np.zeros(count * item_size + 2 * CACHE_LINE, dtype=np.uint8)
        self.blocks.append(block)
        cdef size_t address = block.ctypes.data
        return <void*>(address + -address % CACHE_LINE)

    cdef int* ints(self, size_t count) except NULL:
        return <int*>self.take(count, sizeof(int))

    cdef double* doubles(self, size_t count) except NULL:
        return <double*>self.take(count, sizeof(double))
