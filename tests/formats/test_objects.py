"""Python objects as sources: arrays, DataFrames, sparse matrices, graphs and lists."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import bdmst

POINTS = np.array([[0, 0], [3, 0], [3, 4], [0, 4.0]])
MATRIX = np.array([[0, 3, 5, 4], [3, 0, 4, 5], [5, 4, 0, 3], [4, 5, 3, 0.0]])
NAMES = ["a", "b", "c", "d"]
GRAPH = nx.relabel_nodes(nx.from_numpy_array(MATRIX), dict(enumerate(NAMES)))
FRAME = pd.DataFrame(POINTS, columns=["X", "Y"])


@pytest.mark.parametrize(
    ("source", "labels"),
    [
        (POINTS, range(4)),
        (POINTS.tolist(), range(4)),
        (np.asfortranarray(MATRIX), range(4)),
        (sparse.csr_array(np.triu(MATRIX)), range(4)),
        (sparse.coo_matrix(MATRIX), range(4)),
        (GRAPH, NAMES),
        (nx.MultiDiGraph(GRAPH), NAMES),
        (list(GRAPH.edges(data="weight")), NAMES),
        (list(GRAPH.edges(data=True)), NAMES),
        (FRAME.assign(name=NAMES).to_dict("records"), NAMES),
        (FRAME.assign(name=NAMES).to_dict("list"), NAMES),
        (FRAME.assign(name=NAMES).to_records(index=False), NAMES),
        (GRAPH.to_directed(), NAMES),
        (pd.DataFrame(POINTS), range(4)),
        (FRAME.assign(size=9, name=NAMES), NAMES),
        (FRAME.assign(id=[40, 30, 20, 10]), [40, 30, 20, 10]),
        (FRAME.set_axis(NAMES), NAMES),
        (pd.DataFrame(MATRIX, NAMES, NAMES), NAMES),
        (nx.to_pandas_edgelist(GRAPH), NAMES),
        (nx.to_pandas_edgelist(nx.from_numpy_array(MATRIX)), range(4)),
    ],
)
def test_objects_give_the_same_weights_and_keep_their_names(source, labels):
    instance = bdmst.load(source)
    assert np.array_equal(instance.dense(), MATRIX)
    assert list(instance.labels) == list(labels)


def test_a_stored_zero_is_an_edge():
    matrix = sparse.csr_array(([0.0, 2.0], ([0, 1], [1, 2])), shape=(3, 3))
    assert bdmst.solve(matrix, 2).weight == 2


def test_results_go_back_to_networkx_with_the_users_nodes():
    tree = bdmst.solve(GRAPH, 3).to_networkx()
    assert (list(tree), tree.size("weight"), nx.is_tree(tree)) == (NAMES, 10, True)


def test_changing_an_array_later_does_not_change_the_instance():
    points = POINTS.copy()
    instance = bdmst.load(points)
    points[:] = 0
    assert np.array_equal(instance.dense(), MATRIX)


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        (nx.Graph([(0, 1, {"weight": 1}), (1, 2, {})]), {}, "no attribute 'weight'"),
        (GRAPH, {"columns": "weight=lenght"}, "unknown edge attribute 'lenght'"),
        (nx.DiGraph([(0, 1, {"weight": 1}), (1, 0, {"weight": 2})]), {}, "--asymmetric"),
        (np.ma.masked_equal(POINTS, 3), {}, "row 1: a coordinate is masked"),
        (FRAME.replace(3, np.nan), {}, "row 1: a number is missing"),
        (sparse.csr_array((2, 3)), {}, "must be square"),
        (GRAPH, {"metric": "manhattan"}, "needs points"),
        (POINTS, {"metric": "taxi"}, "unknown metric 'taxi'"),
        ([[1, 2], [3]], {}, "table of numbers"),
    ],
)
def test_refusals(source, options, cause):
    with pytest.raises(bdmst.InputError, match=cause):
        bdmst.load(source, **options)
