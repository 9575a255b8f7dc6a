"""Jobs, with real processes and real faults."""

import json
import re
import resource
import shlex
import socket
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import psutil
import pytest
from processes import MPIEXEC, needs_mpi, run, wait_until

from bdmst import InputError
from bdmst.algorithms import node_depth
from bdmst.seeded_runs import Search
from bdmst.study.launching import batches
from bdmst.study.planning.jobs import Job, Source, _load
from bdmst.study.running.runner import run_batch, run_job
from bdmst.study.storing.records import read_runs, recorded_runs, saved_runs

JOB = Job("main", Source("estein100-1"), 10, "eanr", runs=4, seed=1)
LONG_JOB = replace(JOB, runs=12, parameters={"patience": 2_000_000})
FAILING_RANK = """
import sys
from mpi4py import MPI
from bdmst.cli import steps
from bdmst.seeded_runs import Search
if MPI.COMM_WORLD.rank == {rank}:
    Search.run = lambda *_: 1 / 0
steps.main(*sys.argv[1:])
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def command(job, ranks, program=("-m", "bdmst.cli.steps")):
    launch = [*shlex.split(MPIEXEC), "-n", str(ranks)] if ranks > 1 else []
    step = ["running.runner.run_job", f"--job={job.to_json()}", f"--ranks={ranks}"]
    return [*launch, sys.executable, *program, *step]


def trees(job):
    return [
        (run["weight"], run["evaluations"], run["parents"]) for run in read_runs(job.record_path)
    ]


def undisturbed(job, folder, monkeypatch):
    (folder / "undisturbed").mkdir(exist_ok=True)
    with monkeypatch.context() as patch:
        patch.chdir(folder / "undisturbed")
        run_job(job, 1)
        return trees(job)


@needs_mpi
def test_two_ranks_give_the_runs_of_one(folder, monkeypatch):
    done = run(command(JOB, 2))
    assert "on rank 0" in done.stderr and "on rank 1" in done.stderr
    assert trees(JOB) == undisturbed(JOB, folder, monkeypatch)


@needs_mpi
@pytest.mark.parametrize("victims", ["one rank", "all"])
def test_a_killed_job_resumes(folder, monkeypatch, victims):
    with subprocess.Popen(command(LONG_JOB, 2), stderr=subprocess.DEVNULL) as job:
        wait_until(lambda: list(LONG_JOB.saved_folder.glob("run-*")))
        launcher = psutil.Process(job.pid)
        family = launcher.children(recursive=True)
        for process in family[-1:] if victims == "one rank" else [*reversed(family), launcher]:
            process.kill()
        assert job.wait(30) != 0
    assert not LONG_JOB.record_path.exists()
    assert re.search(r": [1-9]\d* runs saved, [1-9]", run(command(LONG_JOB, 2)).stderr)
    assert trees(LONG_JOB) == undisturbed(LONG_JOB, folder, monkeypatch)


@needs_mpi
@pytest.mark.parametrize("rank", [0, 1])
def test_an_exception_on_one_rank_ends_the_job(rank):
    endless = replace(JOB, parameters={"patience": 10**14})
    done = run(command(endless, 2, ["-c", FAILING_RANK.format(rank=rank)]))
    assert done.returncode != 0
    assert f"rank {rank} failed" in done.stderr and "ZeroDivisionError" in done.stderr


@needs_mpi
def test_a_lone_copy_of_rank_0_writes_nothing(folder):
    done = run(command(JOB, 2)[-6:])
    assert "rank 0 of 1" in done.stderr and "--mpi=pmi2" in done.stderr
    assert (done.returncode, list(folder.iterdir())) == (2, [])


def test_without_mpi_one_rank_works_and_two_say_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "mpi4py", None)
    run_job(JOB, 1)
    assert len(trees(JOB)) == 4
    with pytest.raises(InputError, match="set ranks: 1"):
        run_job(JOB, 2)


def test_each_run_records_its_host():
    run_job(JOB, 1)
    assert {run["host"] for run in read_runs(JOB.record_path)} == {socket.gethostname()}


def test_a_login_node_gathers_saved_runs_but_computes_none():
    with pytest.raises(InputError, match="run the study again to submit"):
        run_job(JOB, 0)
    run_job(JOB, 1)
    before = read_runs(JOB.record_path)
    JOB.record_path.unlink()
    run_job(JOB, 0)
    assert read_runs(JOB.record_path) == before


def batch_with_fault(monkeypatch, fault):
    """Three jobs, of which the second raises `fault`."""
    jobs, healthy = [replace(JOB, k=k, runs=2) for k in (6, 7, 8)], Search.run

    def run_or_fail(search, *arguments):
        if search.limits.k == 7:
            raise fault
        return healthy(search, *arguments)

    monkeypatch.setattr(Search, "run", run_or_fail)
    batches.write_batch(jobs)
    return batches.name_of(jobs), jobs


def test_a_failing_search_does_not_lose_its_neighbours(monkeypatch):
    name, jobs = batch_with_fault(monkeypatch, ZeroDivisionError())
    with pytest.raises(InputError, match=r"(?s)1 of 3 .*k7/eanr failed: .*ZeroDivisionError"):
        run_batch(name, 1)
    assert [len(saved_runs(job)) for job in jobs] == [2, 0, 2]


def test_a_search_that_ends_the_process_goes_last_in_the_retry(monkeypatch):
    name, jobs = batch_with_fault(monkeypatch, SystemExit())
    for saved in ([0, 0], [0, 2]):
        with pytest.raises(SystemExit):
            run_batch(name, 1)
        assert [len(saved_runs(job)) for job in jobs[1:]] == saved


@needs_mpi
def test_a_batch_on_two_ranks_gives_each_jobs_own_record(folder, monkeypatch):
    batches.write_batch(jobs := [JOB, replace(JOB, algorithm="eanp", runs=3)])
    name = batches.name_of(jobs)
    done = run([*command(JOB, 2)[:-3], "running.runner.run_batch", f"--name={name}", "--ranks=2"])
    assert "on rank 0" in done.stderr and "on rank 1" in done.stderr
    for job in jobs:
        job.record_path.parent.mkdir(parents=True, exist_ok=True)
        batches.record_path(name, job).rename(job.record_path)
        assert trees(job) == undisturbed(job, folder, monkeypatch)


def test_raising_runs_computes_only_the_new_ones(capsys):
    run_job(JOB, 1)
    before = read_runs(JOB.record_path)
    run_job(replace(JOB, runs=6), 1)
    assert "4 runs saved, 2 to compute" in capsys.readouterr().err
    assert read_runs(JOB.record_path)[:4] == before


@pytest.mark.parametrize("change", ["content", "parameters", "seed", "version"])
def test_saved_runs_are_not_reused_after_a_change(write, monkeypatch, change):
    job = replace(JOB, source=Source(str(write("0 0\n1 0\n0 2\n3 3\n"))))
    run_job(job, 1)
    assert len(saved_runs(replace(job))) == 4  # a copy works out its folder anew
    if change == "content":
        write("0 0\n1 0\n0 2\n3 4\n")
        _load.cache_clear()
    if change == "version":
        monkeypatch.setattr(node_depth, "EANR", replace(node_depth.EANR, version=99))
    changes = {"parameters": {"parameters": {"tournament": 2}}, "seed": {"seed": 2}}
    assert saved_runs(replace(job, **changes.get(change, {}))) == {}


@pytest.mark.parametrize(
    "damage", [lambda t: t[:200], lambda t: t.replace('"weight":', '"weight":1')]
)
def test_a_damaged_run_is_named_and_recomputed(capsys, damage):
    run_job(JOB, 1)
    before, path = trees(JOB), JOB.saved_folder / "run-2.json"
    path.write_text(damage(path.read_text()))
    run_job(JOB, 1)
    assert f"{path} is truncated or damaged" in capsys.readouterr().err
    assert trees(JOB) == before and len(saved_runs(JOB)) == 4


def test_a_record_from_a_later_release_is_left_alone():
    run_job(JOB, 1)
    JOB.record_path.write_text(json.dumps({"format_version": 99}))
    with pytest.raises(InputError, match="format version 99; upgrade"):
        list(recorded_runs([JOB]))
    assert json.loads(JOB.record_path.read_text()) == {"format_version": 99}


def test_a_full_disk_leaves_no_partial_file(folder):
    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (300, 300))

    done = run(command(JOB, 1), preexec_fn=no_room)
    assert (done.returncode, "run-1.json" in done.stderr) == (2, True)
    assert [path for path in folder.rglob("*") if path.is_file()] == []


def test_format_1_still_opens_and_its_run_is_still_reproduced():
    [stored] = read_runs(Path(__file__).with_name("format-1.json"))
    job = Job("main", Source("estein10-1"), 4, "eanr", runs=1, seed=1)
    run_job(job, 1)
    assert trees(job) == [(stored["weight"], stored["evaluations"], stored["parents"])]
