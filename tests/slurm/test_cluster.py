"""Studies that submit jobs or run inside one. `make test-slurm` provides two hosts of two cores."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import time
from itertools import chain
from pathlib import Path

import psutil
import pytest
from processes import (
    run,
    runs_of,
    runs_without_times,
    saved_lines,
    study,
    study_command,
    wait_until,
)

from bdmst.study.storing.records import read_runs

pytestmark = pytest.mark.skipif("BDMST_TEST_CLUSTER" not in os.environ, reason="needs a cluster")

# The last two only shorten the waits.
ON_SLURM = [
    *("--profile", "slurm"),
    *("--slurm-init-seconds-before-status-checks", "2", "--seconds-between-status-checks", "2"),
]
SMALL = {"instances": ["estein50-3"], "bounds": [5], "runs": 4, "slurm": {"partition": "shared"}}
LIBRARIES = {
    "mpich": {},
    "openmpi": {
        "MPI4PY_LIBMPI": str(next(Path("/usr/lib").glob("*/libmpi.so.40"), None)),
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    },
}
VARIABLES_OF_A_JOB = {"SLURM_JOB_ID": "999", "SLURM_JOB_CPUS_PER_NODE": "1"}
# All three share one batch. The longest runs come first, so the program, which can hang, is second.
OWN = SMALL | {
    "slurm": {"partition": "shared", "batch_seconds": 1000},
    "algorithms": [
        "eanr",
        {"name": "function", "function": "star.py:search", "time_limit": 101},
        {"name": "program", "command": "./star {n} {seed} {tree}", "time_limit": 100},
    ],
}
FUNCTION = """
def search(task):
    centre = task.seed % task.instance.n
    return [(centre, node) for node in range(task.instance.n) if node != centre]
"""
# While the file `hold` exists, it hangs, ignores SIGTERM and has a child in another session.
PROGRAM = """#!/bin/sh
if [ -e hold ]; then trap '' TERM; setsid sleep 999 & sleep 999; fi
centre=$(($2 % $1))
seq 0 $(($1 - 1)) | grep -vx $centre | sed "s/^/$centre /" > "$3"
"""


def with_own_algorithms(folder):
    """Write the function and the program, and return the settings that use them."""
    (folder / "star.py").write_text(FUNCTION)
    (folder / "star").write_text(PROGRAM)
    (folder / "star").chmod(0o755)
    return OWN


def processes_in(folder):
    found = psutil.process_iter(["cwd", "name"])
    return [process for process in found if process.info["cwd"] == str(folder)]


def sleepers(folder):
    return [process for process in processes_in(folder) if process.info["name"] == "sleep"]


def sbatch(request, command, folder, environment=None):
    options = ["--partition=shared", "--output=slurm.out", *request.split()]
    run(["sbatch", *options, "--wrap", shlex.join(command)], folder, env=environment, check=True)


def final_states(submissions):
    """Wait for the test's jobs to end, and return how each did."""

    def have_ended():
        time.sleep(0.5)
        return not {"PENDING", "RUNNING", "COMPLETING", "SUSPENDED"} & set(
            chain(*submissions("State"))
        )

    wait_until(have_ended, seconds=240)
    return list(chain(*submissions("State")))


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
            with_own_algorithms(folder)
            study(folder, settings | {"ranks": 1}, "aggregate")
            known[key] = runs_without_times(folder)
        return known[key]

    return runs


@pytest.mark.parametrize("library", LIBRARIES)
def test_submitted_ranks_run_on_both_hosts(tmp_path, local_runs, submissions, library):
    """The study is started as if in a job, and names its partition in Snakemake's way."""
    environment = os.environ | LIBRARIES[library] | VARIABLES_OF_A_JOB
    arguments = ["aggregate", *ON_SLURM, "--default-resources", "slurm_partition=shared"]
    study(tmp_path, SMALL | {"ranks": 4, "slurm": {}}, *arguments, env=environment)
    assert set(runs_of(tmp_path)["host"]) == {"n1", "n2"}
    assert submissions("NumNodes,NumCPUs,State") == [["2", "4", "COMPLETED"]] * 2
    assert runs_without_times(tmp_path).equals(local_runs(SMALL))


