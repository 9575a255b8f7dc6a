"""Bounds and proofs, against enumeration and against known optima."""

from collections import Counter
from unittest.mock import Mock

import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from oracles import KINDS, brute_force, edge_set, small_instance
from proofs import SETTINGS, prove

import bdmst
from bdmst import bounds
from bdmst._monitor import Monitor
from bdmst.algorithms import exact
from bdmst.algorithms.base import Outcome, Task
from bdmst.bounds import memory
from bdmst.bounds.branch_and_bound import branching, processing
from bdmst.bounds.branch_and_bound.root_subproblem import root_subproblem
from bdmst.bounds.branch_and_bound.search import BranchAndBound
from bdmst.bounds.branch_and_cut.arcs import ArcVariables
from bdmst.bounds.branch_and_cut.solver import BranchAndCut
from bdmst.bounds.dual_ascent import ascent
from bdmst.bounds.dual_ascent.ascent import DualAscent, StepRule
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.presolve import presolve
from bdmst.bounds.proof_log import Derivation
from bdmst.bounds.settings import ProofSettings
from bdmst.problem.centre import shortest_tree
from bdmst.problem.limits import Limits
from bdmst.problem.mst import minimum_spanning_tree
from bdmst.problem.tree import measure_tree
from bdmst.study.running.minizinc import compare_optima

small_cases = given(kind=st.sampled_from(KINDS), k=st.integers(2, 6), seed=st.integers(0, 10**6))


def poor_tree(instance):
    """Return a tree that ignores the weights, so that no bound can lean on the optimum."""
    star = [(0, node) for node in range(1, instance.n)]
    return measure_tree(instance, shortest_tree(instance, 0)[0] if instance.graph else star)


def to_tolerance(weight):
    """Match a weight as closely as a proof promises to."""
    return pytest.approx(weight, rel=1e-9)


def case(kind, k, seed):
    instance = small_instance(kind, 7, seed)
    optimum = brute_force(instance, k)
    assume(optimum < np.inf)
    return instance, optimum


@settings(max_examples=100)
@small_cases
def test_the_ascents_never_exceed_the_optimum(kind, k, seed):
    instance, optimum = case(kind, k, seed)
    tree = poor_tree(instance)
    found = bounds.lower_bound(
        instance, Limits(k), tree, Monitor(), ProofSettings(), ascents_only=True
    )
    assert minimum_spanning_tree(instance).weight <= found.value <= optimum * (1 + 1e-15)


@pytest.mark.parametrize("setting", SETTINGS)
@settings(max_examples=15)
@example(kind="ties", k=2, seed=2)  # the optimum is exactly one unit below the poor tree
@small_cases
def test_a_proof_from_a_poor_tree_ends_at_the_optimum(setting, kind, k, seed):
    instance, optimum = case(kind, k, seed)
    assume(poor_tree(instance).weight > 0)
    tree, bound = prove(instance, Limits(k), poor_tree(instance), setting)
    assert tree.diameter <= k
    assert bound == tree.weight == to_tolerance(optimum)


def test_the_lowered_thresholds_reach_every_stage_and_agree(monkeypatch):
    calls = Counter()

    def count(name):
        real = getattr(processing, name)

        def counted(*given, **options):
            outcome = real(*given, **options)
            calls[name] += bool(outcome)
            return outcome

        monkeypatch.setattr(processing, name, counted)

    stages = "branch_on_depth", "branch_on_centre", "_solve_by_branch_and_cut"
    for stage in stages:
        count(stage)
    for kind, k in (("points", 5), ("matrix", 4), ("rounded", 6)):
        instance = small_instance(kind, 12, k)
        found = [prove(instance, Limits(k), poor_tree(instance), name) for name in SETTINGS]
        assert [bound for _, bound in found] == [to_tolerance(found[0][0].weight)] * len(found)
    assert all(calls[stage] for stage in stages)


def test_a_large_subproblem_with_a_wide_gap_is_divided_even_if_no_depth_is_fractional(monkeypatch):
    instance, sizes, real = small_instance("points", 12, 5), [], BranchAndCut.__init__

    def measured(self, problem, graph, monitor):
        if graph.cutoff - problem.bound > processing.FINEST_GAP * graph.incumbent_cost:
            sizes.append(len(problem.arcs.heads))
        real(self, problem, graph, monitor)

    monkeypatch.setattr(BranchAndCut, "__init__", measured)
    monkeypatch.setitem(SETTINGS["depths"], (branching, "LEAST_FRACTIONALITY"), 0.9)
    monkeypatch.setitem(SETTINGS["depths"], (processing, "MOST_ARCS_FOR_HIGHS"), 80)
    tree, bound = prove(instance, Limits(6), poor_tree(instance), "depths")
    assert bound == tree.weight and 0 < max(sizes) <= 80


