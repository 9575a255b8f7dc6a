"""What a caller gives a lower bound or a proof, besides the problem and the time."""

from dataclasses import dataclass

from bdmst.bounds.branch_and_bound.rounding import Polish
from bdmst.bounds.memory import FIXED_LIMIT_GB
from bdmst.bounds.proof_log import ProofLog


@dataclass(frozen=True)
class ProofSettings:
    """The resources of branch and bound, and its links to the rest of the package.

    Attributes:
        threads: The number of threads to use.
        gigabytes: The most memory to use.
        log: Where to record the proof. No bound is then reported that the log does not prove,
            except for the MST's weight.
        polish: A function that improves the trees that are rounded from the relaxation. The speed
            of a proof depends on how soon it has a nearly optimal tree.
    """

    threads: int = 1
    gigabytes: float = FIXED_LIMIT_GB
    log: ProofLog | None = None
    polish: Polish | None = None
