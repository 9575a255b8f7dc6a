"""The three places where launches run: this machine, a Slurm job's cores, and Slurm's queue."""

import shlex
import sys
import warnings
from collections.abc import Mapping, Sequence
from functools import cached_property
from math import inf
from typing import Any

from bdmst.errors import InputError
from bdmst.study.launching import slurm, watchdog
from bdmst.study.launching.allocation import Allocation
from bdmst.study.launching.launchers import INSTALL_HINT, find_launcher
from bdmst.study.launching.launches import Work

# A rank costs about half a core-second to start, and idles for half a run at the end.
SECONDS_WORTH_A_RANK = 1.5
# Where launches run side by side, each core gets this many in turn, so that all end together.
BATCHES_FOR_A_CORE = 4
SUBMITTED_RANKS = 2


def check_launcher(config: Mapping[str, Any]) -> None:
    """Raise `InputError` if the configured number of ranks cannot be started.

    With `ranks: auto`, a launcher of the user's own that cannot be used only gives a warning.
    """
    ranks, setting = config["ranks"], config["launcher"]
    if ranks == 1 or (ranks == "auto" and setting in ("auto", "mpiexec")):
        return
    if find_launcher(setting, submitted=True) is None:
        needs = f"needs mpi4py, an MPI library and the launcher {setting!r}"
        if ranks != "auto":
            raise InputError(f"ranks: {ranks} {needs}: {INSTALL_HINT}")
        warnings.warn(f"every job will use one rank, because a second {needs}", stacklevel=1)


class Local:
    """The cores of this machine. The other sites differ from it only where they must.

    Attributes:
        packs_searches: Whether searches share launches, or each has its own.
        most_minutes: The longest time limit that a submission may ask for.
    """

    is_on_slurm = is_submitted = False
    most_minutes = inf

    def __init__(self, config: Mapping[str, Any], cores: int) -> None:
        self._config, self._cores = config, cores
        self.packs_searches: bool = config["slurm"]["batch_seconds"] > 0

    @cached_property
    def launcher(self) -> str | None:
        """The shell command that starts ranks, without -n, or None if MPI is missing."""
        return find_launcher(self._config["launcher"], submitted=self.is_on_slurm)

    def most_ranks(self, threads: int = 1) -> int:
        """Return the number of ranks for a launch that has enough work."""
        if threads > 1:
            return 1
        if (ranks := self._config["ranks"]) != "auto":
            return int(ranks)
        return self._cores if self._cores > 1 and self.launcher else 1

    def ranks_for(self, work: Sequence[Work]) -> int:
        """Return the number of ranks for work that shares one launch."""
        useful = max(sum(each.runs for each in work), len(work))
        if self._config["ranks"] == "auto":
            useful = min(useful, int(sum(each.seconds for each in work) / SECONDS_WORTH_A_RANK))
        return min(useful, self.most_ranks(work[0].computation.threads)) if useful > 1 else 1

    def batch_seconds(self, total: float, threads: int) -> float:
        """Return the work at which a batch is full, given the `total` that is to be packed."""
        if total < 2 * SECONDS_WORTH_A_RANK:
            return inf
        ranks = self.most_ranks(threads)
        if (side_by_side := self._cores // (ranks * threads)) <= 1:
            return inf
        return max(SECONDS_WORTH_A_RANK * ranks, total / (BATCHES_FOR_A_CORE * side_by_side))

    def cores_of(self, ranks: int, threads: int) -> int:
        """Return the cores that Snakemake must keep free for a launch."""
        return ranks * threads

    def start(self, ranks: int, threads: int = 1) -> str:
        """Return the words that start a command on this many ranks, which may be no words."""
        if ranks == 1:
            return self._place(threads)
        guard = shlex.join([sys.executable, "-I", "-S", watchdog.__file__])
        return f"{guard} {self._spread(ranks)}"

    def describe(self) -> str:
        """Return where launches run, as the end of a sentence."""
        return f"on {self._cores} {'core' if self._cores == 1 else 'cores'} of this machine"

    def _place(self, threads: int) -> str:
        return ""

    def _spread(self, ranks: int) -> str:
        # A compute node may lack the launcher that the login node has. The watchdog then says so.
        return f"{self.launcher or 'mpiexec'} -n {ranks}"


class InsideJob(Local):
    """The cores of the Slurm job in which the study was started."""

    is_on_slurm = True

    def __init__(self, config: Mapping[str, Any], cores: int, allocation: Allocation) -> None:
        super().__init__(config, min(cores, sum(allocation.cores)))
        self._allocation, self._all_cores = allocation, cores
        self.packs_searches = True

    def batch_seconds(self, total: float, threads: int) -> float:
        """Put all that ranks can share into one batch, since they idle only at its end."""
        return inf if self.most_ranks(threads) > 1 else super().batch_seconds(total, threads)

    def cores_of(self, ranks: int, threads: int) -> int:
        """Give several ranks all the cores, because two launchers would choose the same ones."""
        return self._all_cores if ranks > 1 else self._allocation.cores_for(threads)

    def describe(self) -> str:
        """Name the size of the job."""
        cores = self._allocation.cores
        return f"inside this Slurm job (hosts: {len(cores)}, cores: {sum(cores)})"

    def _place(self, threads: int) -> str:
        return self._allocation.place(threads)

    def _spread(self, ranks: int) -> str:
        return self._allocation.launch(self.launcher or "mpiexec", ranks)


class Submitted(Local):
    """The queue of a cluster, to which each launch is submitted as a job."""

    is_on_slurm = is_submitted = True

    def __init__(self, config: Mapping[str, Any], partition: object = None) -> None:
        super().__init__(config, SUBMITTED_RANKS)
        self.most_minutes = slurm.most_minutes(None if partition is None else str(partition))

    def batch_seconds(self, total: float, threads: int) -> float:
        """Fill a batch with `slurm.batch_seconds` of work for each rank."""
        return float(self._config["slurm"]["batch_seconds"] * self.most_ranks(threads))

    def describe(self) -> str:
        """Say that they are submitted."""
        return "as jobs that are submitted to the cluster"
