from collections import Counter

import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from oracles import KINDS, brute_force, small_instance
from proofs import SETTINGS, prove

import bdmst
from bdmst import bounds
from bdmst._monitor import Monitor
from bdmst.bounds import memory
from bdmst.bounds.branch_and_bound import node_processing
from bdmst.bounds.branch_and_bound.root_node import root_subproblem
from bdmst.bounds.branch_and_cut.arcs import ArcVariables
from bdmst.bounds.branch_and_cut.solver import BranchAndCut
from bdmst.bounds.dual_ascent import ascent
from bdmst.bounds.dual_ascent.ascent import DualAscent, StepRule
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.problem.centre import shortest_tree
from bdmst.problem.limits import Limits
from bdmst.problem.mst import minimum_spanning_tree
from bdmst.problem.tree import measure_tree
from bdmst.study.reporting import minizinc

small_cases = given(kind=st.sampled_from(KINDS), k=st.integers(2, 6), seed=st.integers(0, 10**6))


def poor_tree(instance):
    """So that a bound or proof cannot lean on the optimum."""
    star = [(0, node) for node in range(1, instance.n)]
    return measure_tree(instance, shortest_tree(instance.graph, 0)[0] if instance.graph else star)


def case(kind, k, seed):
    instance = small_instance(kind, 7, seed)
    optimum = brute_force(instance, k)
    assume(optimum < np.inf)
    return instance, optimum


@settings(max_examples=100)
@small_cases
def test_the_ascents_lie_between_the_mst_and_the_optimum(kind, k, seed):
    instance, optimum = case(kind, k, seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bounds, "SECONDS_PER_DUAL", 1000)
        bound = bounds.lower_bound(instance, Limits(k), poor_tree(instance), Monitor(1000)).value
    assert minimum_spanning_tree(instance).weight <= bound <= optimum * (1 + 1e-15)


@pytest.mark.parametrize("setting", SETTINGS)
@settings(max_examples=15)
@example(kind="ties", k=2, seed=2)  # the optimum is exactly one unit below the poor tree
@small_cases
def test_a_proof_from_a_poor_tree_ends_at_the_optimum(setting, kind, k, seed):
    instance, optimum = case(kind, k, seed)
    assume(poor_tree(instance).weight > 0)
    tree, bound = prove(instance, Limits(k), poor_tree(instance), setting)
    assert tree.diameter <= k
    assert bound == tree.weight == pytest.approx(optimum)


def test_the_lowered_thresholds_reach_every_stage_and_agree(monkeypatch):
    calls = Counter()

    def count(name):
        real = getattr(node_processing, name)

        def counted(*given):
            outcome = real(*given)
            calls[name] += bool(outcome)
            return outcome

        monkeypatch.setattr(node_processing, name, counted)

    stages = "branch_on_depth", "branch_on_centre", "_solve_by_branch_and_cut"
    for stage in stages:
        count(stage)
    for kind, k in (("points", 5), ("matrix", 4), ("rounded", 6)):
        instance = small_instance(kind, 12, k)
        found = [prove(instance, Limits(k), poor_tree(instance), name) for name in SETTINGS]
        assert [bound for _, bound in found] == [pytest.approx(found[0][0].weight)] * len(found)
    assert all(calls[stage] for stage in stages)


def test_threads_do_not_change_a_proof():
    instance = bdmst.load(30 * bdmst.load("estein20-1").points, metric="tsplib-euc")
    first, second = (prove(instance, Limits(7), poor_tree(instance), "threads") for _ in range(2))
    assert np.array_equal(first[0].edges, second[0].edges)


@pytest.mark.parametrize("unit", [1e-305, 1e-30, 1e30, 1e100])
def test_a_proof_holds_in_any_unit(unit):
    usual = small_instance("matrix", 7, 1)
    instance = bdmst.Instance.from_matrix(unit * usual.dense())
    tree, bound = prove(instance, Limits(3), poor_tree(instance))
    assert bound == tree.weight and bound / unit == pytest.approx(brute_force(usual, 3))


def test_the_optima_of_the_minizinc_challenge(samples):
    rows = minizinc.table({"minizinc": samples / "minizinc", "bound_seconds": 60}).data
    assert rows["agreement"].tolist() == ["the same optimum"] * 5


def test_another_optimum_than_the_published_one_stands_out(write):
    path = write("source,target,weight\na,b,1\nb,c,2\nc,d,3\n", "s_v20_a50_d4.csv")
    rows = minizinc.table({"minizinc": path.parent, "bound_seconds": 60}).data
    assert rows["agreement"].value_counts().to_dict() == {
        "not run: no such file": 4,
        "DIFFERENT": 1,
    }


@settings(max_examples=25)
@small_cases
def test_exact_finds_and_proves_the_optimum(kind, k, seed):
    instance, optimum = case(kind, k, seed)
    result = bdmst.solve(instance, k, algorithm="exact")
    assert result.optimal
    assert result.lower_bound == result.weight == pytest.approx(optimum)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("roots", "hops", "cap"), [((0,), 2, 3), ((0,), 6, 2), ((1, 2), 2, 2)])