def test_threads_that_share_the_subproblems_prove_the_same_tree_as_one(monkeypatch):
    """The optimum is unique here. Among ties, the number of threads may change the choice."""
    instance, batches, real = small_instance("points", 9, 5), [], BranchAndBound._process

    def counted(self, batch, *rest):
        batches.append(len(batch))
        return real(self, batch, *rest)

    monkeypatch.setattr(BranchAndBound, "_process", counted)
    one, two = (prove(instance, Limits(5), poor_tree(instance), "centres", n) for n in (1, 2))
    assert max(batches) > 1
    assert edge_set(one[0].edges) == edge_set(two[0].edges) and one[1] == two[1]


@pytest.mark.parametrize("unit", [1e-305, 1e-30, 1e30, 1e100])
def test_a_proof_holds_in_any_unit(unit):
    usual = small_instance("matrix", 7, 1)
    instance = bdmst.Instance.from_matrix(unit * usual.dense())
    tree, bound = prove(instance, Limits(3), poor_tree(instance))
    assert bound == tree.weight and bound / unit == to_tolerance(brute_force(usual, 3))


def test_the_optima_of_the_minizinc_challenge(samples):
    rows = compare_optima({"minizinc": samples / "minizinc", "bound_seconds": 60})
    assert rows["agreement"].tolist() == ["the same optimum"] * 5


def test_another_optimum_than_the_published_one_stands_out(write):
    path = write("source,target,weight\na,b,1\nb,c,2\nc,d,3\n", "s_v20_a50_d4.csv")
    rows = compare_optima({"minizinc": path.parent, "bound_seconds": 60})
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
    assert result.lower_bound == result.weight == to_tolerance(optimum)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("roots", "hops", "cap"), [((0,), 2, 3), ((0,), 6, 2), ((1, 2), 2, 2)])
def test_branch_and_cut_alone_finds_the_optimum(roots, hops, cap, seed):
    instance, limits = small_instance("points", 7, seed), Limits(None, roots, hops, cap)
    tree, bound = branch_and_cut(instance, limits, Monitor())
    assert bound == tree.weight == to_tolerance(brute_force(instance, None, roots, hops, cap))


def test_branch_and_cut_stops_when_told_with_a_valid_bound(monkeypatch):
    instance, limits, monitor = bdmst.load("estein20-7"), Limits(None, (0,), 3, 3), Monitor()
    branchings, real = [], ArcVariables.branch

    def branch_thrice(*given):
        branchings.append(real(*given))
        if len(branchings) == 3:
            monitor.interrupt()
        return branchings[-1]

    monkeypatch.setattr(ArcVariables, "branch", branch_thrice)
    _, bound = branch_and_cut(instance, limits, monitor)
    assert len(branchings) == 3 and 3.9 < bound < 4.1056444  # the optimum


def branch_and_cut(instance, limits, monitor):
    """Return the tree and the bound from all arcs, without the help of an ascent or of flows."""
    graph = LayeredGraph(instance, limits, None, Monitor())
    graph.needs_new_scale = lambda tree: False
    no_duals = DualAscent(graph, 0, StepRule(1), keeps_duals=True).duals
    root = presolve(root_subproblem(graph, no_duals, Derivation()), graph)
    found = BranchAndCut(root, graph, monitor).solve()
    if found.tree:
        graph.update_incumbent(found.tree)
    least = min([found.abandoned_bound, *(each.bound for each in found.still_open)])
    return found.tree, graph.weight_of(least)


def test_the_bound_closes_the_gap_on_a_row_of_table_2():
    result = bdmst.solve("estein100-1", 10, bound=True)
    assert result.optimal and result.lower_bound == to_tolerance(7.759676807731)


def test_the_bound_of_a_poor_tree_is_the_optimum_and_leaves_the_tree_alone():
    result = bdmst.solve("estein50-1", 5, algorithm="rgh", bound=True)
    assert result.lower_bound == to_tolerance(7.601591225533) and result.weight > 8
    assert "the bound is the optimum" in result.bound_note


