import itertools
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import KINDS, assert_valid, brute_force, small_instance

import bdmst
from bdmst._monitor import Monitor
from bdmst.algorithms.anneal import centres, tuning
from bdmst.algorithms.anneal._annealer import Annealer
from bdmst.algorithms.anneal._max_weight_closure import MaxWeightClosure
from bdmst.algorithms.anneal.initial_levels import starting_trees
from bdmst.algorithms.anneal.search_space import SearchSpace
from bdmst.algorithms.level_encoding.levels import edges_with_centre
from bdmst.algorithms.level_encoding.neighbour_lists import neighbour_lists
from bdmst.algorithms.polishing import polish
from bdmst.problem.limits import Limits
from bdmst.problem.mst import minimum_spanning_tree

QUICK = {"effort": 0.1}
SEEDS = st.integers(0, 10**6)


@given(st.sampled_from(KINDS), st.integers(2, 6), SEEDS)
def test_finds_the_optimum_of_small_instances_or_says_there_is_none(kind, k, seed):
    instance = small_instance(kind, 7, seed)
    optimum = brute_force(instance, k)
    if optimum == np.inf:
        least = next(k for k in range(7) if brute_force(instance, k) < np.inf)
        with pytest.raises(bdmst.InputError, match=f"smallest k that works is {least}"):
            bdmst.solve(instance, k)
    else:
        result = bdmst.solve(instance, k, parameters=QUICK)
        assert result.weight == pytest.approx(optimum)
        assert result.optimal or k > 3


@pytest.mark.parametrize("kind", ["points", "rounded", "duplicates", "matrix"])
def test_k_3_covers_every_pair_of_hubs(kind):
    instance = small_instance(kind, 70, 1)
    weights = instance.dense()
    pairs = itertools.combinations(range(70), 2)
    optimum = min(weights[a, b] + np.minimum(weights[a], weights[b]).sum() for a, b in pairs)
    assert bdmst.solve(instance, 3).weight == pytest.approx(optimum)


@pytest.mark.parametrize("seed", range(3))
def test_the_centre_edge_is_found_under_arbitrary_weights(seed):
    instance = small_instance("matrix", 100, seed)
    result = bdmst.solve(instance, 5, parameters={"effort": 0.3})
    assert result.weight < 1.01 * bdmst.solve(instance, 5, algorithm="exact").weight


@pytest.mark.parametrize("k", [6, 7])
def test_matrices_too_large_for_an_ascent(monkeypatch, k):
    monkeypatch.setattr(centres, "MOST_ARCS_FOR_ASCENT", 0)
    assert_valid(bdmst.solve(small_instance("matrix", 40, 1), k, parameters=QUICK), k)


def test_a_bound_that_the_mst_meets_is_solved_exactly():
    instance = bdmst.load("estein250-6")
    mst = minimum_spanning_tree(instance)
    result = bdmst.solve(instance, mst.diameter)
    assert (result.weight, result.optimal) == (mst.weight, True)
    assert not bdmst.solve(instance, mst.diameter - 1, parameters=QUICK).optimal


@pytest.mark.parametrize("scale", [1e-9, 1e3, 1e12])
def test_the_tree_is_independent_of_scale(scale):
    points = bdmst.load("estein60-6").points
    plain, scaled = (bdmst.solve(each, 7, parameters=QUICK) for each in (points, scale * points))
    assert plain.edges == scaled.edges


@pytest.mark.parametrize("k", [6, 7, 8, 9])
def test_a_given_tree_is_never_lost(k):
    good = bdmst.solve("estein100-6", 6)
    result = bdmst.solve("estein100-6", k, start=good.edges, time_limit=1e-6)
    assert_valid(result, k)
    assert result.weight <= good.weight


@pytest.mark.parametrize("k", [4, 5, 12, 31])
def test_short_neighbour_lists_lose_little(monkeypatch, k):
    full = bdmst.solve("estein100-7", k, parameters={"effort": 0.3})
    monkeypatch.setattr(tuning, "LONGEST_LIST", 8)
    short = bdmst.solve(full.instance.points, k, parameters={"effort": 0.3})
    assert_valid(short, k)
    assert short.weight < 1.02 * full.weight


