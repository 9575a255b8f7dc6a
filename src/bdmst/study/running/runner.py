"""Run one job: compute the runs that are not saved yet, then write its record."""

import sys
from functools import partial

from bdmst._monitor import Monitor
from bdmst.search import Search
from bdmst.study.planning.jobs import Job
from bdmst.study.running import mpi
from bdmst.study.storing.records import StoredRun, save_run, saved_runs, stored_run, write_record


def run_job(job: Job, ranks: int) -> None:
    with mpi.team(ranks) as team:
        compute = partial(_compute, job, job.search())
        if not team.is_leader:
            team.serve(compute)
            return
        runs = saved_runs(job)
        lacking = [number for number in range(1, job.runs + 1) if number not in runs]
        _log(f"{job.label}: {len(runs)} runs saved, {len(lacking)} to compute on {ranks} ranks")
        for rank, run in team.share(lacking, compute):
            save_run(job, run)
            runs[run["run"]] = run
            _log(f"run {run['run']} on rank {rank}: {run['outcome']}, weight {run['weight']}")
        write_record(job.record_path, job, [runs[number] for number in sorted(runs)])


def _compute(job: Job, search: Search, number: int) -> StoredRun:
    return stored_run(search.run(number, Monitor(job.time_limit)))


def _log(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
