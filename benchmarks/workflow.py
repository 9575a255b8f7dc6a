"""The workflow's overhead, locally and on Slurm, its scale, and the gain from a second MPI rank."""

import json
import os
import shlex
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from harness import BDMST, CHECKOUT, at_least, at_most, measure, run_parts

from bdmst._monitor import Monitor
from bdmst.study.launching.launchers import find_launcher
from bdmst.study.planning.jobs import Job, Source
from bdmst.study.planning.plan import Plan
from bdmst.study.storing.records import stored_run, write_record

CORES = 2
STEP = [sys.executable, "-m", "bdmst.cli.steps"]
LARGE_GRID = {
    "instances": [f"estein{n}-{i}" for n in (50, 100, 250, 500, 1000) for i in range(1, 6)],
    "bounds": list(range(5, 105)),
    "algorithms": ["eanr", "eanp"],
    "runs": 10,
    "seed": 1,
    "time_limit": None,
    "parameters": {},
}


def search_seconds(folder: str) -> float:
    """Return the study's total seconds of search, after checking it against the reference."""
    paths = Path(folder, "results/runs.csv"), CHECKOUT / "results/reference/runs.csv"
    runs, reference = map(pd.read_csv, paths)
    if not runs["weight"].equals(reference["weight"]):
        raise SystemExit("the weights differ from the reference")
    return runs["seconds"].sum()


def local() -> None:
    """Compare the wall time of the paper's study with its search time for each core."""
    with TemporaryDirectory() as folder:
        seconds = measure([*BDMST, "study", "--cores", CORES], Path(folder)).seconds
        ideal = search_seconds(folder) / CORES
    at_most(f"{seconds:.0f} s / {ideal:.0f} s of search a core", seconds / ideal, 1.4)


def cluster() -> None:
    """Measure how well the paper's study uses Slurm. Run this through tests/slurm/with-cluster."""
    if "BDMST_TEST_CLUSTER" not in os.environ:
        print("skipped: it needs tests/slurm/with-cluster")
        return
    with TemporaryDirectory() as folder:
        Path(folder, "config.yaml").write_text("slurm: {partition: study}")
        seconds = measure([*BDMST, "study", "--profile", "slurm"], Path(folder)).seconds
        searching = search_seconds(folder)
    jobs = allocated_seconds()
    allocated = sum(jobs)
    at_most(f"submissions in {seconds:.0f} s", len(jobs), 25)
    at_least(f"{searching:.0f} s of search / {allocated:.0f} allocated", searching / allocated, 0.7)


def allocation() -> None:
    """Measure how well the paper's study uses one Slurm job, with a core on each of two hosts.

    Run this through tests/slurm/with-cluster. Its hosts share this machine's cores, so with more
    than those, searches would slow each other and that would count as searching.
    """
    if "BDMST_TEST_CLUSTER" not in os.environ:
        print("skipped: it needs tests/slurm/with-cluster")
        return
    request = ["--partition=study", f"--nodes={CORES}", f"--ntasks={CORES}"]
    with TemporaryDirectory() as folder:
        submit = ["sbatch", "--parsable", *request, "--wait", "--wrap"]
        job = measure([*submit, shlex.join([*BDMST, "study"])], Path(folder)).output.strip()
        searching = search_seconds(folder)
    [allocated] = allocated_seconds(f"--jobs={job}")
    at_least(f"{searching:.0f} s of search / {allocated:.0f} allocated", searching / allocated, 0.8)


def allocated_seconds(*selection: str) -> list[float]:
    """Return the core-seconds that Slurm gave each job."""
    listing = measure(["squeue", "--noheader", "--states=all", "--format=%C %S %e", *selection])
    return [
        int(cores) * (pd.Timestamp(end) - pd.Timestamp(start)).total_seconds()
        for cores, start, end in map(str.split, listing.output.splitlines())
    ]


def ranks() -> None:
    """Measure how much faster a job of 16 long runs is on two ranks than on one."""
    job = Job("main", Source("estein1000-1"), 25, "eanr", 16, 1, {"patience": 20_000_000})
    seconds = []
    for count, launch in ((1, []), (2, [*shlex.split(find_launcher("mpiexec")), "-n", 2])):
        with TemporaryDirectory() as folder:
            command = [*launch, *STEP, "running.runner.run_job", f"--job={job.to_json()}"]
            command.append(f"--ranks={count}")
            seconds.append(measure(command, Path(folder)).seconds)
    at_least(
        f"{seconds[0]:.1f} s on one rank / {seconds[1]:.1f} s on two", seconds[0] / seconds[1], 1.8
    )


def dry_run() -> None:
    """Time a dry run of 5,000 jobs."""
    with TemporaryDirectory() as folder:
        Path(folder, "config.yaml").write_text(json.dumps(LARGE_GRID))
        at_most("5,000 jobs, seconds", measure([*BDMST, "study", "-n"], Path(folder)).seconds, 30)


def aggregation() -> None:
    """Measure aggregating 50,000 runs of real size, all copies of one run for each instance."""
    with TemporaryDirectory() as folder, chdir(folder):
        runs = {}
        for job in Plan(LARGE_GRID).jobs("main").values():
            if job.source not in runs:
                runs[job.source] = stored_run(job.search().run(1, Monitor()))
            write_record(
                job.record_path, job, [runs[job.source] | {"run": i} for i in range(1, 11)]
            )
        options = [f"--settings={json.dumps(LARGE_GRID)}", "--grid=main", "--output=runs.csv"]
        done = measure([*STEP, "storing.tidy.aggregate", *options])
    at_most("50,000 runs, seconds", done.seconds, 30)
    at_most("50,000 runs, MB", done.megabytes, 1000)


if __name__ == "__main__":
    parts = (local, cluster, allocation, ranks, dry_run, aggregation)
    run_parts({part.__name__.replace("_", "-"): part for part in parts})
