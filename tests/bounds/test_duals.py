"""The dual values of the ascents and the flows, checked against the whole layered graph."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise, product

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from oracles import KINDS, brute_force, small_instance

import bdmst
from bdmst._monitor import Monitor
from bdmst.bounds import pricing
from bdmst.bounds.branch_and_bound import search
from bdmst.bounds.branch_and_bound.root_subproblem import root_subproblem
from bdmst.bounds.dual_ascent.ascent import DualAscent, StepRule
from bdmst.bounds.flow_relaxation.augmented_lagrangian import AugmentedLagrangian
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.layered_graph.least_depths import least_depths
from bdmst.bounds.memory import MemoryBudget
from bdmst.bounds.presolve import presolve
from bdmst.bounds.pricing import price
from bdmst.bounds.proof_log import Derivation
from bdmst.bounds.reduced_cost_fixing import fix_by_reduced_costs
from bdmst.bounds.settings import ProofSettings
from bdmst.problem.limits import Limits

SEEDS = st.integers(0, 10**6)


def ascended(instance, limits, most_bytes=10**9, rule=None, incumbent=None):
    graph = LayeredGraph(instance, limits, incumbent, Monitor())
    ascent = DualAscent(graph, most_bytes, rule or StepRule(0.3), keeps_duals=True)
    return graph, ascent.run(0, Monitor()), np.array(list(ascent.duals()))


def root_of(graph, duals):
    return root_subproblem(graph, lambda: duals, Derivation())


def fixed(problem, graph):
    return fix_by_reduced_costs(*price(presolve(problem, graph), graph.limits), graph.cutoff)


@given(
    st.sampled_from(KINDS),
    st.integers(3, 70),
    st.integers(2, 9),
    SEEDS,
    st.sampled_from([0, 30_000, 10**9]),
    st.sampled_from([StepRule(1.0, 2), StepRule(0.2)]),
)
def test_an_ascent_is_dual_feasible_and_its_bounds_follow(kind, n, k, seed, most_bytes, rule):
    """This covers the arcs that were never stored, and ascents that run out of memory."""
    instance = small_instance(kind, n, seed)
    graph, found, duals = ascended(instance, Limits(k), most_bytes, rule)
    costs = graph.costs_of(instance.dense())
    np.fill_diagonal(costs, np.inf)
    assert not np.diagonal(duals, axis1=1, axis2=2).any()
    for depth, (tails, heads) in enumerate(pairwise(duals)):
        is_feasible = np.maximum(tails[:, None] - heads, 0).sum(axis=2) <= costs
        assert is_feasible[graph.least_depths <= depth].all()
    costs[:, graph.least_depths > 0] = np.inf
    expected = duals[0].sum(axis=1)
    if k % 2:
        expected = (costs + np.minimum(duals[0][:, None], duals[0]).sum(axis=2)).min(axis=1)
    expected[graph.least_depths > 0] = np.inf
    assert found.values == pytest.approx(expected[found.centres[:, 0]], rel=1e-15)


@given(st.integers(4, 30), st.integers(2, 12), SEEDS)
def test_no_centre_brings_a_node_above_its_least_depth(n, k, seed):
    graph = nx.connected_watts_strogatz_graph(n, 2 + 2 * (n > 20), 0.2, seed=seed)
    instance = bdmst.Instance.from_edges(n, list(graph.edges), np.ones(len(graph.edges)))
    hops, least = nx.floyd_warshall_numpy(graph, range(n)), least_depths(instance, Limits(k)).depths
    for centre in graph.edges if k % 2 else zip(graph):
        depths = hops[list(centre)].min(axis=0)
        assert depths.max() > k // 2 or (least <= depths).all()


def test_the_ends_of_a_path_cannot_be_shallow():
    path = bdmst.Instance.from_edges(9, list(pairwise(range(9))), np.ones(8))
    assert least_depths(path, Limits(10)).depths.tolist() == [3, 2, 1, 0, 0, 0, 1, 2, 3]


def test_fewer_ascents_fit_in_memory_as_k_grows():
    instance = bdmst.load("estein10000-1")
    counts = [MemoryBudget(instance, Limits(k)).ascents_that_fit for k in (40, 400, 4000)]
    assert counts == [2, 1, 0]


def test_less_memory_gives_a_weaker_bound():
    instance = small_instance("points", 120, 1)
    values = [ascended(instance, Limits(8), size)[1].values.min() for size in (0, 70_000, 10**9)]
    assert 0 == values[0] < values[1] < values[2]


@given(st.sampled_from(KINDS), st.integers(2, 6), SEEDS, st.sampled_from([1e-3, 0.1, 10, 1e9]))
def test_any_dual_values_give_a_valid_bound_and_spare_an_optimal_tree(kind, k, seed, noise):
    instance = small_instance(kind, 7, seed)
    assume((optimum := brute_force(instance, k)) < np.inf)
    graph, _, duals = ascended(instance, Limits(k))
    # An incumbent that is barely worse than the optimum leaves the fixing no room for error.
    graph.cutoff = graph.costs_of(optimum * (1 + 1e-15))
    root, random = root_of(graph, duals), np.random.default_rng(seed)
    noisy = root.duals + root.duals.max() * random.normal(0, noise, root.duals.shape)
    noisy[random.random(noisy.shape) < 0.01] = random.choice([0, np.nan, np.inf, -np.inf])
    problem = fixed(replace(root, duals=noisy.astype(np.float32)), graph)[0]
    assert problem.bound <= graph.cutoff
    assert min(lightest_with(centre, problem, graph) for centre in problem.centres.ends) == (
        pytest.approx(optimum, rel=1e-12)
    )


def lightest_with(centre, problem, graph):
    """Return the least weight of a tree on the subproblem's arcs, by trying all depths."""
    n, weights = graph.n, graph.instance.dense()
    depths = np.array(
        list(product(*([0] if node in centre else range(1, graph.height + 1) for node in range(n))))
    )
    (tail_depths, tails), heads = np.divmod(problem.arcs.tails, n), problem.arcs.heads % n
    fits = (depths[:, tails] == tail_depths) & (depths[:, heads] == tail_depths + 1)
    entering = np.full((n, len(depths)), np.inf)
    np.minimum.at(entering, heads, np.where(fits, weights[tails, heads], np.inf).T)
    entering[centre] = 0
    return entering.sum(axis=0).min() + (weights[tuple(centre)] if len(centre) == 2 else 0)