@pytest.mark.parametrize("k", [10, 11, 16])
def test_sparse_grids(k):
    grid = nx.grid_2d_graph(5, 7)
    weights = np.random.default_rng(k).random(len(grid.edges))
    nx.set_edge_attributes(grid, dict(zip(grid.edges, weights, strict=True)), "weight")
    result = bdmst.solve(grid, k)
    assert_valid(result, k)
    assert result.weight == pytest.approx(bdmst.solve(grid, k, algorithm="exact").weight)


@given(SEEDS, st.integers(6, 12), st.sampled_from([None, 4, 5]), st.booleans())
def test_recombination_is_no_worse_than_either_tree(seed, k, cap, has_roots):
    instance, random = small_instance("points", 50, seed), np.random.default_rng(seed)
    limits = Limits(None, (3, 9), k // 2, cap) if has_roots else Limits(k, max_degree=cap)
    space = SearchSpace(instance, limits)
    mst, trees = minimum_spanning_tree(instance, limits.roots), []
    instance, limits = space.instance, space.limits
    annealer = Annealer(instance.table, neighbour_lists(instance, 49), space.constraints())
    for start in itertools.islice(starting_trees(space, mst, random, Monitor()), 2):
        annealer.load(*start, seed)
        mix = replace(tuning.move_mix_for(0.2, True), quench_stages=1)
        annealer.cool(0.6, 0.2, 2, mix, Monitor())
        trees.append((annealer.costs().sum(), annealer.levels(), annealer.parents()))
    annealer.recombine_into(*trees[0][1:], 3, Monitor())
    assert annealer.costs().sum() <= min(cost for cost, *_ in trees) + 1e-9
    limits.verified(instance, edges_with_centre(annealer.parents(), limits))


@given(
    st.lists(st.integers(-5, 5), min_size=7, max_size=7),
    st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), max_size=14),
)
def test_closure_finds_the_most_profitable_set(profits, implications):
    def profit(taken):
        is_closed = all(needed in taken for item, needed in implications if item in taken)
        return sum(profits[item] for item in taken) if is_closed else -np.inf

    subsets = [each for size in range(8) for each in itertools.combinations(range(7), size)]
    assert profit(MaxWeightClosure(7, 14).best_closure(profits, implications)) == max(
        map(profit, subsets)
    )


def forbidding(weight, n=60):
    """Return a random matrix in which most edges have this weight, and the others less than 1."""
    random = np.random.default_rng(1)
    upper = np.triu(np.where(random.random((n, n)) < 0.12, random.random((n, n)), weight), 1)
    return bdmst.Instance.from_matrix(upper + upper.T)


@pytest.mark.parametrize("limits", [{"k": 6}, {"roots": [0], "hops": 5, "max_degree": 4}])
@pytest.mark.parametrize("huge", [99, 1e15])
def test_a_huge_weight_does_as_well_as_a_missing_edge(limits, huge):
    with_huge, without = (
        bdmst.solve(forbidding(weight), **limits, parameters={"effort": 0.05})
        for weight in (huge, np.inf)
    )
    assert with_huge.weight == without.weight < 30


@pytest.mark.parametrize("direct", [1, 4.5])
def test_a_heavy_edge_is_still_taken_where_it_pays_or_is_needed(direct):
    """Node 1 is the best hub for eleven others, but only a heavy edge brings it near the root."""
    upper = np.full((14, 14), 4.5)
    upper[0, 2], upper[0, 3:], upper[1, 2:] = 0.01, direct, 0.01
    instance = bdmst.Instance.from_matrix(np.triu(upper, 1) + np.triu(upper, 1).T)
    assert bdmst.solve(instance, roots=[0], hops=2).weight == pytest.approx(4.5 + 12 * 0.01)


def test_a_tree_of_no_weight_can_be_polished():
    upper = np.triu(np.ones((6, 6)), 1)
    upper[0] = 0
    instance, depths = bdmst.Instance.from_matrix(upper + upper.T), np.int32([0, 1, 1, 2, 2, 2])
    assert polish(instance, bdmst.Limits(4), depths, None, 1, Monitor()).weight == 0
