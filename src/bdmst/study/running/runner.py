"""Compute and save the runs that a job, or a batch of jobs, still lacks.

Every short job imports this module, so it must not import pandas or matplotlib.
"""

import sys
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

from bdmst._monitor import Monitor
from bdmst.errors import InputError
from bdmst.seeded_runs import Search
from bdmst.study.launching import batches
from bdmst.study.planning.jobs import Job
from bdmst.study.running import mpi
from bdmst.study.storing.records import StoredRun, save_run, saved_runs, stored_run, write_record


class RunTask(NamedTuple):
    """One rank's task: the run of a job with this number, counted from 1."""

    job: Job
    number: int


def run_job(job: Job, ranks: int) -> None:
    """Compute the job's missing runs on `ranks` ranks, and write its record.

    With 0 ranks, as on a login node, only gather the saved runs, and raise `InputError` if any is
    missing.
    """
    if not ranks and len(saved_runs(job)) < job.runs:
        raise InputError(f"{job.label} lacks saved runs; run the study again to submit them")
    with mpi.rank_pool(max(ranks, 1)) as pool:
        if not pool.is_leader:
            pool.serve(_compute)
            return
        coordinator = RunCoordinator(pool, lambda job: job.record_path)
        coordinator.complete([job], _compute)
    for cause in coordinator.failures.values():
        raise InputError(cause)


def run_batch(name: str, ranks: int) -> None:
    """Compute the missing runs of a batch's jobs, and write their records into its folder.

    A job that fails does not stop the others. At the end, an `InputError` names every such job.
    """
    with mpi.rank_pool(ranks) as pool:
        if not pool.is_leader:
            pool.serve(_try_to_compute)
            return
        jobs = sorted(batches.read_batch(name), key=_last_begun)
        coordinator = RunCoordinator(pool, partial(batches.record_path, name))
        coordinator.complete(jobs, _try_to_compute)
    if failures := coordinator.failures:
        causes = "".join(f"\n{label} failed: {cause}" for label, cause in failures.items())
        raise InputError(
            f"{len(failures)} of {len(jobs)} searches failed; the rest are saved{causes}"
        )


class RunCoordinator:
    """The leader's part: hands out runs, saves each as it ends, and writes the jobs' records."""

    def __init__(self, pool: mpi.RankPool, record_path: Callable[[Job], Path]) -> None:
        self._pool, self._record_path = pool, record_path
        self._runs: dict[str, dict[int, StoredRun]] = {}
        self.failures: dict[str, str] = {}
        """The cause of each failed job's failure, by the job's label."""

    def complete(self, jobs: Iterable[Job], work: Callable[[RunTask], StoredRun | str]) -> None:
        """Compute the runs that the jobs lack. `work` returns a run, or why it failed."""
        tasks = (task for job in jobs for task in self._missing_runs(job))
        for rank, task, result in self._pool.distribute(tasks, work):
            if isinstance(result, str):
                self.failures[task.job.label] = result
            else:
                self._save(task.job, result | {"host": self._pool.hosts[rank]}, rank)

    def _missing_runs(self, job: Job) -> Iterator[RunTask]:
        """Yield a task for each run that is not saved, until the job fails."""
        try:
            saved = self._runs[job.label] = saved_runs(job)
        except InputError as error:
            self.failures[job.label] = str(error)
            return
        numbers = [number for number in range(1, job.runs + 1) if number not in saved]
        ranks = len(self._pool.hosts)
        _log(f"{job.label}: {len(saved)} runs saved, {len(numbers)} to compute on {ranks} ranks")
        job.saved_folder.mkdir(parents=True, exist_ok=True)
        job.saved_folder.touch()  # _last_begun reads this time
        self._write_record_if_complete(job)
        for number in numbers:
            if job.label not in self.failures:
                yield RunTask(job, number)

    def _save(self, job: Job, run: StoredRun, rank: int) -> None:
        save_run(job, run)
        self._runs[job.label][run["run"]] = run
        detail = run.get("cause") or f"weight {run['weight']}"
        outcome = f"{run['outcome']}, {detail}"
        _log(f"{job.label}: run {run['run']} on rank {rank} of {run['host']}: {outcome}")
        self._write_record_if_complete(job)

    def _write_record_if_complete(self, job: Job) -> None:
        if len(self._runs[job.label]) == job.runs:
            runs = self._runs.pop(job.label)
            write_record(self._record_path(job), job, [runs[number] for number in sorted(runs)])


def _last_begun(job: Job) -> float:
    """Return when work on the job last began or was saved, or 0 if it never began.

    A job that killed its ranks was begun last, so a retry in this order does the others first.
    """
    try:
        return job.saved_folder.stat().st_mtime
    except (OSError, InputError):
        return 0.0


def _compute(task: RunTask) -> StoredRun:
    if task.job.external is not None:
        from bdmst.study.external.runs import external_run  # it imports all the readers

        return external_run(*task)
    search = _search(task.job.to_json())
    return stored_run(search.run(task.number, Monitor(task.job.time_limit)))


def _try_to_compute(task: RunTask) -> StoredRun | str:
    """Return the run, or the cause of its failure."""
    try:
        return _compute(task)
    except Exception as error:
        return mpi.cause_of(error)


@lru_cache(maxsize=1)
def _search(job: str) -> Search:
    return Job.from_json(job).search()


def _log(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