def test_spreading_the_layers_over_threads_does_not_change_the_dual_values():
    graph, _, duals = ascended(small_instance("points", 40, 1), Limits(8), rule=StepRule(1.0, 1))
    root, slacks = fixed(root_of(graph, duals), graph)
    with ThreadPoolExecutor(2) as pool:
        alone, spread = (
            AugmentedLagrangian(root, graph, slacks, root.bound / 400).run(Monitor(), each).duals
            for each in (map, pool.map)
        )
    assert np.array_equal(alone, spread) and not np.array_equal(alone, root.duals)


def test_kept_loads_save_a_pricing_pass_and_change_nothing(monkeypatch):
    instance = small_instance("matrix", 40, 1)
    tree = bdmst.solve(instance, 4, algorithm="rgh", seed=1).best.tree
    graph, _, duals = ascended(instance, Limits(4), incumbent=tree)
    monkeypatch.setattr(pricing, "MOST_LOADS_PER_DUAL", 1)
    problem, prices = fixed(root_of(graph, duals), graph)
    assert AugmentedLagrangian(problem, graph, prices, 1e9).run(Monitor()).loads is None
    child = problem.restricted(problem.centres.numbers > 0, problem.arcs.tails % 7 > 0)
    monkeypatch.setattr(pricing, "MOST_LOADS_PER_DUAL", 0)
    anew, expected = price(replace(child, loads=None), graph.limits)
    monkeypatch.delattr(pricing, "arc_loads")
    assert anew.loads is None and len(expected.arcs) > 0
    np.testing.assert_equal(price(child, graph.limits)[1][:2], expected[:2])


def test_a_large_instance_is_bounded_by_the_next_even_k(monkeypatch):
    monkeypatch.setattr(search, "MOST_NODES_FOR_PAIRS", 0)
    instance = small_instance("points", 7, 0)
    relaxed = search.BranchAndBound(instance, Limits(3), None, Monitor(), ProofSettings())
    relaxed.run(Monitor(), ascents_only=True)
    assert 0.9 < relaxed.lower_bound / brute_force(instance, 4) <= 1


def test_the_next_even_k_need_not_fit_in_memory_as_well(monkeypatch):
    monkeypatch.setattr(search, "MOST_NODES_FOR_PAIRS", 0)
    instance = small_instance("points", 7, 0)
    assert [MemoryBudget(instance, Limits(k), 4e-6).ascents_that_fit for k in (3, 4)] == [1, 0]
    relaxed = search.BranchAndBound(
        instance, Limits(3), None, Monitor(), ProofSettings(gigabytes=4e-6)
    )
    relaxed.run(Monitor())
    assert 0 < relaxed.lower_bound <= brute_force(instance, 4)
