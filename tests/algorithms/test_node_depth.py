from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import small_instance

import bdmst
from bdmst._monitor import Monitor
from bdmst.algorithms.base import Task
from bdmst.algorithms.node_depth import Evolution, LazyEvolution, Parameters, evolve
from bdmst.algorithms.node_depth._encoded import EncodedEvolution
from bdmst.encoding import encoding_named
from bdmst.problem.limits import Limits

parameter_sets = st.builds(
    Parameters,
    population=st.sampled_from([1, 3, 20]),
    patience=st.just(1500),
    tournament=st.sampled_from([1, 5]),
    cao_share=st.sampled_from([0, 0.3, 0.5, 1]),
    replace=st.sampled_from(["worst", "parent"]),
    violation=st.sampled_from(["eccentricity", "diameter"]),
)


def run_of(kind, instance, k, seed, parameters, pruefer):
    monitor = Monitor()
    outcome = evolve(
        Task(instance, Limits(k), seed, monitor), parameters, pruefer=pruefer, kind=kind
    )
    edges = None if outcome.edges is None else outcome.edges.tolist()
    return outcome.evaluations, edges, [point[::2] for point in monitor.trace()]


def assert_same_run(*request):
    plain = run_of(Evolution, *request)
    for lanes in (8, 4, 1):
        assert run_of(partial(LazyEvolution, lanes=lanes), *request) == plain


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


@given(st.integers(3, 40), st.integers(2, 14), st.integers(0, 10**6), parameter_sets, st.booleans())
def test_the_loop_of_all_encodings_is_the_papers(n, k, seed, parameters, pruefer):
    instance, parameters = small_instance("ties", n, seed), replace(parameters, cao_share=0.5)
    encoding = encoding_named("node-depth-pruefer" if pruefer else "node-depth", instance)

    def encoded(task, parameters, _, units):
        return EncodedEvolution(task, parameters, encoding, units)

    request = instance, min(k, n - 1), seed, parameters, pruefer
    (*ours, edges, trace), (*papers, their_edges, their_trace) = (
        run_of(kind, *request) for kind in (encoded, Evolution)
    )
    assert (ours, sorted(edges or []), trace) == (papers, sorted(their_edges or []), their_trace)


def test_a_fixed_number_of_evaluations_overrules_patience():
    parameters = {"evaluations": 12_345, "patience": 1}
    [run] = bdmst.solve("estein20-1", 8, algorithm="ea-blob", parameters=parameters).runs
    assert (run.evaluations, run.stop_reason) == (12_345, "completed")


@pytest.mark.parametrize("unit", [1e-160, 1e-30, 1e30])
def test_lazy_and_plain_agree_in_any_unit(unit):
    points = unit * np.random.default_rng(1).random((40, 2))
    assert_same_run(bdmst.Instance.from_points(points), 6, 1, Parameters(patience=5000), False)


@pytest.mark.parametrize("job", ["estein1000-1 25 eanr", "estein500-2 5 eanp", "estein50-3 7 eanp"])
def test_a_seed_still_gives_the_reference_run(job):
    instance, k, algorithm = job.split()
    runs = pd.read_csv(Path(__file__).parents[2] / "results/reference/runs.csv")
    stored = runs.set_index(["instance", "k", "algorithm", "run"]).loc[
        instance, int(k), algorithm, 1
    ]
    [run] = bdmst.solve(instance, int(k), algorithm=algorithm).runs
    assert (run.evaluations, run.weight) == (
        stored.evaluations,
        pytest.approx(stored.weight, 1e-14),
    )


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
