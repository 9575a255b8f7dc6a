"""The workflow at scale, and the gain from a second MPI rank."""

import json
import shlex
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import BDMST, at_least, at_most, measure, run_parts

from bdmst._monitor import Monitor
from bdmst.study.planning.jobs import Job, Source
from bdmst.study.planning.plan import Plan
from bdmst.study.running.mpi import find_launcher
from bdmst.study.storing.records import stored_run, write_record

STEP = [sys.executable, "-m", "bdmst.cli.steps"]
LARGE_GRID = {
    "instances": [f"estein{n}-{i}" for n in (50, 100, 250, 500, 1000) for i in range(1, 6)],
    "bounds": list(range(5, 105)),
    "algorithms": ["eanr", "eanp"],
    "runs": 10,
    "seed": 1,
    "parameters": {},
}


def ranks() -> None:
    job = Job("main", Source("estein1000-1"), 25, "eanr", 16, 1, {"patience": 20_000_000})
    seconds = []
    for count, launch in ((1, []), (2, [*shlex.split(find_launcher("mpiexec")), "-n", 2])):
        with TemporaryDirectory() as folder:
            command = [*launch, *STEP, "search", job.to_json(), count]
            seconds.append(measure(command, Path(folder)).seconds)
    at_least(
        f"{seconds[0]:.1f} s on one rank / {seconds[1]:.1f} s on two", seconds[0] / seconds[1], 1.8
    )


def dry_run() -> None:
    with TemporaryDirectory() as folder:
        Path(folder, "config.yaml").write_text(json.dumps(LARGE_GRID))
        at_most("5,000 jobs, seconds", measure([*BDMST, "study", "-n"], Path(folder)).seconds, 30)


def aggregation() -> None:
    """The records are of real size, but each instance's are copies of one run."""
    with TemporaryDirectory() as folder, chdir(folder):
        runs = {}
        for job in Plan(LARGE_GRID).jobs("main").values():
            if job.source not in runs:
                runs[job.source] = stored_run(job.search().run(1, Monitor()))
            write_record(
                job.record_path, job, [runs[job.source] | {"run": i} for i in range(1, 11)]
            )
        done = measure([*STEP, "aggregate", json.dumps(LARGE_GRID), "main", "runs.csv"])
    at_most("50,000 runs, seconds", done.seconds, 30)
    at_most("50,000 runs, MB", done.megabytes, 1000)


if __name__ == "__main__":
    run_parts({"ranks": ranks, "dry-run": dry_run, "aggregation": aggregation})
