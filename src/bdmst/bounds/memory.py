"""The memory budget, which decides how many ascents and subproblems run at once, if any."""

from dataclasses import dataclass

from bdmst.bounds.layered_graph.blocks import BLOCK
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits

# The limit where a result must not depend on the machine, as in the study.
FIXED_LIMIT_GB = 1.6
# When the open subproblems hold more than this, the search goes depth first. It is no hard limit.
BYTES_FOR_OPEN_SUBPROBLEMS = 600_000_000
# An ascent needs this much for its fixed arrays and the first few blocks of arcs.
BYTES_PER_COPY = 300
# With less than this, an ascent on all pairs of nodes cannot store the arcs that it needs.
AMPLE_BYTES_PER_COPY = 3500
BYTES_PER_LISTED_BLOCK = 16
# The peak for each dual value of a subproblem in work, with its estimates, flows and arcs.
BYTES_PER_DUAL = 60


def dual_count(instance: Instance, limits: Limits) -> int:
    """Return the number of dual values, of which there is one for each copy and terminal."""
    return instance.n**2 * (limits.height + 1)


@dataclass(frozen=True)
class MemoryBudget:
    """What a limit of so many gigabytes allows for one instance and its limits."""

    instance: Instance
    limits: Limits
    gigabytes: float = FIXED_LIMIT_GB

    @property
    def bytes_for_ascents(self) -> int:
        """The memory that the neighbour lists leave for all ascents that run at once."""
        return self._limit_bytes - self._bytes_for_lists

    @property
    def ascents_that_fit(self) -> int:
        """How many ascents can run at once with enough memory each. At 0, the MST must do."""
        most = max(0, self.bytes_for_ascents // self._bytes_for_an_ascent)
        if self.instance.graph is not None:
            return most
        return min(most, max(1, most * BYTES_PER_COPY // AMPLE_BYTES_PER_COPY))

    @property
    def subproblems_that_fit(self) -> int:
        """How many subproblems can be processed at once. At 0, the ascents give the bound."""
        return self._limit_bytes // self._bytes_for_a_subproblem

    def note(self, for_proof: bool = False, for_certificate: bool = False) -> str | None:
        """Return a note for the user if the memory allows no dual ascent, and otherwise None.

        With `for_proof` or `for_certificate`, there is also one if it allows no branch and bound.
        """
        if for_certificate and not self.subproblems_that_fit:
            subject = "this is the MST's weight: a certificate for more"
            needed = self._bytes_for_a_subproblem
        elif not self.ascents_that_fit:
            subject = "this is the MST's weight: going further"
            needed = self._bytes_for_lists + self._bytes_for_an_ascent
        elif for_proof and not self.subproblems_that_fit:
            subject, needed = "a proof", self._bytes_for_a_subproblem
        else:
            return None
        return (
            f"{subject} needs {needed / 1e9:,.3g} GB, and the limit is {self.gigabytes:,.3g} GB "
            "(--memory-limit)"
        )

    @property
    def _limit_bytes(self) -> int:
        # No machine has an exabyte, and more would overflow the ascent's counter.
        return int(min(self.gigabytes, 1e9) * 1e9)

    @property
    def _bytes_for_lists(self) -> int:
        graph, n = self.instance.graph, self.instance.n
        return BYTES_PER_LISTED_BLOCK * (n * n // BLOCK if graph is None else len(graph.weights))

    @property
    def _bytes_for_an_ascent(self) -> int:
        return BYTES_PER_COPY * self.instance.n * max(self.limits.height, 1)

    @property
    def _bytes_for_a_subproblem(self) -> int:
        return BYTES_PER_DUAL * dual_count(self.instance, self.limits)
