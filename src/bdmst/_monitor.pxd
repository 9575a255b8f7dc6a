cdef class Monitor:
    # One search writes, and any thread may read. A search must call should_stop() at least every
    # 50 ms. `owner` is the monitor of the whole search, if this one watches only a stage of it.
    cdef Monitor owner
    cdef double started
    cdef double deadline
    cdef bint interrupt_requested
    cdef readonly double best_weight
    cdef readonly long long evaluations
    cdef int trace_length
    cdef long long trace_evaluations[512]
    cdef double trace_seconds[512]
    cdef double trace_weights[512]

    cdef bint is_interrupted(self) noexcept nogil
    cdef bint should_stop(self) noexcept nogil
    cdef void report(self, long long evaluations, double weight) noexcept nogil
