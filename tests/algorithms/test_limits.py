"""Roots, hops and degree caps, against enumeration and against optima proven elsewhere."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracles import KINDS, assert_valid, brute_force, small_instance
from proofs import SETTINGS, prove
from scipy.spatial import Delaunay

import bdmst
from bdmst.algorithms.anneal import tuning
from bdmst.problem.limits import Limits

QUICK = {"effort": 0.1}
SEEDS = st.integers(0, 10**6)
CAPS = st.sampled_from([None, 1, 2, 2, 3, 3, 4])
ROOTS = st.sampled_from([(0,), (4,), (5, 1), (2, 3), (0, 3, 6), (6, 5, 1, 2)])
LIMITS = st.fixed_dictionaries({"k": st.integers(1, 7), "max_degree": CAPS}) | (
    st.fixed_dictionaries({"roots": ROOTS, "hops": st.integers(0, 6), "max_degree": CAPS})
)
small_cases = given(st.sampled_from(KINDS), SEEDS, LIMITS)


@settings(max_examples=300)
@small_cases
def test_anneal_finds_the_optimum_and_never_denies_a_tree_that_exists(kind, seed, limits):
    instance = small_instance(kind, 7, seed)
    optimum = brute_force(instance, **limits)
    try:
        result = bdmst.solve(instance, **limits, parameters={"effort": 0.3}, bound=True)
    except bdmst.InputError:
        assert optimum == np.inf
        return
    if optimum == np.inf:
        assert not result.feasible and kind == "sparse" and limits["max_degree"]
    else:
        assert_valid(result, **limits)
        assert result.lower_bound <= optimum * (1 + 1e-12)
        assert result.weight == pytest.approx(optimum)


@settings(max_examples=50)
@small_cases
def test_exact_is_optimal_and_refuses_exactly_where_there_is_no_tree(kind, seed, limits):
    instance = small_instance(kind, 7, seed)
    if (optimum := brute_force(instance, **limits)) == np.inf:
        with pytest.raises(bdmst.InputError):
            bdmst.solve(instance, **limits, algorithm="exact")
    else:
        result = bdmst.solve(instance, **limits, algorithm="exact")
        assert_valid(result, **limits)
        assert result.optimal and result.weight == pytest.approx(optimum)


@pytest.mark.parametrize("setting", SETTINGS)
@settings(max_examples=8)
@small_cases
def test_a_proof_needs_no_tree_to_start_from(setting, kind, seed, limits):
    instance = small_instance(kind, 7, seed)
    assume(Limits(**limits).height > 0)
    tree, bound = prove(instance, Limits(**limits).clipped(7), None, setting)
    assert (
        bound == (tree.weight if tree else np.inf) == pytest.approx(brute_force(instance, **limits))
    )


def weighted(graph):
    weights = np.random.default_rng(0).random(len(graph.edges))
    return bdmst.Instance.from_edges(len(graph), list(graph.edges), weights, disconnected=True)


def test_none_found_is_told_from_none_exists():
    no_path = weighted(nx.complete_bipartite_graph(2, 4))
    assert not bdmst.solve(no_path, 5, max_degree=2, parameters=QUICK).feasible
    with pytest.raises(bdmst.InputError, match=r"no spanning tree .* exact has proven it"):
        bdmst.solve(no_path, 5, max_degree=2, algorithm="exact")


TWO_PATHS = nx.disjoint_union(nx.path_graph(3), nx.path_graph(4))


@pytest.mark.parametrize(
    ("graph", "limits", "message"),
    [
        (nx.path_graph(6), {"roots": [0], "hops": 3}, "nodes 4, 5; the smallest hops .* is 5"),
        (TWO_PATHS, {"roots": [4], "hops": 9}, "no path leads from a root to nodes 0, 1, 2$"),
        (TWO_PATHS, {"k": 9}, "disconnected"),
        (nx.star_graph(4), {"k": 4, "max_degree": 3}, "node 0 is the only link .* at least 4"),
        (nx.complete_graph(11), {"k": 4, "max_degree": 3}, "10 of the 11 .* least 5, .* least 4"),
        (
            nx.complete_graph(5),
            {"k": 4, "max_degree": 1},
            "nodes; the maximum degree must be at least 2",
        ),
        (nx.complete_graph(5), {"roots": [0], "hops": 0}, "hops must be at least 1$"),
        (nx.complete_graph(5), {"roots": [5], "hops": 2}, "'5' is not a node.* from 0 to 4"),
        (nx.complete_graph(5), {"roots": [-1], "hops": 2}, "'-1' is not a node"),
        (nx.complete_graph(5), {"roots": [0]}, "roots need hops"),
        (nx.complete_graph(5), {"roots": [], "hops": 2}, "hops need at least one root"),
        (nx.complete_graph(5), {"k": 4, "hops": 2}, "not both"),
        (nx.complete_graph(5), {"max_degree": 3}, "give a limit"),
        (nx.complete_graph(5), {"k": 4, "max_degree": 2.5}, "whole number"),
    ],
)
def test_a_request_that_cannot_be_met_names_the_cause(graph, limits, message):
    with pytest.raises(bdmst.InputError, match=message):
        bdmst.solve(weighted(graph), **limits)


@pytest.mark.parametrize("algorithm", ["anneal", "exact"])
@pytest.mark.parametrize("cap", [None, 3])
def test_a_graph_of_several_parts_needs_a_root_in_each(algorithm, cap):
    graph = nx.disjoint_union_all([nx.empty_graph(1), nx.complete_graph(7), nx.wheel_graph(8)])
    limits = {"roots": (0, 3, 9), "hops": 2 + bool(cap), "max_degree": cap}
    assert_valid(bdmst.solve(weighted(graph), algorithm=algorithm, **limits), **limits)


def test_roots_are_names_where_nodes_have_any():
    points = np.random.default_rng(0).random((4, 2))
    instance = bdmst.Instance.from_points(points, labels=[3, 2, "Zürich", (0, 1)])
    assert Limits.of(instance, roots=["2", 3, 2, (0, 1)], hops=1).roots == (1, 0, 3)
    assert Limits.of(instance, roots="Zu\N{COMBINING DIAERESIS}rich", hops=1).roots == (2,)
    with pytest.raises(bdmst.InputError, match="did you mean 'Zürich'"):
        Limits.of(instance, roots=["zurich"], hops=1)
    with pytest.raises(bdmst.InputError, match="'0' is not a node; a root is given by its name"):
        Limits.of(instance, roots=[0], hops=1)


@pytest.mark.parametrize(
    ("name", "limits", "optimum"),
    [
        ("estein20-6", {"roots": [0], "hops": 3}, 4.3466637),
        ("estein30-2", {"roots": [0, 1, 2], "hops": 2}, 5.0094623),
        ("estein20-7", {"roots": [0], "hops": 3, "max_degree": 3}, 4.1056444),
        ("estein20-4", {"k": 6, "max_degree": 3}, 2.9354773),
    ],
)
def test_optima_that_another_model_proved(name, limits, optimum):
    result = bdmst.solve(name, **limits, algorithm="exact")
    assert result.optimal and result.weight == pytest.approx(optimum, abs=1e-7)


MEDIUM_LIMITS = [
    {"k": 4},
    {"k": 9},
    {"k": 40},
    {"k": 3, "max_degree": 80},
    {"k": 10, "max_degree": 4},
    {"k": 13, "max_degree": 3},
    {"k": 148, "max_degree": 2},
    {"k": 999, "max_degree": 2},
    {"roots": (7,), "hops": 5},
    {"roots": (7, 70, 140), "hops": 3, "max_degree": 5},
    {"roots": tuple(range(20)), "hops": 4, "max_degree": 2},
    {"roots": tuple(range(0, 149, 2)), "hops": 1, "max_degree": 1},
]
# With these, a round takes up to 30 upper nodes, then up to 90, and then all 149.
SMALL_REGIONS = {
    "MOST_POINTS_FOR_HALVING": 0,
    "REGION_NODES": 40,
    "FIRST_UPPER_SET": 30,
    "UPPER_SET_GROWTH": 3,
}


@pytest.mark.parametrize("limits", MEDIUM_LIMITS, ids=lambda limits: str(Limits(**limits)))
@pytest.mark.parametrize("kind", ["points", "duplicates"])
def test_regions_and_short_lists_keep_every_limit(monkeypatch, kind, limits):
    monkeypatch.setattr(tuning, "LONGEST_LIST", 6)
    instance = small_instance(kind, 149, 1)
    whole = bdmst.solve(instance, **limits, parameters={"effort": 0.02})
    assert_valid(whole, **limits)
    for name, value in SMALL_REGIONS.items():
        monkeypatch.setattr(tuning, name, value)
    one, two = (
        bdmst.solve(instance, **limits, threads=threads, parameters={"effort": 0.01})
        for threads in (1, 2)
    )
    assert_valid(one, **limits)
    assert one.edges == two.edges
    again = bdmst.solve(instance, **limits, start=whole.edges, parameters={"effort": 0.005})
    assert again.weight <= whole.weight


def test_many_points_have_a_tree_at_once_and_say_if_that_took_too_long(monkeypatch):
    monkeypatch.setattr(bdmst.api.solve, "POLL_SECONDS", 0)
    points = np.random.default_rng(0).random((20_000, 2))
    result = bdmst.solve(points, 30, time_limit=1e-6, bound=True, bound_time_limit=1e-6)
    assert result.diameter <= 30 and result.weight < 2.5 * 0.65 * len(points) ** 0.5
    assert "too short" in result.time_note and "before even the MST" in result.bound_note


def test_points_whose_neighbours_take_too_long_still_get_a_tree():
    instance = bdmst.Instance.from_points(np.random.default_rng(0).random((2000, 15)))
    result = bdmst.solve(instance, 6, time_limit=1e-6)
    assert result.diameter <= 6 and result.best.evaluations == 0


@pytest.mark.parametrize("k", [6, 7])
def test_a_sparse_graph_is_solved_as_well_as_it_can_be(k):
    random = np.random.default_rng(100)
    pairs = np.argwhere(np.triu(random.random((80, 80)) < 0.1, 1))
    instance = bdmst.Instance.from_edges(80, pairs, random.integers(1, 1000, len(pairs)))
    proof = bdmst.solve(instance, k, algorithm="exact")
    assert proof.optimal and bdmst.solve(instance, k).weight == proof.weight


@pytest.mark.parametrize("limits", [{"roots": [0, 1], "hops": 14}, {"k": 28}])
def test_a_planar_graph_has_a_tree_of_degree_3(limits):
    points = np.random.default_rng(0).random((300, 2))
    pairs = Delaunay(points).simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    lengths = np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1)
    instance = bdmst.Instance.from_edges(300, pairs, lengths)
    result = bdmst.solve(instance, **limits, max_degree=3, parameters=QUICK)
    assert_valid(result, **limits, max_degree=3)
