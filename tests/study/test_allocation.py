"""How a study uses the Slurm job that it runs inside. tests/slurm starts real ones."""

import pytest
from plans import plan

from bdmst.study.launching import dispatch
from bdmst.study.launching.allocation import Allocation
from bdmst.study.launching.command import snakemake_arguments
from bdmst.study.launching.dispatch import Dispatcher
from bdmst.study.running.runner import run_job


@pytest.fixture(autouse=True)
def job_of_ten_cores(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SLURM_JOB_ID", "7")
    monkeypatch.setenv("SLURM_JOB_NODELIST", "n[1-3]")
    monkeypatch.setenv("SLURM_JOB_CPUS_PER_NODE", "4(x2),2")
    monkeypatch.setenv("SLURMD_NODENAME", "n1")
    monkeypatch.delenv("SLURM_STEP_ID", raising=False)
    monkeypatch.setattr(dispatch, "find_launcher", lambda *_, **__: "mpiexec")


def batches_of(cores=10, **changes):
    dispatcher = Dispatcher(study := plan(**changes), cores=cores)
    paths = {path for job in study.jobs("main").values() for path in dispatcher.prerequisites(job)}
    return dispatcher, [dispatcher.batch(path.name) for path in paths]


@pytest.mark.parametrize(
    ("ranks", "counts"), [(10, [4, 4, 2]), (8, [3, 3, 2]), (2, [1, 1, 0]), (13, [5, 5, 3])]
)
def test_ranks_are_spread_over_the_hosts(ranks, counts):
    assert Allocation.current().spread(ranks) == counts


def test_a_grid_is_one_launch_on_every_core_with_the_longest_runs_first():
    dispatcher, [batch] = batches_of()
    assert (len(batch), dispatcher.ranks_of(batch)) == (500, 10)
    assert (batch[0].source.name, batch[-1].source.name) == ("estein1000-1", "estein50-5")
    assert "SLURM_TASKS_PER_NODE=4(x2),2(x1)" in dispatcher.launch(10)


@pytest.mark.parametrize(("cores", "ranks"), [(4, "auto"), (10, 4)])
def test_fewer_ranks_still_have_the_allocation_to_themselves(cores, ranks):
    dispatcher, [batch] = batches_of(cores, ranks=ranks)
    assert (dispatcher.ranks_of(batch), dispatcher.cores_of(4)) == (4, cores)


def test_saved_runs_that_lack_their_record_join_the_launch():
    settings = {"instances": ["estein50-1"], "bounds": [5], "runs": 2}
    eanr, eanp = batches_of(**settings)[1][0]
    for job in (eanr, eanp):
        run_job(job, 1)
    eanp.record_path.unlink()
    assert batches_of(**settings)[1] == [[eanp]]


def test_without_mpi_every_core_gets_a_job_step(monkeypatch):
    monkeypatch.setattr(dispatch, "find_launcher", lambda *_, **__: None)
    dispatcher, batches = batches_of()
    assert len(batches) > 10 and set(map(dispatcher.ranks_of, batches)) == {1}
    assert " srun " in dispatcher.launch(1) and dispatcher.cores_of(1) == 1


def test_threads_must_fit_on_one_host():
    dispatcher, _ = batches_of()
    assert dispatcher.cores_of(1, threads=6) == 4
    assert dispatcher.launch(1, threads=6).endswith("--cpus-per-task=4")


@pytest.mark.parametrize(("step", "overlaps"), [("0", True), ("4294967290", False)])
def test_steps_do_not_wait_for_the_one_that_holds_the_study(monkeypatch, step, overlaps):
    monkeypatch.setenv("SLURM_STEP_ID", step)
    assert ("--overlap" in Allocation.current().place(1)) == overlaps


@pytest.mark.parametrize(("host", "needs_step"), [("n1", False), ("elsewhere", True)])
def test_one_host_needs_job_steps_only_if_it_is_another(monkeypatch, host, needs_step):
    monkeypatch.setenv("SLURM_JOB_NODELIST", host)
    assert bool(Allocation.current().place(1)) == needs_step


def test_a_study_that_submits_leaves_its_own_job_alone():
    assert Dispatcher(plan(), lambda: True).launch(2) == "mpiexec -n 2"


@pytest.mark.parametrize(
    ("given", "cores"),
    [("", "10"), ("all --cores all", "10"), ("-call", "--cores=10"), ("-c 3", "3")],
)
def test_all_cores_are_those_of_the_job(given, cores):
    arguments = snakemake_arguments([*given.split(), "--config", "runs=1"])
    assert cores in arguments and arguments.count("all") == given.startswith("all")
