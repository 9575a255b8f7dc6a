import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import small_instance

import bdmst
from bdmst._monitor import Monitor
from bdmst.algorithms.base import Task
from bdmst.algorithms.node_depth import Evolution, LazyEvolution, Parameters, evolve

parameter_sets = st.builds(
    Parameters,
    population=st.sampled_from([1, 3, 20]),
    patience=st.just(1500),
    tournament=st.sampled_from([1, 5]),
    cao_share=st.sampled_from([0, 0.5, 1]),
    replace=st.sampled_from(["worst", "parent"]),
    violation=st.sampled_from(["eccentricity", "diameter"]),
)


def assert_same_run(instance, k, seed, parameters, pruefer):
    monitors = Monitor(), Monitor()
    plain, lazy = (
        evolve(Task(instance, k, seed, monitor), parameters, pruefer=pruefer, kind=kind)
        for kind, monitor in zip((Evolution, LazyEvolution), monitors, strict=True)
    )
    assert plain.evaluations == lazy.evaluations
    assert np.array_equal(plain.edges, lazy.edges)
    assert [point[::2] for point in monitors[0].trace()] == [p[::2] for p in monitors[1].trace()]


@given(
    st.sampled_from(["points", "duplicates", "matrix", "ties"]),
    st.integers(3, 60),
    st.integers(2, 14),
    st.integers(0, 10**6),
    parameter_sets,
    st.booleans(),
)
def test_lazy_and_plain_give_the_same_run(kind, n, k, seed, parameters, pruefer):
    assert_same_run(small_instance(kind, n, seed), min(k, n - 1), seed, parameters, pruefer)


@pytest.mark.parametrize("pruefer", [False, True])
def test_lazy_and_plain_agree_with_the_papers_settings(pruefer):
    assert_same_run(bdmst.load("estein100-1"), 10, 1, Parameters(), pruefer)


def test_a_run_stops_100000_steps_after_its_last_improvement():
    [run] = bdmst.solve("estein50-1", 10, algorithm="eanr").runs
    assert (run.evaluations - run.trace[-1][0], run.stop_reason) == (100_000, "stagnation")


def test_a_run_that_never_fits_has_no_weight():
    result = bdmst.solve("estein100-1", 2, algorithm="eanp", parameters={"patience": 2})
    assert (result.feasible, result.weight, result.edges) == (False, None, None)


def test_threads_and_later_runs_leave_a_run_unchanged():
    few = bdmst.solve("estein50-1", 5, algorithm="eanr", runs=2)
    many = bdmst.solve("estein50-1", 5, algorithm="eanr", runs=4, threads=2)
    assert [run.edges for run in few.runs] == [run.edges for run in many.runs[:2]]
    assert len({run.weight for run in many.runs}) == 4
