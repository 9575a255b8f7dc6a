"""The workflow through sbatch. `make test-slurm` provides the cluster."""

import os
import subprocess

import psutil
import pytest
from processes import run, runs_without_times, study, study_command, wait_until

pytestmark = pytest.mark.skipif("BDMST_TEST_CLUSTER" not in os.environ, reason="needs a cluster")

# The private cluster has no accounting database.
ON_SLURM = [
    *("--profile", "slurm", "--slurm-status-command", "squeue", "--slurm-no-account"),
    *("--slurm-init-seconds-before-status-checks", "3", "--seconds-between-status-checks", "2"),
]
SETTINGS = {
    "instances": ["estein50-3"],
    "bounds": [5],
    "runs": 4,
    "ranks": 2,
    "launcher": "mpiexec",  # under srun, the mpich wheel sometimes hangs while it starts
    "slurm": {"partition": "study"},
}


def local_runs(tmp_path, settings):
    (folder := tmp_path / "local").mkdir()
    study(folder, settings | {"ranks": 1}, "aggregate")
    return runs_without_times(folder)


def last_jobs(count, fields):
    command = ["squeue", "--noheader", "--states=all", "--sort=i", f"--Format={fields}"]
    return [line.split() for line in run(command).stdout.splitlines()[-count:]]


def test_a_study_on_slurm_equals_the_local_one(tmp_path):
    (folder := tmp_path / 'a "b" $HOME').mkdir()
    study(folder, SETTINGS, *ON_SLURM)
    assert (
        last_jobs(2, "NumTasks,NumCPUs,Partition,State") == [["2", "2", "study", "COMPLETED"]] * 2
    )
    assert (folder / "results/figure9.png").exists()
    assert runs_without_times(folder).equals(local_runs(tmp_path, SETTINGS))


def test_a_cancelled_job_is_retried_with_more_time_and_resumes(tmp_path):
    parameters = {"eanr": {"patience": 10_000_000}}
    settings = SETTINGS | {"algorithms": ["eanr"], "runs": 12, "parameters": parameters}
    command = study_command(tmp_path, settings, "aggregate", *ON_SLURM)
    with subprocess.Popen(command, cwd=tmp_path) as snakemake:
        wait_until(lambda: list(tmp_path.glob("results/saved/**/run-*.json")))
        run(["scancel", *last_jobs(1, "JobID")[0]], check=True)
        assert snakemake.wait(170) == 0
    assert last_jobs(2, "State,TimeLimit") == [["CANCELLED", "2:00"], ["COMPLETED", "4:00"]]
    assert ": 0 runs saved" not in (tmp_path / "logs/main/estein50-3/k5/eanr.log").read_text()
    assert runs_without_times(tmp_path).equals(local_runs(tmp_path, settings))


def test_a_launcher_that_starts_separate_copies_is_refused(tmp_path):
    settings = SETTINGS | {"algorithms": ["eanr"], "launcher": "srun --mpi=none"}
    done = run(
        study_command(tmp_path, settings, "aggregate", *ON_SLURM, "--retries", "0"), tmp_path
    )
    assert done.returncode != 0
    assert "rank 0 of 1" in (tmp_path / "logs/main/estein50-3/k5/eanr.log").read_text()
    assert not list(tmp_path.glob("results/**/*.json"))


def test_one_killed_rank_ends_the_job_before_its_time_limit(tmp_path):
    endless = {"algorithms": ["eanr"], "parameters": {"eanr": {"patience": 10**14}}}
    command = study_command(tmp_path, SETTINGS | endless, "aggregate", *ON_SLURM, "--retries", "0")
    log = tmp_path / "logs/main/estein50-3/k5/eanr.log"
    with subprocess.Popen(command, cwd=tmp_path) as snakemake:
        wait_until(lambda: log.exists() and "to compute" in log.read_text())
        [rank] = [
            process
            for process in psutil.process_iter(["cwd", "environ"])
            if process.info["cwd"] == str(tmp_path)
            and (process.info["environ"] or {}).get("PMI_RANK") == "1"
        ]
        rank.kill()
        assert snakemake.wait(170) != 0
    assert last_jobs(1, "State") == [["FAILED"]]
