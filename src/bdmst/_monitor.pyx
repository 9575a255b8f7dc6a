"""The link between a running search and its caller: clock, stop request and progress."""

from libc.math cimport INFINITY
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

# Keeping one improvement per 15% more evaluations bounds the trace: 1.15 ** 512 > 2 ** 63.
cdef double TRACE_SPACING = 1.15


cdef double now() noexcept nogil:
    cdef timespec time
    clock_gettime(CLOCK_MONOTONIC, &time)
    return time.tv_sec + 1e-9 * time.tv_nsec


cdef class Monitor:
    def __init__(self, time_limit=None):
        self.started = now()
        self.deadline = INFINITY if time_limit is None else self.started + time_limit
        self.best_weight = INFINITY

    cdef bint is_interrupted(self) noexcept nogil:
        return self.interrupt_requested or (self.owner is not None and self.owner.is_interrupted())

    cdef bint should_stop(self) noexcept nogil:
        return self.is_interrupted() or now() >= self.deadline

    cdef void report(self, long long evaluations, double weight) noexcept nogil:
        """Note the weight of a feasible tree. The last point of the trace is always the best."""
        cdef int slot = self.trace_length
        self.evaluations = evaluations
        if weight >= self.best_weight:
            return
        self.best_weight = weight
        if slot >= 2 and (
            self.trace_evaluations[slot - 1] <= TRACE_SPACING * self.trace_evaluations[slot - 2]
        ):
            slot -= 1
        self.trace_evaluations[slot] = evaluations
        self.trace_seconds[slot] = now() - self.started
        self.trace_weights[slot] = weight
        self.trace_length = slot + 1

    def note(self, evaluations, weight):
        """`report`, for Python callers."""
        self.report(evaluations, weight)

    @property
    def stopped(self):
        """`should_stop`, for Python callers."""
        return self.should_stop()

    @property
    def elapsed(self):
        return now() - self.started

    @property
    def remaining(self):
        """Seconds until the time limit; infinite without one."""
        return self.deadline - now()

    def within(self, seconds):
        """A monitor for one stage of the search: it also stops when this one does."""
        cdef Monitor stage = Monitor(min(seconds, self.remaining))
        stage.owner = self
        return stage

    def keep_back(self, seconds):
        """Bring the time limit forward, to leave time for what follows the search."""
        self.deadline -= seconds

    def interrupt(self):
        self.interrupt_requested = True

    @property
    def interrupted(self):
        return self.is_interrupted()

    def stop_reason(self, natural):
        """Why the search ended; `natural` if nothing cut it short."""
        if self.is_interrupted():
            return "interrupted"
        return "time_limit" if self.should_stop() else natural

    def trace(self):
        return tuple([
            (self.trace_evaluations[i], self.trace_seconds[i], self.trace_weights[i])
            for i in range(self.trace_length)
        ])
