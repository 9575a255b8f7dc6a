"""Helpers for tests that start real processes."""

import subprocess
import sys
import time
from contextlib import suppress

import pandas as pd
import psutil
import pytest
import yaml

from bdmst.study.launching.launchers import find_launcher
from bdmst.study.storing.journals import lines_in, whole

BDMST = [sys.executable, "-P", "-m", "bdmst"]
MPIEXEC = find_launcher("mpiexec")
needs_mpi = pytest.mark.skipif(MPIEXEC is None, reason="MPI is not installed")
TINY_BIAS = {"sizes": [15], "instances": 3, "trees": 200, "population": 20, "iterations": 40}


def run(command, folder=None, **options):
    """Run a command in a folder, and return the finished process with its output as text."""
    return subprocess.run(
        list(map(str, command)), cwd=folder, capture_output=True, text=True, timeout=170, **options
    )


def study_command(folder, settings, *arguments, cores=2):
    """Write the settings to mine.yaml, with a tiny study of bias, and return the command."""
    (folder / "mine.yaml").write_text(yaml.safe_dump({"bias": TINY_BIAS} | settings))
    limit = [] if "--profile" in arguments or cores is None else ["--cores", str(cores)]
    return [*BDMST, "study", *arguments, "--configfile", "mine.yaml", *limit]


def study(folder, settings, *arguments, **options):
    """Run a study that must succeed, and return all that it printed."""
    done = run(study_command(folder, settings, *arguments), folder, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def runs_of(folder):
    """Return the tidy table of the study in this folder."""
    return pd.read_csv(folder / "results/runs.csv")


def runs_without_times(folder):
    """Return the tidy table without the two columns that differ between equal studies."""
    return runs_of(folder).drop(columns=["seconds", "host"])


def saved_lines(folder):
    """Return the text of each run that is saved in a journal, whether or not that is folded."""
    lines = [
        line for path in folder.glob("results/saved/**/*.jsonl") for line in lines_in(whole(path))
    ]
    return {line.text for line in lines if line and line.number}


def kill_family(process):
    """Kill a process and all its descendants, as the end of a job's time would."""
    with suppress(psutil.Error):
        (root := psutil.Process(process.pid)).suspend()
        family = [root, *root.children(recursive=True)]
        for member in family:
            with suppress(psutil.Error):
                member.kill()


def wait_until(condition, seconds=120):
    """Return once `condition()` is true, or fail after `seconds`."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.01)
