"""How a study uses the Slurm job that it runs inside. tests/slurm starts real ones."""

import pytest
from plans import config

from bdmst.study.launching import sites
from bdmst.study.launching.allocation import Allocation
from bdmst.study.launching.command import snakemake_arguments
from bdmst.study.launching.reuse import Reuse
from bdmst.study.launching.schedule import Schedule
from bdmst.study.planning.plan import Plan


@pytest.fixture(autouse=True)
def job_of_ten_cores(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SLURM_JOB_ID", "7")
    monkeypatch.setenv("SLURM_JOB_NODELIST", "n[1-3]")
    monkeypatch.setenv("SLURM_JOB_CPUS_PER_NODE", "4(x2),2")
    monkeypatch.setenv("SLURMD_NODENAME", "n1")
    monkeypatch.delenv("SLURM_STEP_ID", raising=False)
    monkeypatch.setattr(sites, "find_launcher", lambda *_, **__: "mpiexec")


def batches_of(cores=10, **changes):
    site = sites.InsideJob(settings := config(**changes), cores, Allocation.current())
    schedule = Schedule(Plan.resolve(settings), site, ["aggregate"], Reuse())
    return site, list(map(schedule.launch_for, schedule.files_for("main")))


@pytest.mark.parametrize(
    ("ranks", "counts"), [(10, [4, 4, 2]), (8, [3, 3, 2]), (2, [1, 1, 0]), (13, [5, 5, 3])]
)
def test_ranks_are_spread_over_the_hosts(ranks, counts):
    assert Allocation.current().spread(ranks) == counts


@pytest.mark.parametrize("batch_seconds", [60, 0])
def test_a_grid_is_one_launch_on_every_core(batch_seconds):
    site, [batch] = batches_of(slurm={"batch_seconds": batch_seconds})
    assert (len(batch.labels["main"]), batch.ranks) == (500, 10)
    assert "SLURM_TASKS_PER_NODE=4(x2),2(x1)" in site.start(10)


@pytest.mark.parametrize(("cores", "ranks"), [(4, "auto"), (10, 4)])
def test_fewer_ranks_still_have_the_allocation_to_themselves(cores, ranks):
    site, [batch] = batches_of(cores, ranks=ranks)
    assert (batch.ranks, site.cores_of(4, 1)) == (4, cores)


def test_without_mpi_every_core_gets_a_job_step(monkeypatch):
    monkeypatch.setattr(sites, "find_launcher", lambda *_, **__: None)
    site, batches = batches_of()
    assert len(batches) > 10 and {batch.ranks for batch in batches} == {1}
    assert " srun " in site.start(1) and site.cores_of(1, 1) == 1


def test_threads_must_fit_on_one_host():
    site, _ = batches_of()
    assert site.cores_of(1, threads=6) == 4
    assert site.start(1, threads=6).endswith("--cpus-per-task=4 --gres=none")


@pytest.mark.parametrize(("step", "overlaps"), [("0", True), ("4294967290", False)])
def test_steps_do_not_wait_for_the_one_that_holds_the_study(monkeypatch, step, overlaps):
    monkeypatch.setenv("SLURM_STEP_ID", step)
    assert ("--overlap" in Allocation.current().place(1)) == overlaps


@pytest.mark.parametrize(("host", "needs_step"), [("n1", False), ("elsewhere", True)])
def test_one_host_needs_job_steps_only_if_it_is_another(monkeypatch, host, needs_step):
    monkeypatch.setenv("SLURM_JOB_NODELIST", host)
    assert bool(Allocation.current().place(1)) == needs_step


def test_a_step_leaves_generic_resources_to_others_unless_they_are_gpus(monkeypatch):
    assert "--gres=none" in Allocation.current().place(1)
    monkeypatch.setenv("SLURM_JOB_GPUS", "0")
    assert "--gres" not in Allocation.current().place(1)


def test_a_study_that_submits_leaves_its_own_job_alone():
    assert sites.Submitted(config()).start(2).endswith("watchdog.py mpiexec -n 2")


@pytest.mark.parametrize(
    ("given", "cores"),
    [("", "10"), ("all --cores all", "10"), ("-call", "--cores=10"), ("-c 3", "3")],
)
def test_all_cores_are_those_of_the_job(given, cores):
    arguments = snakemake_arguments([*given.split(), "--config", "runs=1"])
    assert cores in arguments and arguments.count("all") == given.startswith("all")