def test_each_search_can_be_a_submission(tmp_path, local_runs, submissions):
    slurm = {"partition": "shared", "batch_seconds": 0}
    parameters = {"eanp": {"patience": 10_000_000}}  # long enough for a second rank
    grid = SMALL | {"runs": 6, "parameters": parameters}
    study(tmp_path, grid | {"slurm": slurm}, "aggregate", *ON_SLURM)
    assert sorted(submissions("NumCPUs,State")[1:]) == [["1", "COMPLETED"], ["2", "COMPLETED"]]
    assert runs_without_times(tmp_path).equals(local_runs(grid))


def test_a_bound_is_a_submission_of_one_rank(tmp_path, submissions):
    records = {"seconds": 0.2, "bound_seconds": 5}
    study(tmp_path, SMALL | {"records": records}, "records", *ON_SLURM)
    assert submissions("NumCPUs,State") == [[cores, "COMPLETED"] for cores in "122"]
    assert "| yes |" in (tmp_path / "results/records.md").read_text()


def test_a_cancelled_submission_leaves_no_process_and_is_retried(tmp_path, local_runs, submissions):
    (folder := tmp_path / 'a "b" $HOME').mkdir()
    (hold := folder / "hold").touch()
    command = study_command(folder, with_own_algorithms(folder), "aggregate", *ON_SLURM)
    with subprocess.Popen(command, cwd=folder) as snakemake:
        wait_until(lambda: len(sleepers(folder)) == 4)
        hold.unlink()
        run(["scancel", *submissions()[-1]], check=True)
        assert snakemake.wait(170) == 0
    assert sleepers(folder) == []
    ends = ("COMPLETED", "CANCELLED", "COMPLETED")
    assert submissions("NumCPUs,Partition,State") == [["2", "shared", end] for end in ends]
    first, second = (int(limit.removesuffix(":00")) for [limit] in submissions("TimeLimit")[1:])
    assert second == 2 * first
    [log] = folder.glob("logs/batches/main-*.log")
    assert "\n8 runs to compute" in log.read_text()  # the function's, which came first, are saved
    assert runs_without_times(folder).equals(local_runs(OWN))
    for place in (ON_SLURM, []):
        assert "Nothing to be done" in study(folder, OWN, "aggregate", *place)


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
    assert not (tmp_path / "results/saved").exists()


@pytest.mark.parametrize(
    ("library", "request_", "target"),
    [("mpich", "-N2 -n4", "all"), ("openmpi", "-N2 -n2 -c2", "aggregate")],
)
def test_a_study_inside_a_job_uses_all_of_it(
    tmp_path, local_runs, submissions, library, request_, target
):
    (folder := tmp_path / 'a "b" $HOME').mkdir()
    command = study_command(folder, with_own_algorithms(folder), target, "compare", cores=None)
    sbatch(request_, command, folder, os.environ | LIBRARIES[library])
    assert final_states(submissions) == ["COMPLETED"], (folder / "slurm.out").read_text()
    [log] = folder.glob("logs/batches/main-*.log")
    assert "The ranks have started on n1, n2" in log.read_text()
    assert set(runs_of(folder)["host"]) == {"n1", "n2"}
    assert "inside this Slurm job (hosts: 2, cores: 4)" in (folder / "slurm.out").read_text()
    assert runs_without_times(folder).equals(local_runs(OWN))
    assert "program" in (folder / "results/compare.md").read_text()
    assert (folder / "results/figure9.png").exists() == (target == "all")


def test_the_same_line_resumes_after_the_time_limit(tmp_path, local_runs, submissions):
    (hold := tmp_path / "hold").touch()
    command = study_command(tmp_path, with_own_algorithms(tmp_path), "aggregate", cores=None)
    sbatch("-N2", command, tmp_path)
    wait_until(lambda: len(sleepers(tmp_path)) == 4)
    wait_until(lambda: "4 of 12 runs" in (tmp_path / "slurm.out").read_text())
    saved = saved_lines(tmp_path)
    rival = run(command, tmp_path)
    assert rival.returncode == 1 and "cannot be locked" in rival.stdout + rival.stderr

    # Snakemake would unlock in answer to SIGTERM, unless SIGKILL comes first, as it does here.
    [snakemake] = [each for each in processes_in(tmp_path) if "study" in each.cmdline()]
    snakemake.parent().suspend()
    snakemake.kill()
    run(["scontrol", "update", f"JobId={submissions()[0][0]}", "EndTime=now"], check=True)
    assert final_states(submissions) == ["TIMEOUT"]
    wait_until(lambda: not sleepers(tmp_path), seconds=10)  # they get a second to end
    assert list(tmp_path.glob(".snakemake/locks/*"))

    hold.unlink()
    sbatch("-N2", command, tmp_path)
    assert final_states(submissions)[1:] == ["COMPLETED"], (tmp_path / "slurm.out").read_text()
    assert len(saved) == 4 and saved < saved_lines(tmp_path) and len(saved_lines(tmp_path)) == 12
    assert runs_without_times(tmp_path).equals(local_runs(OWN))


