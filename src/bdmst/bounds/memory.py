"""The memory budget, which decides how many ascents and subproblems run at once, if any."""

from dataclasses import dataclass

from bdmst.bounds.layered_graph.blocks import BLOCK
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits

# The limit where a result must not depend on the machine, as in the study.
FIXED_LIMIT_GB = 1.6
# An ascent needs this much for its fixed arrays and the first few blocks of arcs.
BYTES_PER_COPY = 300
# With less than this, an ascent on all pairs of nodes cannot store the arcs that it needs.
AMPLE_BYTES_PER_COPY = 3500
BYTES_PER_LISTED_BLOCK = 16
# The peak of a subproblem in work has three parts. The first covers estimates and flows, the second
# pricing, and the third the centres, the rounding, and one layer while the root node is built.
BYTES_PER_DUAL, BYTES_PER_ARC, BYTES_PER_PAIR = 64, 48, 50
# The subproblems in work may take the first share of the limit, and with the open ones the second.
# The rest is for the gaps that the allocator leaves.
SHARE_IN_WORK, SHARE_IN_USE = 0.8, 0.9


def dual_count(instance: Instance, limits: Limits) -> int:
    """Return the number of dual values, of which there is one for each copy and terminal."""
    return instance.n**2 * (_height(limits) + 1)


def _height(limits: Limits) -> int:
    return limits.height + limits.chooses_roots  # gateways lie below a virtual root


@dataclass(frozen=True)
class MemoryBudget:
    """What a limit of so many gigabytes allows for one instance and its limits."""

    instance: Instance
    limits: Limits
    gigabytes: float = FIXED_LIMIT_GB

    @property
    def bytes_for_ascents(self) -> int:
        """The memory for all ascents that run at once, beside which the root node may be built."""
        spare = self._limit_bytes - self._bytes_for_lists
        return (spare - BYTES_PER_PAIR * self.instance.n**2) // 2 if self.allows_proof else spare

    @property
    def ascents_that_fit(self) -> int:
        """How many ascents can run at once with enough memory each. At 0, the MST must do."""
        most = max(0, self.bytes_for_ascents // self._bytes_for_an_ascent)
        if self.instance.graph is not None:
            return most
        return min(most, max(1, most * BYTES_PER_COPY // AMPLE_BYTES_PER_COPY))

    @property
    def allows_proof(self) -> bool:
        """Whether a subproblem with few arcs can be processed. If not, ascents give the bound."""
        return self._limit_bytes >= self._bytes_for_a_proof

    @property
    def most_arcs(self) -> int:
        """The most arcs with which a subproblem can be processed."""
        return int(SHARE_IN_WORK * self._limit_bytes - self._bytes_in_work(0)) // BYTES_PER_ARC

    def subproblems_that_fit(self, arcs: int) -> int:
        """Return how many subproblems with so many arcs can be processed at once."""
        return int(SHARE_IN_WORK * self._limit_bytes) // self._bytes_in_work(arcs)

    def bytes_for_open_subproblems(self, in_work: int, arcs: int) -> int:
        """Return the memory that is left while some subproblems with so many arcs are in work."""
        return int(SHARE_IN_USE * self._limit_bytes) - in_work * self._bytes_in_work(arcs)

    def note(self, for_proof: bool = False, for_certificate: bool = False) -> str | None:
        """Return a note for the user if the memory allows no dual ascent, and otherwise None.

        With `for_proof` or `for_certificate`, there is also one if it allows no branch and bound.
        """
        if for_certificate and not self.allows_proof:
            subject = "this is the MST's weight: a certificate for more"
            needed = self._bytes_for_a_proof
        elif not self.ascents_that_fit:
            subject = "this is the MST's weight: going further"
            needed = self._bytes_for_lists + self._bytes_for_an_ascent
        elif for_proof and not self.allows_proof:
            subject, needed = "a proof", self._bytes_for_a_proof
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
        return BYTES_PER_COPY * self.instance.n * max(_height(self.limits), 1)

    @property
    def _bytes_for_a_proof(self) -> int:
        return int(self._bytes_in_work(0) / SHARE_IN_WORK) + 2 * self._bytes_for_an_ascent

    def _bytes_in_work(self, arcs: int) -> int:
        duals, pairs = dual_count(self.instance, self.limits), self.instance.n**2
        return BYTES_PER_DUAL * duals + BYTES_PER_ARC * arcs + BYTES_PER_PAIR * pairs
