import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import KINDS, brute_force, small_instance

from bdmst import Instance
from bdmst._monitor import Monitor
from bdmst.problem import mst, neighbours
from bdmst.problem.centre import shortest_tree
from bdmst.problem.tree import measure_tree

SEEDS = st.integers(0, 10**6)


def clustered(seed, metric):
    random = np.random.default_rng(seed)
    points = 50 * random.random((6, 2))[random.integers(6, size=150)]
    return Instance.from_points(points + random.integers(4, size=(150, 2)) / 4, metric)


@given(st.sampled_from(KINDS), SEEDS)
def test_mst_is_the_lightest_of_all_trees(kind, seed):
    instance = small_instance(kind, 6, seed)
    assert mst.minimum_spanning_tree(instance).weight == pytest.approx(brute_force(instance, 5))


@given(st.sampled_from(KINDS), SEEDS, st.sampled_from([(4,), (0, 5), (3, 1, 2)]))
def test_with_roots_the_mst_is_the_lightest_forest_that_separates_them(kind, seed, roots):
    instance = small_instance(kind, 6, seed)
    weight = mst.minimum_spanning_tree(instance, roots).weight
    assert weight == pytest.approx(brute_force(instance, roots=roots, hops=5))


def test_the_mst_of_many_points_can_be_stopped_and_is_computed_once():
    instance = Instance.from_points(np.random.default_rng(0).random((6000, 2)))
    assert mst.mst_in_time(instance, (), Monitor(0)) is None
    assert mst.minimum_spanning_tree(instance) is mst.mst_in_time(instance, (), Monitor(0))


@pytest.mark.parametrize(
    "metric", ["euclidean", "manhattan", "chebyshev", "haversine", "tsplib-euc"]
)
@pytest.mark.parametrize("seed", range(3))
def test_methods_for_many_points_agree_with_those_for_few(monkeypatch, metric, seed):
    instance = clustered(seed, metric)
    weight = mst.minimum_spanning_tree(instance).weight
    near = neighbours.nearest_neighbours(instance, 3)
    monkeypatch.setattr(mst, "MOST_POINTS_FOR_PRIM", 0)
    monkeypatch.setattr(neighbours, "SORTED_ROWS_LIMIT", 0)
    indexed = neighbours.nearest_neighbours(instance, 3)
    assert mst.minimum_spanning_tree(clustered(seed, metric)).weight == pytest.approx(weight)
    to_others = instance.dense() + np.diag(np.full(150, np.inf))
    for found in (near, indexed):
        assert np.allclose(found.weights, np.sort(to_others)[:, :3])
        assert np.array_equal(found.weights, np.take_along_axis(to_others, found.nodes, axis=1))
        assert np.diff(np.sort(found.nodes)).all()


@given(SEEDS)
def test_shortest_tree_has_the_least_diameter(seed):
    instance = small_instance("sparse", 7, seed)
    edges, diameter = shortest_tree(instance, enough=0)
    assert measure_tree(instance, edges).diameter == diameter
    assert brute_force(instance, diameter - 1) == np.inf


def test_shortest_tree_of_a_ring_is_a_path():
    ring = Instance.from_edges(12, list(nx.cycle_graph(12).edges), np.ones(12))
    assert shortest_tree(ring, enough=10)[1] == 11
