"""Helpers for tests that start real processes."""

import subprocess
import sys
import time

import pandas as pd
import pytest
import yaml

from bdmst.study.running.launchers import find_launcher

BDMST = [sys.executable, "-m", "bdmst"]
MPIEXEC = find_launcher("mpiexec")
needs_mpi = pytest.mark.skipif(MPIEXEC is None, reason="MPI is not installed")
TINY_BIAS = {"sizes": [15], "instances": 3, "trees": 200, "population": 20, "iterations": 40}


def run(command, folder=None, **options):
    return subprocess.run(
        list(map(str, command)), cwd=folder, capture_output=True, text=True, timeout=170, **options
    )


def study_command(folder, settings, *arguments):
    (folder / "mine.yaml").write_text(yaml.safe_dump({"bias": TINY_BIAS} | settings))
    cores = [] if "--profile" in arguments else ["--cores", "2"]
    return [*BDMST, "study", *arguments, "--configfile", "mine.yaml", *cores]


def study(folder, settings, *arguments, **options):
    done = run(study_command(folder, settings, *arguments), folder, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def runs_of(folder):
    return pd.read_csv(folder / "results/runs.csv")


def runs_without_times(folder):
    return runs_of(folder).drop(columns=["seconds", "host"])


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.01)