def test_the_default_solver_takes_a_lighter_tree_that_the_bound_finds():
    hasty = {"parameters": {"effort": 1e-3}, "runs": 2}
    alone, helped = (bdmst.solve("estein100-1", 10, **hasty, bound=each) for each in (False, True))
    assert alone.weight > helped.weight == to_tolerance(7.759676807731)
    assert helped.optimal and bdmst.check("estein100-1", helped, 10).weight == helped.weight


def test_a_short_time_limit_ends_with_the_ascents_and_says_so(monkeypatch):
    monkeypatch.setattr(bounds, "SECONDS_PER_DUAL", 0.01)
    result = bdmst.solve("estein100-1", 10, algorithm="rgh", bound=True)
    assert 0.99 * 7.759 < result.lower_bound < 7.759 and "of over 600 s" in result.bound_note


@pytest.mark.parametrize(("metric", "expected"), [("tsplib-euc", 5001), ("euclidean", 5000.25)])
def test_a_bound_is_rounded_up_only_if_the_weights_are_whole(metric, expected):
    instance = bdmst.load(1000 * bdmst.load("estein50-1").points, metric=metric)
    graph = LayeredGraph(instance, Limits(10), poor_tree(instance), Monitor())
    assert graph.weight_of(graph.costs_of(np.float64(5000.25))) == expected


def test_a_bound_stopped_at_once_is_the_mst_and_says_so():
    result = bdmst.solve("estein250-1", 15, algorithm="rgh", bound=True, bound_time_limit=1e-6)
    assert result.lower_bound == minimum_spanning_tree(result.instance).weight
    assert "stopped early" in result.bound_note


def test_an_ascent_that_stops_ahead_of_the_time_limit_says_so(monkeypatch):
    """For odd k it keeps time back to bound all pairs, which here is all of its time."""
    monkeypatch.setattr(ascent, "SECONDS_PER_PAIR", 1000)
    instance, monitor = bdmst.load("estein50-1"), Monitor(1000)
    found = bounds.lower_bound(
        instance, Limits(5), poor_tree(instance), monitor, ProofSettings(), ascents_only=True
    )
    assert not monitor.stopped and found.note == bounds.STOPPED_EARLY


@pytest.mark.parametrize("algorithm", ["rgh", "exact"])
def test_past_the_memory_limit_the_bound_is_the_mst_and_says_so(algorithm):
    result = bdmst.solve("estein30-1", 6, algorithm=algorithm, bound=True, memory_limit=1e-6)
    assert result.lower_bound == minimum_spanning_tree(result.instance).weight
    assert "the limit is" in result.bound_note
    assert not result.optimal


def test_exact_without_room_for_a_proof_gives_the_ascents_bound(monkeypatch):
    monkeypatch.setattr(memory, "BYTES_PER_DUAL", 10**6)
    result = bdmst.solve("estein100-1", 10, algorithm="exact")
    assert result.best.stop_reason == "memory_limit" and "a proof needs 75" in result.bound_note
    assert 0 < result.gap < 0.01


def test_exact_out_of_time_claims_no_proof():
    result = bdmst.solve("estein500-2", 20, algorithm="exact", time_limit=1)
    assert (result.optimal, result.best.stop_reason) == (False, "time_limit")
    assert result.lower_bound < 16.49796  # the optimum, from results/reference/records.csv


def test_exact_names_the_memory_limit_also_when_its_time_runs_out():
    result = bdmst.solve("estein100-1", 10, algorithm="exact", time_limit=1e-6, memory_limit=1e-6)
    assert result.best.stop_reason == "time_limit" and "MST's weight" in result.bound_note


@pytest.mark.parametrize(("has_rounded", "pauses"), [(False, 1), (True, 0)])
def test_exact_pauses_for_annealing_unless_its_proof_polishes(monkeypatch, has_rounded, pauses):
    search = Mock(lower_bound=99.5, upper_bound=100, has_rounded=has_rounded, has_work_left=True)
    monkeypatch.setattr(exact.anneal, "anneal", Mock(return_value=Outcome(None, 0, "time_limit")))
    exact._prove_and_anneal(search, Task(bdmst.load("estein10-1"), Limits(4), 1, Monitor(1000)))
    assert exact.anneal.anneal.call_count == pauses
