"""Degree caps in the dual values of the flow relaxation."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import all_trees_within, edge_set, small_instance

import bdmst
from bdmst._monitor import Monitor
from bdmst.bounds.branch_and_bound import processing
from bdmst.bounds.branch_and_bound.root_subproblem import root_subproblem
from bdmst.bounds.dual_ascent.ascent import DualAscent, StepRule
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.pricing import price
from bdmst.bounds.proof_log import Derivation
from bdmst.bounds.reduced_cost_fixing import fix_by_reduced_costs
from bdmst.bounds.subproblem import Processed
from bdmst.problem.limits import Limits


@pytest.mark.parametrize("limits", [{"k": 6}, {"k": 5}, {"roots": [0, 1], "hops": 2}])
def test_the_flows_alone_prove_what_a_cap_costs(limits, monkeypatch, tmp_path):
    instance, path = small_instance("points", 14, 1), tmp_path / "proof"
    uncapped = bdmst.solve(instance, algorithm="exact", **limits)
    monkeypatch.setattr(
        processing, "_solve_by_branch_and_cut", lambda part, *_: Processed([], None, part.bound)
    )
    capped = bdmst.solve(instance, max_degree=3, certificate=path, **limits)
    verdict = bdmst.verify(instance, path, max_degree=3, **limits)
    assert verdict.valid and verdict.lower_bound > 1.01 * uncapped.weight
    assert verdict.lower_bound == pytest.approx(capped.weight, rel=1e-3)
    assert not bdmst.verify(instance, path, **limits).valid


@settings(max_examples=40)
@given(
    st.sampled_from([Limits(4, max_degree=3), Limits(5, max_degree=3), Limits(None, (1, 2), 2, 2)]),
    st.integers(0, 10**6),
    st.sampled_from([1e-3, 0.1, 10, 1e9]),
    st.sampled_from([0, -1e15, 2.0**55, 1e308, np.nan, np.inf, -np.inf]),
)
def test_any_values_for_the_caps_spare_an_optimal_tree(limits, seed, noise, odd_value):
    instance, random = small_instance("matrix", 7, seed), np.random.default_rng(seed)
    trees = all_trees_within(7, **vars(limits))
    weights = instance.dense()[trees[..., 0], trees[..., 1]].sum(axis=1)
    best = limits.verified(instance, trees[weights.argmin()])
    graph = LayeredGraph(instance, limits, best, Monitor())
    # This leaves the fixing no room for error, and the optimal tree as the only one to spare.
    graph.cutoff = graph.incumbent_cost
    ascent = DualAscent(graph, 10**9, StepRule(0.3), keeps_duals=True)
    ascent.run(0, Monitor())
    root = root_subproblem(graph, ascent.duals, Derivation())
    values = random.normal(0, noise * graph.cutoff / 7, len(root.duals) - 1 + 7)
    values[random.random(len(values)) < 0.1] = odd_value
    problem, pricing = price(replace(root, degree_duals=values), graph.copies)
    assert pricing.of_caps.min() >= 0
    left = fix_by_reduced_costs(problem, pricing, graph.cutoff)[0]
    assert left.bound <= graph.cutoff
    edges = np.column_stack([left.arcs.tails, left.arcs.heads]) % 7
    if limits.free_centres == 2:
        edges = np.vstack([edges, left.centres.ends])
    assert edge_set(best.edges.tolist()) <= edge_set(edges.tolist())
