"""The workflow through sbatch, on two hosts of two cores. `make test-slurm` provides them."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from processes import run, runs_of, runs_without_times, study, study_command, wait_until

pytestmark = pytest.mark.skipif("BDMST_TEST_CLUSTER" not in os.environ, reason="needs a cluster")

# The last two only shorten the waits.
ON_SLURM = [
    *("--profile", "slurm"),
    *("--slurm-init-seconds-before-status-checks", "2", "--seconds-between-status-checks", "2"),
]
SMALL = {"instances": ["estein50-3"], "bounds": [5], "runs": 4, "slurm": {"partition": "study"}}
LIBRARIES = {
    "mpich": {},
    "openmpi": {
        "MPI4PY_LIBMPI": str(next(Path("/usr/lib").glob("*/libmpi.so.40"), None)),
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    },
}


@pytest.fixture
def submissions(tmp_path):
    """The fields of the jobs submitted by this test, oldest first. Other tests run beside it."""

    def own_jobs(fields="JobID"):
        command = [
            "squeue",
            "--noheader",
            "--states=all",
            "--sort=i",
            f"--Format={fields},WorkDir:",
        ]
        jobs = [line.partition("/") for line in run(command).stdout.splitlines()]
        return [own.split() for own, _, path in jobs if Path("/", path).is_relative_to(tmp_path)]

    return own_jobs


@pytest.fixture(scope="module")
def local_runs(tmp_path_factory):
    known = {}

    def runs(settings):
        if (key := repr(settings)) not in known:
            folder = tmp_path_factory.mktemp("local")
            study(folder, settings | {"ranks": 1}, "aggregate")
            known[key] = runs_without_times(folder)
        return known[key]

    return runs


@pytest.mark.parametrize(
    ("library", "launcher"),
    [
        ("mpich", "auto"),
        ("mpich", "mpiexec"),
        ("openmpi", "auto"),
        ("openmpi", "mpiexec"),
        ("openmpi", "srun --mpi=pmix"),
    ],
)
def test_ranks_run_on_both_hosts(tmp_path, local_runs, submissions, library, launcher):
    settings = SMALL | {"ranks": 4, "launcher": launcher}
    study(tmp_path, settings, "aggregate", *ON_SLURM, env=os.environ | LIBRARIES[library])
    assert set(runs_of(tmp_path)["host"]) == {"n1", "n2"}
    assert submissions("NumNodes,NumCPUs,State") == [["2", "4", "COMPLETED"]] * 2
    assert runs_without_times(tmp_path).equals(local_runs(SMALL))


@pytest.mark.parametrize(("ranks", "cores"), [("auto", "2"), (1, "1")])
def test_the_default_settings_on_a_small_grid(tmp_path, local_runs, submissions, ranks, cores):
    (folder := tmp_path / 'a "b" $HOME').mkdir()
    grid = SMALL | {"instances": ["estein50-3", "estein500-3"], "bounds": [5, 20], "runs": 6}
    study(folder, grid | {"ranks": ranks}, *ON_SLURM)
    assert submissions("NumCPUs,Partition,State") == [[cores, "study", "COMPLETED"]] * 2
    assert (folder / "results/figure9.png").exists()
    assert runs_without_times(folder).equals(local_runs(grid))
    for place in (ON_SLURM, []):
        assert "Nothing to be done" in study(folder, grid | {"ranks": ranks}, *place)


def test_each_search_can_be_a_submission(tmp_path, local_runs, submissions):
    slurm = {"partition": "study", "batch_seconds": 0}
    parameters = {"eanp": {"patience": 10_000_000}}  # long enough for a second rank
    grid = SMALL | {"runs": 6, "parameters": parameters}
    study(tmp_path, grid | {"slurm": slurm}, "aggregate", *ON_SLURM)
    assert sorted(submissions("NumCPUs,State")[1:]) == [["1", "COMPLETED"], ["2", "COMPLETED"]]
    assert runs_without_times(tmp_path).equals(local_runs(grid))


def test_a_bound_is_a_submission_of_one_rank(tmp_path, submissions):
    records = {"seconds": 0.2, "bound_seconds": 5}
    study(tmp_path, SMALL | {"records": records}, "records", *ON_SLURM)
    assert submissions("NumCPUs,State") == [[cores, "COMPLETED"] for cores in "121"]
    assert "| yes |" in (tmp_path / "results/records.md").read_text()


def test_a_cancelled_submission_is_retried_with_more_time_and_resumes(
    tmp_path, local_runs, submissions
):
    parameters = {"eanr": {"patience": 10_000_000}}
    settings = SMALL | {"algorithms": ["eanr"], "runs": 16, "parameters": parameters}
    command = study_command(tmp_path, settings, "aggregate", *ON_SLURM)
    with subprocess.Popen(command, cwd=tmp_path) as snakemake:
        wait_until(lambda: list(tmp_path.glob("results/saved/**/run-*.json")))
        run(["scancel", *submissions()[-1]], check=True)
        assert snakemake.wait(170) == 0
    assert submissions("State,TimeLimit")[1:] == [["CANCELLED", "2:00"], ["COMPLETED", "4:00"]]
    [log] = tmp_path.glob("logs/batches/main-*.log")
    assert " runs saved" in log.read_text() and ": 0 runs saved" not in log.read_text()
    assert runs_without_times(tmp_path).equals(local_runs(settings))


@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        ({"launcher": "srun --mpi=none"}, "rank 0 of 1"),
        (
            {"launcher": f"{Path(sys.executable).with_name('mpiexec')} -launcher fork"},
            "Slurm allocated 2 hosts, but the launcher started the ranks only on n1",
        ),
        ({"slurm": {"partition": "studdy"}}, "Check slurm.account and slurm.partition"),
    ],
)
def test_a_wrong_set_up_gets_one_message_and_no_search(tmp_path, submissions, changes, advice):
    command = study_command(tmp_path, SMALL | {"ranks": 4} | changes, "aggregate", *ON_SLURM)
    done = run(command, tmp_path)
    assert (done.returncode, done.stderr.count("the test job failed")) == (1, 1)
    assert advice in done.stderr and "Traceback" not in done.stderr
    assert len(submissions()) <= 1
    assert not list(tmp_path.glob("results/**/*.json"))


def test_local_ranks_of_open_mpi_may_use_every_core(tmp_path):
    """Pinned, the first rank of every concurrent job would sit on the same core."""
    environment = os.environ | LIBRARIES["openmpi"]
    plan = study(tmp_path, SMALL | {"ranks": 2}, "aggregate", "-n", "-p", env=environment)
    launch = re.search(r"SLURM_KILL_BAD_EXIT=1 (.* -n 2) ", plan)[1]
    count = ["env", "-u", "OMP_NUM_THREADS", "nproc"]  # nproc would print that variable
    cores = run([*shlex.split(launch), *count], env=environment).stdout.split()
    assert cores == [str(len(os.sched_getaffinity(0)))] * 2


def test_one_killed_rank_ends_the_job_before_its_time_limit(tmp_path, submissions):
    endless = {"algorithms": ["eanr"], "parameters": {"eanr": {"patience": 10**14}}, "ranks": 4}
    settings = SMALL | endless | {"launcher": "srun --mpi=pmix"}
    command = study_command(tmp_path, settings, "aggregate", *ON_SLURM, "--retries", "0")
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | LIBRARIES["openmpi"]) as workflow:
        logs = tmp_path / "logs/batches"
        wait_until(lambda: any("to compute" in log.read_text() for log in logs.glob("main-*.log")))
        [rank] = [
            process
            for process in psutil.process_iter(["cwd", "environ"])
            if process.info["cwd"] == str(tmp_path)
            and (process.info["environ"] or {}).get("PMIX_RANK") == "3"
        ]
        rank.kill()
        assert workflow.wait(100) != 0
    assert submissions("State")[-1] == ["FAILED"]
