"""Which launches a study makes, on this machine and on a cluster."""

from collections import Counter
from pathlib import Path

import pytest
from plans import config, searches

from bdmst import InputError
from bdmst.study.launching import sites, slurm
from bdmst.study.launching.reuse import Reuse
from bdmst.study.launching.schedule import Schedule
from bdmst.study.planning.plan import Plan
from bdmst.study.running.runner import run

SMALL = {"instances": ["estein50-1"], "bounds": [5], "runs": 2}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def with_mpi(monkeypatch):
    monkeypatch.setattr(sites, "find_launcher", lambda *_, **__: "mpiexec")


def launches(cores=None, targets=("aggregate",), grid="main", **changes):
    """Return a grid's launches by their files: on these cores, or without any on a cluster."""
    settings = config(**changes)
    site = sites.Local(settings, cores) if cores else sites.Submitted(settings)
    schedule = Schedule(Plan.resolve(settings), site, targets, Reuse())
    return {path: schedule.launch_for(path) for path in schedule.files_for(grid)}


def labels_in(found):
    return sorted(label for launch in found.values() for label in launch.labels["main"])


@pytest.mark.parametrize("ranks", ["auto", 1])
def test_the_papers_study_takes_few_submissions(ranks):
    found = launches(ranks=ranks)
    assert 1 < len(found) < 25 and labels_in(found) == sorted(each.label for each in searches())


def test_100_small_searches_share_one_submission():
    assert len(launches(instances=[f"estein100-{number}" for number in range(1, 6)])) == 1


@pytest.mark.parametrize("cores", [None, 2])
def test_without_batches_each_search_is_a_launch(cores):
    found = launches(cores, slurm={"batch_seconds": 0})
    assert set(found) == {each.record_path for each in searches()} and len(found) == 500


def test_locally_one_launch_has_a_rank_on_every_core(with_mpi):
    assert [launch.ranks for launch in launches(64).values()] == [64]
    assert [launch.ranks for launch in launches(64, **SMALL).values()] == [1]


@pytest.mark.parametrize("ranks", [1, 4])
def test_with_fewer_ranks_than_cores_every_core_still_gets_work(with_mpi, ranks):
    found = Counter(launch.ranks for launch in launches(16, ranks=ranks).values())
    assert set(found) == {ranks} and found[ranks] * ranks > 2 * 16


def test_the_grids_of_a_target_share_their_launch(with_mpi):
    [launch] = launches(8, ["all"]).values()
    assert set(launch.labels) == {"main", "bias/initializers", "bias/walks"}
    [launch] = launches(8, ["verdicts"], "verdicts").values()
    assert len(launch.labels) == 8 and launch.runs == 50_000 + 15_000 + 70
    [launch] = launches(8, ["table1"], "bias/initializers").values()
    assert set(launch.labels) == {"bias/initializers"}


def test_a_record_that_is_asked_for_is_launched_alone():
    record = Path("results/jobs/main/estein50-1/k5/eanr.json")
    found = launches(2, ["aggregate", str(record)], **SMALL)
    assert labels_in(found) == ["estein50-1/k5/eanp", "estein50-1/k5/eanr"] and record in found


def test_only_searches_that_lack_a_record_are_launched_and_only_missing_runs_count():
    eanr, eanp = searches(**SMALL)
    run([eanr])
    assert labels_in(launches(**SMALL)) == [eanp.label]
    assert [launch.runs for launch in launches(**SMALL | {"runs": 3}).values()] == [1 + 3]


def test_a_submission_asks_for_more_with_larger_instances():
    small, large = (
        launches(instances=[name], algorithms=["pea-i"], bounds=[25]).popitem()[1]
        for name in ("estein50-1", "estein1000-1")
    )
    assert small.minutes < large.minutes and small.megabytes < large.megabytes


@pytest.mark.parametrize(
    ("partition", "minutes"),
    [(None, 30), ("long", 2 * 1440 + 90), ("open", float("inf")), ("long,hour", 60)],
)
def test_a_partitions_time_limit_is_read(monkeypatch, partition, minutes):
    listing = "short* 30:00\nhour 1:00:00\nlong 2-01:30:00\nopen infinite\n"
    monkeypatch.setattr(slurm, "answer_of", lambda *_: listing)
    assert slurm.most_minutes(partition) == minutes


def test_a_submission_fits_the_partition_and_continues_before_it_asks_for_more(monkeypatch):
    monkeypatch.setattr(slurm, "most_minutes", lambda _: 60)
    own = SMALL | {"algorithms": [{"name": "own", "command": "true {tree}"}], "ranks": 2}
    [launch] = launches(**own | {"runs": 30}).values()
    assert launch.continuations == 2 and {launch.request(i).minutes for i in range(1, 6)} == {60}
    assert [launch.request(i).megabytes // launch.megabytes for i in range(1, 6)] == [1, 1, 1, 2, 4]
    with pytest.raises(InputError, match="own may take 4000 s, but the partition ends each job"):
        launches(**own, time_limit=4000)


@pytest.mark.parametrize(
    ("launcher", "cause"), [("no-such-launcher", "set ranks: 1"), ("srun 'x", "launcher: No clos")]
)
def test_a_launcher_that_cannot_be_used_is_named(launcher, cause):
    with pytest.raises(InputError, match=cause):
        sites.check_launcher(config(ranks=2, launcher=launcher))


def test_a_misspelt_launcher_does_not_cost_the_second_rank_in_silence():
    with pytest.warns(UserWarning, match="one rank.*'mpiexce'"):
        sites.check_launcher(config(launcher="mpiexce"))
