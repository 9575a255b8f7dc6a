"""Launches, with real processes and real faults."""

import re
import resource
import socket
import subprocess
import sys
from contextlib import chdir
from pathlib import Path

import psutil
import pytest
from launches import launch_command
from plans import plan, recorded, searches
from processes import needs_mpi, run, saved_lines, wait_until

from bdmst import InputError
from bdmst.seeded_runs import Search
from bdmst.study.running import mpi, runner
from bdmst.study.running.dealer import Dealer, Need
from bdmst.study.storing import saved

ONE = {"instances": ["estein100-1"], "bounds": [10], "algorithms": ["eanr"], "runs": 4}
LONG = ONE | {"runs": 12, "parameters": {"eanr": {"patience": 4_000_000}}}
PATCHED = """
import sys
from mpi4py import MPI
from bdmst.cli import steps
from bdmst.study.running import mpi
from bdmst.study.storing.journals import Journal
{}
steps.main(*sys.argv[1:])
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def trees(settings):
    runs = [run for search in searches(**settings) for run in recorded(search)]
    return [(run["weight"], run["evaluations"], run["parents"]) for run in runs]


def undisturbed(settings):
    Path("undisturbed").mkdir()
    with chdir("undisturbed"):
        runner.run(searches(**settings))
        return trees(settings)


def counts_saved(own):
    saved.recover()
    return [len(list(saved.SavedRuns(search))) for search in own]


@needs_mpi
def test_two_ranks_give_the_runs_of_one():
    settings = ONE | {"algorithms": ["eanr", "eanp"], "bounds": [6, 10]}
    done = run(launch_command(plan(**settings), 2))
    assert "16 runs done, 100.00%" in done.stderr
    assert trees(settings) == undisturbed(settings)


@needs_mpi
def test_among_many_ranks_the_leader_only_hands_out_work():
    patch = (
        "mpi.MOST_RANKS_WITH_A_WORKING_LEADER = 1\nif MPI.COMM_WORLD.rank == 0: Journal.add = None"
    )
    assert run(launch_command(plan(**ONE), 2, ["-c", PATCHED.format(patch)])).returncode == 0
    assert trees(ONE) == undisturbed(ONE)


@needs_mpi
@pytest.mark.parametrize("victims", ["one rank", "all"])
def test_a_killed_launch_resumes(folder, victims):
    command = launch_command(plan(**LONG), 2)
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as job:
        wait_until(lambda: saved_lines(folder))
        launcher = psutil.Process(job.pid)
        family = launcher.children(recursive=True)
        for process in family[-1:] if victims == "one rank" else [*reversed(family), launcher]:
            process.kill()
        assert job.wait(30) != 0
    left = 12 - len(saved_lines(folder))
    assert 0 < left < 12 and not list(folder.glob("results/jobs/**/*.json"))
    assert re.search(rf"^{left} runs to compute", run(command).stderr, re.MULTILINE)
    assert trees(LONG) == undisturbed(LONG) and not saved.journals_in()


@needs_mpi
@pytest.mark.parametrize("rank", [0, 1])
def test_a_rank_that_cannot_save_ends_the_launch(rank):
    endless = ONE | {"parameters": {"eanr": {"patience": 10**14}}}
    patch = f"if MPI.COMM_WORLD.rank == {rank}: Journal.add = lambda *_: 1 / 0"
    done = run(launch_command(plan(**endless), 2, ["-c", PATCHED.format(patch)]))
    assert done.returncode != 0
    assert f"rank {rank} failed" in done.stderr and "ZeroDivisionError" in done.stderr


@needs_mpi
def test_a_lone_copy_of_rank_0_writes_nothing():
    done = run(launch_command(plan(**ONE), 2)[-5:])
    assert "rank 0 of 1" in done.stderr and "--mpi=pmi2" in done.stderr
    assert done.returncode == 2 and not saved.SAVED.exists()


def test_without_mpi_one_rank_works_and_two_say_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "mpi4py", None)
    runner.run(searches(**ONE))
    assert len(trees(ONE)) == 4
    with pytest.raises(InputError, match="set ranks: 1"):
        runner.run(searches(**ONE), 2)


def test_each_run_records_its_host():
    runner.run(own := searches(**ONE))
    assert {run["host"] for run in recorded(own[0])} == {socket.gethostname()}


def searches_with_fault(monkeypatch, fault):
    """Three searches, of which the second raises `fault`."""
    healthy = Search.run

    def run_or_fail(search, *arguments):
        if search.limits.k == 7:
            raise fault
        return healthy(search, *arguments)

    monkeypatch.setattr(Search, "run", run_or_fail)
    return searches(**ONE | {"bounds": [6, 7, 8], "runs": 2})


def test_a_failing_search_does_not_lose_its_neighbours(monkeypatch):
    own = searches_with_fault(monkeypatch, ZeroDivisionError())
    with pytest.raises(InputError, match=r"(?s)1 of 3 .*k7/eanr failed: .*ZeroDivisionError"):
        runner.run(own)
    assert counts_saved(own) == [2, 0, 2]


def test_a_search_that_ends_the_process_goes_last_in_the_retry(monkeypatch):
    own = searches_with_fault(monkeypatch, SystemExit())
    for expected in ([2, 0, 0], [2, 0, 2]):
        with pytest.raises(SystemExit):
            runner.run(own)
        assert counts_saved(own) == expected


def test_grids_that_share_a_search_compute_it_once(capsys):
    rivals = {"algorithms": ["eanr"], "runs": 6}
    both = [searches(grid, **ONE, rivals=rivals)[0] for grid in ("main", "rivals")]
    runner.run(both)
    assert "6 runs to compute" in capsys.readouterr().err
    assert recorded(both[0]) == recorded(both[1])[:4]


def test_portions_cover_every_run_once_and_end_as_single_runs():
    needs = [Need(key, range(1, 1001), 0.001, 0) for key in "ab"]
    portions = list(Dealer(needs, workers=8).portions())
    dealt = [(key, number) for key, numbers, _ in portions for number in numbers]
    assert dealt == [(key, number) for key in "ab" for number in range(1, 1001)]
    assert len(portions) < 100 and [len(each.numbers) for each in portions[-8:]] == [1] * 8


def test_a_pool_keeps_the_order_of_many_short_tasks():
    assert mpi.RankPool().map(str, range(100)) == list(map(str, range(100)))


def test_a_full_disk_stops_the_launch_and_loses_no_saved_run(folder):
    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))

    command = launch_command(plan(**ONE), 1)
    done = run(command, preexec_fn=no_room)
    assert done.returncode == 2 and "File too large: 'results/saved/journals/" in done.stderr
    left = 4 - len(saved_lines(folder))
    assert 0 < left < 4 and f"{left} runs to compute" in run(command).stderr
    assert trees(ONE) == undisturbed(ONE)
