import pickle

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from bdmst import InputError, Instance
from bdmst.problem.limits import Limits
from bdmst.problem.tree import measure_tree


@pytest.mark.parametrize(
    ("metric", "name"),
    [("euclidean", "euclidean"), ("manhattan", "cityblock"), ("chebyshev", "chebyshev")],
)
@pytest.mark.parametrize("dimensions", [1, 2, 3])
def test_weights_match_scipy(metric, name, dimensions):
    points = np.random.default_rng(1).normal(size=(9, dimensions))
    assert np.allclose(Instance.from_points(points, metric).dense(), cdist(points, points, name))


def test_haversine_gives_a_quarter_meridian_in_km():
    poles = Instance.from_points([[0, 17], [90, 0]], "haversine")
    assert poles.dense()[0, 1] == pytest.approx(10007.557, abs=1e-3)


@pytest.mark.parametrize(
    ("metric", "weights"),
    [
        ("tsplib-euc", [5, 1, 4]),
        ("tsplib-ceil", [5, 2, 4]),
        ("tsplib-man", [7, 2, 5]),
        ("tsplib-max", [4, 1, 3]),
    ],
)
def test_tsplib_metrics_round_as_they_are_defined(metric, weights):
    instance = Instance.from_points([[0, 0], [3, 4], [1.2, 0.4], [2.5, 2.5]], metric)
    assert instance.dense()[0, 1:].tolist() == weights


def test_tsplib_geo_reads_minutes_and_adds_one():
    """10.30 is 10.5 degrees, which along the equator are 1168.9 km on TSPLIB's sphere."""
    assert Instance.from_points([[0, 0], [0, 10.30]], "tsplib-geo").dense()[0, 1] == 1169


def test_att_does_not_round_up_a_whole_distance():
    steps = np.arange(3000)
    instance = Instance.from_points(np.column_stack([3 * steps, steps]), "tsplib-att")
    assert np.array_equal(instance.table.rows(0, 1)[0], steps)


def test_an_infinite_weight_is_a_missing_edge():
    instance = Instance.from_matrix([[0, 0, np.inf], [0, 0, 2], [np.inf, 2, 0]])
    assert instance.graph.weights.tolist() == [0, 0, 2, 2]
    with pytest.raises(InputError, match="no edge between nodes 0 and 2"):
        measure_tree(instance, [(0, 1), (0, 2)])


def test_instances_survive_pickling_after_use():
    instance = Instance.from_points([[0, 0], [3, 4]])
    instance.dense()
    assert pickle.loads(pickle.dumps(instance)).dense()[0, 1] == 5


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Instance.from_points([[0, 0], [1, np.nan]]), "node 1 has the coordinate nan"),
        (lambda: Instance.from_points([[120, 0]], "haversine"), "latitude 120"),
        (lambda: Instance.from_points([[0], [1]], labels="aa"), "2 nodes are named 'a'"),
        (lambda: Instance.from_points([]), "one row per node"),
        (lambda: Instance.from_matrix([[0, -1], [-1, 0]]), "0 and 1 is negative"),
        (lambda: Instance.from_matrix([[0, 1], [2, 0]]), "must be symmetric"),
        (lambda: Instance.from_matrix([[0, np.inf], [2, 0]]), "must be symmetric"),
        (lambda: Instance.from_edges(3, [(0, 1)], [1]), "node 0 and node 2"),
        (lambda: Instance.from_edges(2, [(0, 1), (1, 0)], [1, 2]), "two weights"),
        (lambda: Instance.from_edges(2, [(0, 2)], [1]), "names node 2"),
        (lambda: Instance.from_edges(10**9, [(0, 1)], [1]), "more than the limit"),
    ],
)
def test_bad_instances_name_their_fault(build, cause):
    with pytest.raises(InputError, match=cause):
        build()


@pytest.mark.parametrize(
    ("edges", "cause"),
    [
        ([(0, 1), (1, 2)], "has 3 edges, not 2"),
        ([(0, 1), (1, 2), (2, 0)], "no path joins node 0 and node 3"),
        ([(0, 1), (1, 2), (2, 3)], "diameter is 3, more than k = 2"),
    ],
)
def test_bad_trees_name_their_fault(edges, cause):
    with pytest.raises(InputError, match=cause):
        Limits(k=2).verified(Instance.from_points(np.eye(4)), edges)