def test_branch_and_cut_alone_finds_the_optimum(roots, hops, cap, seed):
    instance, limits = small_instance("points", 7, seed), Limits(None, roots, hops, cap)
    verdict = whole_model(instance, limits, Monitor()).solve()
    optimum = brute_force(instance, None, roots, hops, cap)
    assert verdict.bound == np.inf
    assert limits.verified(instance, verdict.edges).weight == pytest.approx(optimum)


def test_branching_stops_when_told_with_a_valid_bound(monkeypatch):
    instance, limits, monitor = bdmst.load("estein20-7"), Limits(None, (0,), 3, 3), Monitor()
    splits, real = [], ArcVariables.branch

    def split_thrice(*given):
        splits.append(real(*given))
        if len(splits) == 3:
            monitor.interrupt()
        return splits[-1]

    monkeypatch.setattr(ArcVariables, "branch", split_thrice)
    verdict = whole_model(instance, limits, monitor).solve()
    bound = LayeredGraph(instance, limits, None, Monitor()).weight_of(verdict.bound)
    assert len(splits) == 3 and 3.9 < bound < 4.1056444  # the optimum


def whole_model(instance, limits, monitor):
    graph = LayeredGraph(instance, limits, None, Monitor())
    no_duals = DualAscent(graph, 0, StepRule(1), keeps_duals=True).duals()
    arcs = ArcVariables(root_subproblem(graph, no_duals).arcs, np.int32(limits.roots), graph)
    return BranchAndCut(arcs, graph, 0, monitor)


def test_the_bound_closes_the_gap_on_a_row_of_table_2():
    result = bdmst.solve("estein100-1", 10, bound=True)
    assert result.optimal and result.lower_bound == pytest.approx(7.7597, abs=5e-5)


def test_the_bound_of_a_poor_tree_is_the_optimum_and_leaves_the_tree_alone():
    result = bdmst.solve("estein50-1", 5, algorithm="rgh", bound=True)
    assert result.lower_bound == pytest.approx(7.601591225533282) and result.weight > 8
    assert "the bound is the optimum" in result.bound_note


def test_a_short_time_limit_ends_with_the_ascents_and_says_so(monkeypatch):
    monkeypatch.setattr(bounds, "SECONDS_PER_DUAL", 0.01)
    result = bdmst.solve("estein100-1", 10, algorithm="rgh", bound=True)
    assert 0.99 * 7.759 < result.lower_bound < 7.759 and "of over 600 s" in result.bound_note


def test_whole_weights_give_a_whole_bound():
    instance = bdmst.load(1000 * bdmst.load("estein50-1").points, metric="tsplib-euc")
    assert bdmst.solve(instance, 10, algorithm="rgh", bound=True).lower_bound.is_integer()


def test_a_bound_stopped_at_once_is_the_mst_and_says_so():
    result = bdmst.solve("estein250-1", 15, algorithm="rgh", bound=True, bound_time_limit=1e-6)
    assert result.lower_bound == minimum_spanning_tree(result.instance).weight
    assert "stopped early" in result.bound_note


def test_an_ascent_that_stops_ahead_of_the_time_limit_says_so(monkeypatch):
    """For odd k it keeps time back to bound all pairs, which here is all of its time."""
    monkeypatch.setattr(ascent, "SECONDS_PER_PAIR", 1000)
    instance, monitor = bdmst.load("estein50-1"), Monitor(1000)
    found = bounds.lower_bound(instance, Limits(5), poor_tree(instance), monitor, ascents_only=True)
    assert not monitor.stopped and found.note == bounds.STOPPED_EARLY


@pytest.mark.parametrize("algorithm", ["rgh", "exact"])
def test_past_the_memory_limit_the_bound_is_the_mst_and_says_so(monkeypatch, algorithm):
    monkeypatch.setattr(memory, "LIMIT_BYTES", 1000)
    result = bdmst.solve("estein30-1", 6, algorithm=algorithm, bound=True)
    assert result.lower_bound == minimum_spanning_tree(result.instance).weight
    assert "the limit is" in result.bound_note
    assert not result.optimal


def test_exact_without_room_for_a_proof_gives_the_ascents_bound(monkeypatch):
    monkeypatch.setattr(memory, "BYTES_PER_DUAL", 10**6)
    result = bdmst.solve("estein100-1", 10, algorithm="exact")
    assert result.best.stop_reason == "memory_limit" and "a proof needs 60" in result.bound_note
    assert 0 < result.gap < 0.01


def test_exact_out_of_time_claims_no_proof():
    result = bdmst.solve("estein500-2", 20, algorithm="exact", time_limit=1)
    assert (result.optimal, result.best.stop_reason) == (False, "time_limit")
    assert result.lower_bound < 16.5315  # a tree of this weight is known


def test_exact_names_the_memory_limit_also_when_its_time_runs_out(monkeypatch):
    monkeypatch.setattr(memory, "LIMIT_BYTES", 1000)
    result = bdmst.solve("estein100-1", 10, algorithm="exact", time_limit=1e-6)
    assert result.best.stop_reason == "time_limit" and "MST's weight" in result.bound_note
