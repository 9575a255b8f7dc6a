cdef class Arena:
    # Every buffer is zeroed, starts on a cache line, and lives as long as the arena. At least one
    # spare cache line follows its end, which copies in whole chunks may run into.
    cdef list blocks

    cdef void* take(self, size_t count, size_t item_size) except NULL
    cdef int* ints(self, size_t count) except NULL
    cdef double* doubles(self, size_t count) except NULL
