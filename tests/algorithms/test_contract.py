"""What every algorithm promises."""

import pytest
from oracles import assert_valid, brute_force, small_instance

import bdmst
from bdmst.algorithms import ALGORITHMS, algorithm_named

pytestmark = pytest.mark.parametrize("algorithm", ALGORITHMS)
# These may end without a tree, as they have no way to start within the bound.
MAY_FAIL = ("ir", "eanr", "eanp", *(name for name in ALGORITHMS if name.startswith("ea-")))


def solve(instance, k, algorithm, **options):
    known = vars(algorithm_named(algorithm).configure(None))
    quick = {name: value for name, value in (("patience", 1500), ("effort", 0.1)) if name in known}
    return bdmst.solve(instance, k, algorithm=algorithm, parameters=quick, **options)


@pytest.mark.parametrize("k", [6, 7, 19, 500])
def test_trees_are_valid(algorithm, k):
    assert_valid(solve("estein20-1", k, algorithm), k)


def test_a_seed_fixes_every_run(algorithm):
    first, second = (solve("estein20-2", 5, algorithm, seed=7, runs=2, threads=2) for _ in range(2))
    assert [(run.edges, run.evaluations) for run in first.runs] == [
        (run.edges, run.evaluations) for run in second.runs
    ]


@pytest.mark.parametrize(("n", "k"), [(1, 0), (1, 5), (2, 1), (2, 9), (3, 2), (4, 3)])
def test_tiny_instances(algorithm, n, k):
    assert_valid(solve(small_instance("points", n, 0), k, algorithm), k)


@pytest.mark.parametrize("kind", ["points", "duplicates", "matrix", "ties"])
def test_none_beats_brute_force(algorithm, kind):
    instance = small_instance(kind, 6, 3)
    for k in range(2, 6):
        result = solve(instance, k, algorithm)
        if result.feasible or algorithm not in MAY_FAIL or k > 3:
            assert_valid(result, k)
            assert result.weight >= brute_force(instance, k) - 1e-12


def test_all_points_equal(algorithm):
    result = solve([[1.0, 1.0]] * 9, 5, algorithm)
    assert_valid(result, 5)
    assert result.weight == 0


def test_a_time_limit_ends_a_long_run(algorithm):
    n = min(algorithm_named(algorithm).max_nodes or 1000, 1000)
    result = bdmst.solve(f"estein{n}-6", 10, algorithm=algorithm, time_limit=0.01)
    assert result.runs[0].stop_reason == "time_limit"


@pytest.mark.parametrize(
    ("limits", "name"),
    [
        ({"roots": [0], "hops": 3}, "roots and hops"),
        ({"k": 6, "max_degree": 3}, "a maximum degree"),
    ],
)
def test_other_limits_are_kept_or_refused_by_name(algorithm, limits, name):
    if algorithm in ("anneal", "exact"):
        assert_valid(bdmst.solve("estein10-1", algorithm=algorithm, **limits), **limits)
    else:
        with pytest.raises(bdmst.InputError, match=f"{algorithm} takes only k, not {name}"):
            bdmst.solve("estein10-1", algorithm=algorithm, **limits)