def test_searches_with_threads_leave_the_login_node_after_salloc(tmp_path, submissions):
    records = {"seconds": 2, "bound_seconds": 5}
    settings = SMALL | {"instances": ["estein50-3", "estein50-4"], "records": records, "ranks": 1}
    command = study_command(tmp_path, settings, "records", cores=None)
    done = run(["salloc", "--partition=shared", "-N2", "--exclusive", *command], tmp_path)
    assert done.returncode == 0 and len(submissions()) == 1, done.stderr
    paths = tmp_path.glob("results/jobs/records/**/*.json")
    assert {next(read_runs(path))["host"] for path in paths} == {"n1", "n2"}
    assert "| yes |" in (tmp_path / "results/records.md").read_text()


def test_local_ranks_of_open_mpi_may_use_every_core(tmp_path):
    """Pinned, the first rank of every concurrent job would sit on the same core."""
    environment = os.environ | LIBRARIES["openmpi"]
    plan = study(tmp_path, SMALL | {"ranks": 2}, "aggregate", "-n", "-p", env=environment)
    launch = re.search(r"watchdog.py (.* -n 2) ", plan)[1]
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
            for process in processes_in(tmp_path)
            if process.environ().get("PMIX_RANK") == "3"
        ]
        rank.kill()
        assert workflow.wait(100) != 0
    assert submissions("State")[-1] == ["FAILED"]


def with_program(folder, body, **entry):
    """Write a program that runs `body` and then gives a star, and return settings that use it."""
    (folder / "own").write_text(f"#!/bin/sh -e\n{body}\nseq 49 | sed 's/^/0 /' > \"$1\"\n")
    (folder / "own").chmod(0o755)
    return SMALL | {"algorithms": [{"name": "own", "command": "./own {tree}", **entry}]}


def succeeds_in_a_job(request, folder, settings, submissions, environment=None):
    sbatch(request, study_command(folder, settings, "aggregate", cores=None), folder, environment)
    assert final_states(submissions) == ["COMPLETED"], (folder / "slurm.out").read_text()
    runs = runs_of(folder)
    assert set(runs["outcome"]) == {"feasible"}, runs["cause"].tolist()
    return runs


@pytest.mark.parametrize("library", LIBRARIES)
def test_a_users_own_mpi_program_runs_on_each_host_and_stays_there(tmp_path, submissions, library):
    mpiexec = {
        "mpich": Path(sys.executable).with_name("mpiexec"),
        "openmpi": "mpirun.openmpi --oversubscribe",
    }[library]
    (tmp_path / "ranks.py").write_text(
        "import socket, sys; from mpi4py.MPI import COMM_WORLD as world\n"
        "assert world.allgather(socket.gethostname()) == [sys.argv[1]] * int(sys.argv[2])"
    )
    ranks = f"{sys.executable} ranks.py $(hostname)"
    settings = with_program(tmp_path, f"{ranks} 1; {mpiexec} -n 2 {ranks} 2") | {"runs": 2}
    runs = succeeds_in_a_job(
        "-N2 -n2", tmp_path, settings, submissions, os.environ | LIBRARIES[library]
    )
    assert set(runs["host"]) == {"n1", "n2"}


