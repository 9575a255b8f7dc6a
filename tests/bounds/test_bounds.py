import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from oracles import KINDS, brute_force, small_instance

import bdmst
from bdmst import bounds
from bdmst._monitor import Monitor
from bdmst.algorithms.anneal.frame import Start
from bdmst.bounds.cuts import ArcSet
from bdmst.bounds.layered import LayeredGraph
from bdmst.bounds.model import CentreModel
from bdmst.bounds.proof import prove
from bdmst.problem.centre import shortest_tree
from bdmst.problem.limits import Limits
from bdmst.problem.mst import minimum_spanning_tree
from bdmst.problem.tree import measure_tree

small_cases = given(st.sampled_from(KINDS), st.integers(2, 6), st.integers(0, 10**6))


def poor_tree(instance):
    """So that a bound or proof cannot lean on the optimum."""
    star = [(0, node) for node in range(1, instance.n)]
    return measure_tree(instance, shortest_tree(instance.graph, 0)[0] if instance.graph else star)


def case(kind, k, seed):
    instance = small_instance(kind, 7, seed)
    optimum = brute_force(instance, k)
    assume(optimum < np.inf)
    return instance, optimum


@settings(max_examples=200)
@small_cases
def test_the_bound_lies_between_the_mst_and_the_optimum(kind, k, seed):
    instance, optimum = case(kind, k, seed)
    bound = bounds.lower_bound(instance, Limits(k), poor_tree(instance), Monitor()).value
    assert minimum_spanning_tree(instance).weight <= bound <= optimum * (1 + 1e-15)


@settings(max_examples=200)
@example("ties", 2, 2)  # the optimum is exactly one unit below the poor tree
@small_cases
def test_a_proof_from_a_poor_tree_ends_at_the_optimum(kind, k, seed):
    instance, optimum = case(kind, k, seed)
    assume(poor_tree(instance).weight > 0)
    tree, bound = prove(instance, Limits(k), poor_tree(instance), Monitor())
    assert tree.diameter <= k
    assert bound == tree.weight == pytest.approx(optimum)


@settings(max_examples=25)
@small_cases
def test_exact_finds_and_proves_the_optimum(kind, k, seed):
    instance, optimum = case(kind, k, seed)
    result = bdmst.solve(instance, k, algorithm="exact")
    assert result.optimal
    assert result.lower_bound == result.weight == pytest.approx(optimum)


@pytest.mark.parametrize("k", [4, 5, 6])
def test_branching_alone_is_a_complete_model(monkeypatch, k):
    instance = small_instance("matrix", 14, k)
    best = bdmst.solve(instance, k, algorithm="exact").best.tree
    graph = LayeredGraph(instance, Limits(k), poor_tree(instance))
    centre = np.flatnonzero(Start.of_tree(14, best.edges, Limits(k)).levels == 0)
    monkeypatch.setattr(ArcSet, "violated_cuts", lambda *_: [])
    arcs = ArcSet(graph.arcs_below(centre), centre)
    verdict = CentreModel(arcs, graph, 0, Monitor()).solve()
    assert Limits(k).verified(instance, verdict.edges).weight == pytest.approx(best.weight)


def test_the_bound_is_close_on_a_row_of_table_2():
    result = bdmst.solve("estein100-1", 10, bound=True)
    assert 0.99 * 7.759 < result.lower_bound < 7.76
    assert not result.optimal


def test_whole_weights_give_a_whole_bound():
    instance = bdmst.load(1000 * bdmst.load("estein100-1").points, metric="tsplib-euc")
    assert bdmst.solve(instance, 10, algorithm="rgh", bound=True).lower_bound.is_integer()


def test_a_bound_stopped_at_once_is_the_mst_and_says_so():
    result = bdmst.solve("estein250-1", 15, algorithm="rgh", bound=True, bound_time_limit=1e-6)
    assert result.lower_bound == minimum_spanning_tree(result.instance).weight
    assert "stopped early" in result.bound_note


@pytest.mark.parametrize("algorithm", ["rgh", "exact"])
def test_past_the_memory_limit_the_bound_is_the_mst_and_says_so(monkeypatch, algorithm):
    monkeypatch.setattr(bounds, "MEMORY_LIMIT_BYTES", 1000)
    result = bdmst.solve("estein30-1", 6, algorithm=algorithm, bound=True)
    assert result.lower_bound == minimum_spanning_tree(result.instance).weight
    assert "the limit is" in result.bound_note
    assert not result.optimal


def test_exact_out_of_time_claims_no_proof():
    result = bdmst.solve("estein250-1", 15, algorithm="exact", time_limit=1)
    assert (result.optimal, result.best.stop_reason) == (False, "time_limit")
    assert result.lower_bound < 12.2085  # a tree of this weight is known


def test_exact_names_the_memory_limit_also_when_its_time_runs_out(monkeypatch):
    monkeypatch.setattr(bounds, "MEMORY_LIMIT_BYTES", 1000)
    result = bdmst.solve("estein100-1", 10, algorithm="exact", time_limit=1e-6)
    assert result.best.stop_reason == "time_limit" and "MST's weight" in result.bound_note
