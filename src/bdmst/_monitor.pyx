"""The link between a running search and its caller: time limit, interruption and progress."""

from libc.math cimport INFINITY
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

# The trace keeps about one improvement per 15% more evaluations. That bounds its length by the
# 512 slots in _monitor.pxd, because 1.15 ** 512 > 2 ** 63.
cdef double TRACE_SPACING = 1.15


cdef double now() noexcept nogil:
    cdef timespec time
    clock_gettime(CLOCK_MONOTONIC, &time)
    return time.tv_sec + 1e-9 * time.tv_nsec


cdef class Monitor:
    """A clock that tells a search when to stop, and a log of the best weights that it has found.

    The clock starts when the monitor is made. `time_limit` is in seconds, and None means no limit.
    """

    def __init__(self, time_limit=None):
        self.started = now()
        self.deadline = INFINITY if time_limit is None else self.started + time_limit
        self.best_weight = INFINITY

    cdef bint is_interrupted(self) noexcept nogil:
        return self.interrupt_requested or (self.owner is not None and self.owner.is_interrupted())

    cdef bint should_stop(self) noexcept nogil:
        return self.is_interrupted() or now() >= self.deadline

    cdef void report(self, long long evaluations, double weight) noexcept nogil:
        """Record the evaluations so far, and the weight of a feasible tree if it is the best yet.

        The last point of the trace is always the best tree.
        """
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
        """Record the evaluations so far and a feasible tree's weight, as `report` does in C."""
        self.report(evaluations, weight)

    @property
    def stopped(self):
        """Whether the search must stop, because its time is up or it was interrupted."""
        return self.should_stop()

    @property
    def elapsed(self):
        """The seconds since the monitor was made."""
        return now() - self.started

    @property
    def remaining(self):
        """The seconds until the time limit, which are infinite if there is none."""
        return self.deadline - now()

    def within(self, seconds):
        """Return a monitor for one stage of the search, which may take at most `seconds`.

        The stage also ends at this monitor's present time limit, and when this monitor is
        interrupted.
        """
        cdef Monitor stage = Monitor(min(seconds, self.remaining))
        stage.owner = self
        return stage

    def keep_back(self, seconds):
        """Bring the time limit forward, to leave time for what follows the search."""
        self.deadline -= seconds

    def interrupt(self):
        """Ask the search, and every stage of it, to stop. Any thread may call this."""
        self.interrupt_requested = True

    @property
    def interrupted(self):
        """Whether this search, or one of which it is a stage, was asked to stop."""
        return self.is_interrupted()

    def stop_reason(self, natural):
        """Return "interrupted" or "time_limit" if either applies, and otherwise `natural`."""
        if self.is_interrupted():
            return "interrupted"
        return "time_limit" if self.should_stop() else natural

    def trace(self):
        """Return the recorded improvements in order, each as (evaluations, seconds, weight)."""
        return tuple([
            (self.trace_evaluations[i], self.trace_seconds[i], self.trace_weights[i])
            for i in range(self.trace_length)
        ])