def test_a_job_may_inherit_the_memory_and_the_binding_of_another(tmp_path, submissions):
    """The srun in front refuses two kinds of memory, as that of Slurm 24.11 does."""
    (srun := tmp_path / "bin/srun").parent.mkdir()
    srun.write_text(
        '#!/bin/sh\n[ -z "$SLURM_MEM_PER_NODE" ] || [ -z "$SLURM_MEM_PER_CPU" ] || exit 1\n'
        f"case $SLURM_CPU_BIND in *mask*) exit 1;; esac\n"
        f'touch used\nexec {shutil.which("srun")} "$@"\n'
    )
    srun.chmod(0o755)
    inherited = {"SLURM_MEM_PER_NODE": "1000", "SLURM_CPU_BIND": "quiet,mask_cpu:0x1"}
    environment = os.environ | inherited | {"PATH": f"{srun.parent}:{os.environ['PATH']}"}
    succeeds_in_a_job(
        "-N2 -n2 --mem-per-cpu 600", tmp_path, SMALL | {"ranks": 2}, submissions, environment
    )
    assert (tmp_path / "used").exists()


def test_a_suspended_job_costs_no_run_its_time(tmp_path, submissions):
    body = "echo >> calls; while [ -e hold ]; do sleep 0.1; done; sleep 0.3; sleep 0.3"
    (hold := tmp_path / "hold").touch()
    settings = with_program(tmp_path, body, time_limit=8) | {"runs": 2}
    sbatch("-N2 -n2", study_command(tmp_path, settings, "aggregate", cores=None), tmp_path)
    wait_until(lambda: (tmp_path / "calls").exists() and (tmp_path / "calls").stat().st_size == 2)
    [[job]] = submissions()
    run(["scontrol", "suspend", job], check=True)
    time.sleep(10)
    hold.unlink()
    run(["scontrol", "resume", job], check=True)
    assert final_states(submissions) == ["COMPLETED"]
    assert runs_of(tmp_path)["stop_reason"].tolist() == ["completed"] * 2


def test_submissions_fit_a_partition_with_a_short_limit(tmp_path, submissions):
    settings = with_program(tmp_path, "", time_limit=60) | {"runs": 30, "slurm": {}}
    partition = ["--default-resources", "slurm_partition=short"]
    assert "ends each job after 2 min" in study(
        tmp_path, settings, "aggregate", *ON_SLURM, *partition
    )
    assert submissions("TimeLimit,State") == [["2:00", "COMPLETED"]] * 2


def test_a_submission_that_can_never_start_ends_the_study(tmp_path, submissions):
    too_long = ["--set-resources", "batch:runtime=600"]
    settings = SMALL | {"slurm": {"partition": "short"}}
    done = run(study_command(tmp_path, settings, "aggregate", *ON_SLURM, *too_long), tmp_path)
    assert (
        done.returncode == 1
        and "never start job" in done.stderr
        and "PartitionTimeLimit" in done.stderr
    )
    assert final_states(submissions) == ["COMPLETED", "CANCELLED"]


def test_steps_do_not_wait_for_each_others_generic_resources(tmp_path, submissions):
    body = 'touch "began-$$"; until [ "$(ls began-* | wc -l)" -ge 4 ]; do sleep 0.2; done'
    settings = with_program(tmp_path, body, time_limit=60) | {
        "bounds": [4, 5, 6, 7],
        "runs": 1,
        "ranks": 1,
    }
    succeeds_in_a_job("-N2 -n4 --gres=scratch:10", tmp_path, settings, submissions)


def test_a_shell_that_is_bound_to_one_core_does_not_confine_the_runs(tmp_path):
    settings = with_program(tmp_path, "env -u OMP_NUM_THREADS nproc > cores")
    shell = ["srun", "--ntasks=1", "taskset", "--cpu-list", min(os.sched_getaffinity(0))]
    command = study_command(tmp_path, settings, "aggregate", cores=None)
    done = run(["salloc", "--partition=shared", "-N1", "-c2", *shell, *command], tmp_path)
    assert done.returncode == 0 and int((tmp_path / "cores").read_text()) > 1, done.stderr


def test_a_heterogeneous_job_is_told_that_cores_stay_idle(tmp_path):
    command = study_command(tmp_path, SMALL, "aggregate", cores=None)
    parts = ["--partition=shared", "-n1", "-w", "n1", ":", "--partition=shared", "-n2", "-w", "n2"]
    done = run(["salloc", *parts, *command], tmp_path)
    assert done.returncode == 0 and "cannot use all parts" in done.stderr, done.stderr
