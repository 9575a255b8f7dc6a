"""The optima and the compiled objectives of the experiment on other problems."""

import networkx as nx
import numpy as np
import pytest
from oracles import all_trees_within, brute_force

from bdmst.problem._traversal import breadth_first_search
from bdmst.study.other_problems import problems


def cost_of(problem, edges):
    return problem.objective.evaluate_tree(breadth_first_search(len(edges) + 1, edges, 0)[0])


@pytest.mark.parametrize("seed", range(8))
def test_the_gomory_hu_tree_is_the_optimum_that_enumeration_gives(seed):
    random = np.random.default_rng(seed)
    demands = np.triu(random.integers(1, 20, (6, 6)) * (random.random((6, 6)) < (seed + 1) / 8), 1)
    demands[range(5), range(1, 6)] += 1
    demands = (demands + demands.T).astype(float)
    problem, trees = problems.communication(demands), all_trees_within(6, 6).astype(np.int32)
    costs = [cost_of(problem, tree) for tree in trees]
    assert problem.optimum() == min(costs)
    for at in random.integers(len(trees), size=10):
        hops = nx.floyd_warshall_numpy(nx.Graph(trees[at].tolist()), range(6))
        assert costs[at] == (hops * demands).sum() / 2


def test_no_tree_beats_the_degree_constrained_optimum_by_breaking_the_cap(monkeypatch):
    monkeypatch.setattr(problems, "MAX_DEGREE", 2)
    problem = problems.degree_constrained(6, np.random.default_rng(1))
    least = min(cost_of(problem, tree) for tree in all_trees_within(6, 6).astype(np.int32))
    assert problem.optimum() == pytest.approx(least)
    assert least == pytest.approx(brute_force(problem.instance, 5, max_degree=2))
    assert least > brute_force(problem.instance, 5)


def test_dense_demands_give_a_star_and_clustered_ones_a_deep_tree():
    dense, clustered = (
        nx.diameter(nx.Graph(draw(50, np.random.default_rng(1)).optimal_edges.tolist()))
        for draw in (problems.dense_demands, problems.clustered_demands)
    )
    assert dense == 2 and clustered >= 10
