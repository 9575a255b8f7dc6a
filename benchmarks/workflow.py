"""The workflow's own cost, locally and on Slurm, and what a kill, a full disk or an upgrade loses.

benchmarks/throughput.py measures how it scales.
"""

import os
import random
import shlex
import subprocess
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import pandas as pd
import psutil
from harness import (
    BDMST,
    CHECKOUT,
    RELEASES,
    at_least,
    at_most,
    built_release,
    measure,
    run_parts,
    study_folder,
)

CORES = 2
STUDY = [*BDMST, "study", "--cores", str(CORES)]
# This takes about a minute, so that a kill can fall into any of its stages.
MEDIUM = {"instances": [f"estein{n}-{i}" for n in (50, 100) for i in (1, 2, 3)], "runs": 100}
SMALL = {"instances": ["estein50-1", "estein100-3"], "runs": 40}


def search_seconds(folder: Path) -> float:
    """Return the study's total seconds of search, after checking it against the reference."""
    results, reference = folder / "results", CHECKOUT / "results/reference"
    runs, committed = (pd.read_csv(each / "runs.csv") for each in (results, reference))
    if not runs[["weight", "evaluations"]].equals(committed[["weight", "evaluations"]]):
        raise SystemExit("the runs differ from the reference")
    if (results / "table1.csv").read_text() != (reference / "table1.csv").read_text():
        raise SystemExit("Table 1 differs from the reference")
    print(f"{len(runs):,} weights and evaluations, and Table 1, equal the reference")
    return runs["seconds"].sum()


def local() -> None:
    """Compare the wall time of the paper's study with its search time for each core."""
    with study_folder({}) as folder:
        seconds = measure(STUDY, folder).seconds
        ideal = search_seconds(folder) / CORES
    at_most(f"{seconds:.0f} s / {ideal:.0f} s of search a core", seconds / ideal, 1.4)


def cluster() -> None:
    """Measure how well the paper's study uses Slurm. Run this through tests/slurm/with-cluster."""
    if "BDMST_TEST_CLUSTER" not in os.environ:
        print("skipped: it needs tests/slurm/with-cluster")
        return
    with study_folder({"slurm": {"partition": "study"}}) as folder:
        seconds = measure([*BDMST, "study", "--profile", "slurm"], folder).seconds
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
    with study_folder({}) as folder:
        submit = ["sbatch", "--parsable", *request, "--wait", "--wrap"]
        job = measure([*submit, shlex.join([*BDMST, "study"])], folder).output.strip()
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


def table_of(folder: Path) -> pd.DataFrame:
    """Finish the study in a folder, and return its runs without their times."""
    measure([*STUDY, "summary"], folder)
    return pd.read_csv(folder / "results/runs.csv").drop(columns="seconds")


def killed(folder: Path, is_due: Callable[[], bool], **options: object) -> bool:
    """Start a study and kill all its processes once that is due. Return whether it was running."""
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([*STUDY, "results/summary.md"], cwd=folder, **quiet, **options) as study:
        while study.poll() is None and not is_due():
            time.sleep(0.01)
        with suppress(psutil.Error):
            (root := psutil.Process(study.pid)).suspend()
            for process in [root, *root.children(recursive=True)]:
                with suppress(psutil.Error):
                    process.kill()
        return study.wait() != 0


def kills() -> None:
    """Kill one study twenty times at random moments, and compare it with an undisturbed one."""
    moments, landed = random.Random(1), 0
    with study_folder(MEDIUM) as calm, study_folder(MEDIUM) as disturbed:
        for _ in range(20):
            moment = time.monotonic() + moments.uniform(0.5, 7)
            landed += killed(disturbed, lambda moment=moment: time.monotonic() > moment)
        differences = table_of(disturbed).compare(table_of(calm))
    at_least("kills that hit a running study", landed, 20)
    at_most("runs that differ", len(differences), 0)


def full_disk() -> None:
    """Run a study on a disk that fills again and again, and compare it. Mounting needs root."""
    with study_folder(SMALL) as calm, study_folder(SMALL) as disturbed:
        (results := disturbed / "results").mkdir()
        measure(["mount", "-t", "tmpfs", "-o", "size=4k", "tmpfs", results])
        try:
            kilobytes, failures = 4, 0
            while (
                done := subprocess.run([*STUDY, "summary"], cwd=disturbed, capture_output=True)
            ).returncode:
                if b"No space left" not in done.stderr or b"Traceback" in done.stderr:
                    raise SystemExit(done.stderr.decode())
                kilobytes, failures = 2 * kilobytes + 300, failures + 1
                measure(["mount", "-o", f"remount,size={kilobytes}k", results])
            differences = table_of(disturbed).compare(table_of(calm))
        finally:
            measure(["umount", results])
    at_least("studies that a full disk stopped", failures, 3)
    at_most("runs that differ", len(differences), 0)


def upgrades() -> None:
    """Continue a folder that each release has left, finished or killed halfway."""
    for commit in RELEASES:
        with built_release(commit) as source:
            for share in (1, 0.5):
                with study_folder(SMALL | {"bounds": [5, 10, 25]}) as folder:
                    continue_after(source, folder, share, commit)


def continue_after(source: Path, folder: Path, share: float, commit: str) -> None:
    def saved() -> list[Path]:
        return list(folder.glob("results/saved/**/run-*.json"))

    environment = os.environ | {"PYTHONPATH": str(source)}
    killed(folder, lambda: share < 1 and len(saved()) >= share * 480, env=environment)
    measure([*STUDY, "--unlock"], folder)  # the first two releases kept no register of studies
    before, runs = len(saved()), table_of(folder)
    lines = [
        path.read_text().count('"parents"') for path in folder.glob("results/saved/**/*.jsonl")
    ]
    at_least(f"{commit}: runs that it had saved", before, share * len(runs))
    at_most("  of those, computed again", before + sum(lines) - len(runs), 0)


if __name__ == "__main__":
    parts = (local, cluster, allocation, kills, full_disk, upgrades)
    run_parts({part.__name__.replace("_", "-"): part for part in parts})
