"""Decide where and how the planned jobs run: their ranks, their launcher and their batches."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import filterfalse
from pathlib import Path

from bdmst.errors import InputError
from bdmst.study.planning.jobs import Job, digest
from bdmst.study.planning.plan import Plan
from bdmst.study.planning.resources import core_seconds
from bdmst.study.running import batches
from bdmst.study.running.batches import Batch
from bdmst.study.running.launchers import INSTALL_HINT, find_launcher
from bdmst.study.storing.records import is_finished

# A second rank costs about half a core-second to start, and idles for half a run at the end.
SECONDS_WORTH_MPI = 3.0
# A local batch is long enough to hide the start of Python and MPI, and short enough that a study
# has batches for many cores.
LOCAL_BATCH_SECONDS = 10.0


class Dispatcher:
    """Answers the rules' questions about how each job of a plan is to be started.

    Unless batches are switched off, they compute all jobs that lack runs on a cluster, and locally
    the short ones. A grid is packed when it is first asked about, and then stays as packed.
    """

    def __init__(self, plan: Plan, uses_cluster: Callable[[], bool] = lambda: False) -> None:
        """Take `uses_cluster` as a function, to call once the Snakefile is parsed."""
        self._plan, self._uses_cluster = plan, uses_cluster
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
        return find_launcher(self._plan.config["launcher"], submitted=self._uses_cluster())

    def ranks_of(self, jobs: Batch) -> int:
        """Return the number of ranks for jobs that share one launch."""
        ranks = self._plan.config["ranks"]
        if ranks == "auto":
            is_long = sum(map(core_seconds, jobs)) >= SECONDS_WORTH_MPI
            ranks = 2 if is_long and self.launcher else 1
        return 1 if jobs[0].threads > 1 else min(int(ranks), sum(job.runs for job in jobs))

    @cached_property
    def sampling_ranks(self) -> int:
        """The number of ranks that sample one encoding."""
        ranks = self._plan.config["ranks"]
        return (2 if self.launcher else 1) if ranks == "auto" else int(ranks)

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
        return self._names_in(job.grid).get(job.label) if self.uses_batches else None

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
        seconds = self._batch_seconds
        if not self._uses_cluster():
            jobs, seconds = filter(self._shares_locally, jobs), LOCAL_BATCH_SECONDS
        return batches.packed(filterfalse(is_finished, jobs), seconds, self.ranks_of)

    def _shares_locally(self, job: Job) -> bool:
        """Return whether a job may join a local batch, which none does if `ranks` is above 1."""
        is_short = core_seconds(job) < LOCAL_BATCH_SECONDS and job.threads == 1
        return is_short and self._plan.config["ranks"] in ("auto", 1)
