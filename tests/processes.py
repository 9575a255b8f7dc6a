"""Helpers for tests that start real processes."""

import subprocess
import sys
import time

import pandas as pd
import pytest
import yaml

from bdmst.study.launching.launchers import find_launcher

BDMST = [sys.executable, "-m", "bdmst"]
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


def wait_until(condition, seconds=120):
    """Return once `condition()` is true, or fail after `seconds`."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.01)
