cdef class Arena:
    # Zeroed buffers that live as long as the arena. Allocate once, before the hot loop.
    # Each starts on a cache line and has a spare one at its end, which copies may run into.
    cdef list blocks

    cdef void* take(self, size_t count, size_t item_size) except NULL
    cdef int* ints(self, size_t count) except NULL
    cdef double* doubles(self, size_t count) except NULL
