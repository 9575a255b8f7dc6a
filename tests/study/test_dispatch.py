from collections import Counter

import pytest
from plans import plan
from processes import needs_mpi

from bdmst import InputError
from bdmst.study.launching.dispatch import Dispatcher
from bdmst.study.running.runner import run_job


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def dispatched(submits, **changes):
    study = plan(**changes)
    return Dispatcher(study, lambda: submits), list(study.jobs("main").values())


def waits(dispatch, jobs):
    """How many jobs wait for each thing."""
    return Counter(path.name for job in jobs for path in dispatch.prerequisites(job))


@pytest.mark.parametrize("ranks", ["auto", 1])
def test_the_papers_study_takes_few_submissions(ranks):
    dispatch, jobs = dispatched(True, ranks=ranks)
    batches = waits(dispatch, jobs)
    assert batches.total() == 500 and 1 < len(batches) < 25
    assert [job for name in batches for job in dispatch.batch(name)] == jobs
    assert {dispatch.own_ranks(job) for job in jobs} == {0}


def test_100_small_searches_share_one_submission():
    instances = [f"estein100-{number}" for number in range(1, 6)]
    assert list(waits(*dispatched(True, instances=instances)).values()) == [100]


def test_without_batches_each_search_waits_for_the_probe_alone():
    dispatch, jobs = dispatched(True, slurm={"batch_seconds": 0})
    [(marker, count)] = waits(dispatch, jobs).items()
    assert (marker.startswith("probe-"), count) == (True, 500)
    assert min(map(dispatch.own_ranks, jobs)) == 1


@needs_mpi
@pytest.mark.parametrize(
    ("changes", "expected"),
    [({}, {0: 500}), ({"runs": 30}, {0: 400, 2: 100}), ({"ranks": 3}, {3: 500})],
)
def test_locally_only_short_searches_share_a_launch(changes, expected):
    dispatch, jobs = dispatched(False, **changes)
    assert Counter(map(dispatch.own_ranks, jobs)) == expected


def test_only_searches_that_lack_runs_are_submitted():
    settings = {"instances": ["estein50-1"], "bounds": [5], "runs": 2}
    eanr, eanp = dispatched(True, **settings)[1]
    run_job(eanr, 1)
    eanr.record_path.unlink()
    dispatch, _ = dispatched(True, **settings)
    assert [len(dispatch.prerequisites(job)) for job in (eanr, eanp)] == [0, 1]
    assert waits(*dispatched(True, **settings | {"runs": 3})).total() == 2


@pytest.mark.parametrize(
    ("launcher", "cause"), [("no-such-launcher", "set ranks: 1"), ("srun 'x", "launcher: No clos")]
)
def test_a_launcher_that_cannot_be_used_is_named(launcher, cause):
    with pytest.raises(InputError, match=cause):
        dispatched(False, ranks=2, launcher=launcher)[0].check()


def test_a_misspelt_launcher_does_not_cost_the_second_rank_in_silence():
    with pytest.warns(UserWarning, match="one rank.*'mpiexce'"):
        dispatched(False, launcher="mpiexce")[0].check()
