"""Decide where and how the planned jobs run: their ranks, their launcher and their batches."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import filterfalse
from pathlib import Path

from bdmst.errors import InputError
from bdmst.study.launching import batches
from bdmst.study.launching.allocation import Allocation
from bdmst.study.launching.batches import Batch
from bdmst.study.launching.launchers import INSTALL_HINT, find_launcher
from bdmst.study.planning.jobs import Job, digest
from bdmst.study.planning.plan import Plan
from bdmst.study.planning.resources import core_seconds
from bdmst.study.storing.records import is_finished

# A second rank costs about half a core-second to start, and idles for half a run at the end.
SECONDS_WORTH_MPI = 3.0
# A local batch is long enough to hide the start of Python and MPI, and short enough that a study
# has batches for many cores.
LOCAL_BATCH_SECONDS = 10.0


class Dispatcher:
    """Answers the rules' questions about how each job of a plan is to be started.

    A study runs its jobs locally, submits them to a cluster, or runs them inside the Slurm job in
    which it was started. Unless batches are switched off, they compute all submitted jobs that lack
    runs, and locally the short ones. Inside a Slurm job, a grid is one batch for all the ranks. A
    grid is packed when it is first asked about, and then stays as packed.
    """

    def __init__(
        self, plan: Plan, uses_cluster: Callable[[], bool] = lambda: False, cores: int | None = None
    ) -> None:
        """Take `uses_cluster` as a function, to call once the Snakefile is parsed.

        `cores` is the most that Snakemake may use at once.
        """
        self._plan, self._uses_cluster, self._cores = plan, uses_cluster, cores
        self._batch_seconds = plan.config["slurm"]["batch_seconds"]
        self.uses_batches: bool = self._batch_seconds > 0
        self._batches: dict[str, Batch] = {}
        self._batch_names: dict[str, dict[str, str]] = {}
        self._most_ranks: dict[str, int] = {}

    def check(self) -> None:
        """Raise `InputError` if the configured number of ranks cannot be started.

        With `ranks: auto`, a launcher of the user's own that cannot be used only gives a warning.
        """
        ranks, setting = self._plan.config["ranks"], self._plan.config["launcher"]
        if ranks == 1 or (ranks == "auto" and setting in ("auto", "mpiexec")):
            return
        if find_launcher(setting, submitted=True) is None:
            needs = f"needs mpi4py, an MPI library and the launcher {setting!r}"
            if ranks != "auto":
                raise InputError(f"ranks: {ranks} {needs}: {INSTALL_HINT}")
            warnings.warn(f"every job will use one rank, because a second {needs}", stacklevel=1)

    @cached_property
    def launcher(self) -> str | None:
        """The shell command that starts ranks, without -n, or None if MPI is missing."""
        is_on_slurm = self._uses_cluster() or self.allocation is not None
        return find_launcher(self._plan.config["launcher"], submitted=is_on_slurm)

    @cached_property
    def allocation(self) -> Allocation | None:
        """The cores of the Slurm job that the study runs inside, or None if it does not."""
        return None if self._uses_cluster() else Allocation.current()

    @cached_property
    def full_ranks(self) -> int:
        """The number of ranks for a launch that has enough work."""
        if (ranks := self._plan.config["ranks"]) != "auto":
            return int(ranks)
        if not self.launcher:
            return 1
        if self.allocation is None:
            return 2
        return min(allocated := sum(self.allocation.cores), self._cores or allocated)

    def ranks_of(self, jobs: Batch) -> int:
        """Return the number of ranks for jobs that share one launch."""
        may_save_cores = self._plan.config["ranks"] == "auto" and not self.allocation
        is_short = may_save_cores and sum(map(core_seconds, jobs)) < SECONDS_WORTH_MPI
        if is_short or jobs[0].threads > 1:
            return 1
        return min(self.full_ranks, sum(job.runs for job in jobs))

    def cores_of(self, ranks: int, threads: int = 1) -> int:
        """Return the cores that Snakemake must keep free for a launch.

        Inside a Slurm job, several ranks get them all, because two launches would choose the same.
        """
        if self.allocation is None or ranks == 0:
            return max(ranks * threads, 1)
        if ranks == 1:
            return self.allocation.cores_for(threads)
        return self._cores or sum(self.allocation.cores)

    def launch(self, ranks: int, threads: int = 1) -> str:
        """Return the words that start a command on this many ranks, which may be no words."""
        if ranks > 1 and self.launcher:
            if self.allocation:
                return self.allocation.launch(self.launcher, ranks)
            return f"{self.launcher} -n {ranks}"
        return self.allocation.place(threads) if self.allocation else ""

    def describe_allocation(self) -> str:
        """Return a sentence on how the study uses the Slurm job that it runs inside."""
        assert self.allocation is not None
        cores = self.allocation.cores
        use = f"{self.full_ranks} MPI ranks" if self.full_ranks > 1 else "separate processes"
        return (
            f"inside a Slurm job (hosts: {len(cores)}, cores: {sum(cores)}), so nothing is "
            f"submitted. Searches run as {use}, and logs/ lists each run as it ends."
        )

    def own_ranks(self, job: Job) -> int:
        """Return the number of ranks for the job's own rule, or 0 if it must compute nothing.

        That is so if a batch computes its runs, or if it only gathers them on a login node.
        """
        is_left = self._batch_name(job) or (self.uses_batches and self._uses_cluster())
        return 0 if is_left else self.ranks_of([job])

    def batched_record(self, job: Job) -> Path | None:
        """Return where the job's batch writes its record, or None if it is in no batch."""
        name = self._batch_name(job)
        return batches.record_path(name, job) if name else None

    def prerequisites(self, job: Job) -> list[Path]:
        """Return what the job waits for: its batch's folder, the probe's marker, or nothing."""
        if name := self._batch_name(job):
            return [batches.FOLDER / name]
        is_submitted = self._uses_cluster() and job.label in self._names_in(job.grid)
        return self.probe(job.grid) if is_submitted else []

    def probe(self, grid: str) -> list[Path]:
        """Return the marker of the probe that a grid's submissions wait for, or locally none."""
        self._names_in(grid)
        set_up = digest([self.launcher, self._plan.config["slurm"]])[:8]
        marker = batches.FOLDER / f"probe-{self._most_ranks[grid]}-{set_up}.passed"
        return [marker] if self._uses_cluster() else []

    def batch(self, name: str) -> Batch:
        """Return the named batch, planned here or by the Snakemake that submitted this process."""
        if name not in self._batches:
            self._batches[name] = batches.read_batch(name)
        return self._batches[name]

    def _batch_name(self, job: Job) -> str | None:
        is_packed = self.uses_batches or self.allocation
        return self._names_in(job.grid).get(job.label) if is_packed else None

    def _names_in(self, grid: str) -> dict[str, str]:
        """Return, by label, the name of the batch of each job that lacks runs and may share one."""
        if grid not in self._batch_names:
            planned = {batches.name_of(batch): batch for batch in self._packed(grid)}
            self._batches |= planned
            self._most_ranks[grid] = max(map(self.ranks_of, planned.values()), default=1)
            self._batch_names[grid] = {
                job.label: name for name, batch in planned.items() for job in batch
            }
        return self._batch_names[grid]

    def _packed(self, grid: str) -> Iterator[Batch]:
        jobs: Iterable[Job] = self._plan.jobs(grid).values()
        if self.allocation and self.full_ranks > 1:
            return _one_batch(jobs)
        seconds = self._batch_seconds
        if not self._uses_cluster():
            jobs, seconds = filter(self._shares_locally, jobs), LOCAL_BATCH_SECONDS
        return batches.packed(filterfalse(is_finished, jobs), seconds, self.ranks_of)

    def _shares_locally(self, job: Job) -> bool:
        """Return whether a job may join a local batch, which none does if `ranks` is above 1."""
        is_short = core_seconds(job) < LOCAL_BATCH_SECONDS and job.threads == 1
        return is_short and self._plan.config["ranks"] in ("auto", 1)


def _one_batch(jobs: Iterable[Job]) -> Iterator[Batch]:
    """Yield a batch of all jobs on one thread that lack a record, if there are any.

    Ranks idle only at the end of a launch, and least if the longest runs come first. Jobs whose
    runs are all saved join too, which spares each a process that only writes its record.
    """
    wanted = [
        job
        for job in jobs
        if job.threads == 1 and not (job.record_path.exists() and is_finished(job))
    ]
    if wanted:
        yield sorted(wanted, key=lambda job: -core_seconds(job) / job.runs)
