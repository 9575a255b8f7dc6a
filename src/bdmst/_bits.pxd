cdef extern from * nogil:
    # The position of the lowest 1, counted from 0. It is undefined for the argument 0.
    int lowest_set_bit "__builtin_ctzll"(unsigned long long) noexcept
