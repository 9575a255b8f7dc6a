"""`bdmst.check`, and the forms in which it and `start` take a tree."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from oracles import edge_set

import bdmst

POINTS = [[0, 0], [1, 0], [3, 0], [6, 0], [10, 0]]
FORMS = {
    "result": lambda result: result,
    "named edges": lambda result: result.named_edges,
    "DataFrame": lambda result: result.to_pandas(),
    "graph": lambda result: result.to_networkx(),
    "Tree": lambda result: result.best.tree,
}


def instance_with(labels):
    return bdmst.Instance.from_points(POINTS, labels=labels)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
@pytest.mark.parametrize("labels", [None, [2, 0, 4, 1, 3], "abcde", [(i, i) for i in range(5)]])
def test_every_form_gives_the_same_tree(labels, form):
    result = bdmst.solve(instance_with(labels), k=2)
    verdict = bdmst.check(result.instance, form(result), k=2)
    assert verdict and (verdict.weight, verdict.diameter, verdict.fault) == (15, 2, None)
    assert edge_set(verdict.tree.edges) == edge_set(result.edges)


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_a_search_with_no_time_keeps_the_weight_of_its_start(form):
    instance = bdmst.Instance.from_points(bdmst.load("estein50-1").points, labels=range(49, -1, -1))
    start = bdmst.solve(instance, k=6, parameters={"effort": 0.1})
    unaided = bdmst.solve(instance, k=6, time_limit=1e-9)
    assert bdmst.solve(instance, k=6, start=form(start), time_limit=1e-9).weight <= start.weight
    assert start.weight < unaided.weight


def test_a_result_is_matched_to_a_reordered_instance_by_its_labels():
    result = bdmst.solve(instance_with("abcde"), k=4)
    order = [3, 0, 4, 1, 2]
    reordered = bdmst.Instance.from_points(np.array(POINTS)[order], labels="daebc")
    assert bdmst.check(reordered, result, k=4).weight == 10


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("container", [list, set, iter, np.array, pd.DataFrame])
@pytest.mark.parametrize(
    ("labels", "nodes"),
    [
        ("abcde", "abcde"),
        ("abcde", range(5)),
        (range(1, 6), range(1, 6)),
        (range(1, 6), range(5)),
        ("12345", range(1, 6)),
    ],
)
def test_plain_pairs_are_positions_if_they_can_be_and_otherwise_labels(labels, nodes, container):
    path = container(list(pairwise(nodes)))
    assert bdmst.check(instance_with(labels), path, k=4).weight == 10


def test_numbers_that_could_be_positions_or_labels_get_a_warning_with_a_cure():
    instance, pairs = instance_with([2, 0, 4, 1, 3]), [(2, 0), (0, 4), (4, 1), (1, 3)]
    with pytest.warns(UserWarning, match=r"networkx\.Graph\(pairs\)") as caught:
        assert bdmst.check(instance, pairs, k=4).weight == 3 + 10 + 9 + 5
    assert caught[0].filename == __file__
    assert bdmst.check(instance, nx.Graph(pairs), k=4).weight == 10


@pytest.mark.filterwarnings("error")
def test_in_a_sparse_graph_the_edges_tell_labels_from_positions():
    graph = nx.Graph()
    graph.add_weighted_edges_from([(4, 0, 1), (0, 2, 2), (2, 1, 3), (1, 3, 4)])
    result = bdmst.solve(graph, k=4)
    for pairs in (result.edges, list(result.named_edges)):
        assert bdmst.check(graph, pairs, k=4).weight == 10
        assert bdmst.solve(graph, k=4, start=pairs).weight == 10


def test_the_columns_source_and_target_hold_labels():
    result = bdmst.solve(instance_with([2, 0, 4, 1, 3]), k=4)
    assert bdmst.check(result.instance, result.to_pandas()[["source", "target"]], k=4).weight == 10


@pytest.mark.parametrize(
    ("pairs", "limits", "fault", "weight"),
    [
        ("ab bc cd de", {"k": 3}, "the diameter is 4", 10),
        ("ab bc cd de", {"roots": "a", "hops": 3}, "'e' is 4 hops from its root", 10),
        ("ab ac ad ae", {"k": 2, "max_degree": 3}, "'a' has 4 edges", 20),
        ("ab bc ca de", {"k": 4}, "no path joins", None),
        ("ab bc cd", {"k": 4}, "has 4 edges, not 3", None),
    ],
)
def test_an_invalid_tree_is_false_and_names_its_fault(pairs, limits, fault, weight):
    verdict = bdmst.check(instance_with("abcde"), list(map(tuple, pairs.split())), **limits)
    assert (bool(verdict), verdict.valid, verdict.weight) == (False, False, weight)
    assert fault in verdict.fault and str(verdict) == f"invalid: {verdict.fault}"


def test_the_weights_come_from_the_instance():
    result = bdmst.solve(instance_with("abcde"), k=4)
    assert bdmst.check(result.instance, result.to_pandas().assign(weight=0), k=4).weight == 10


def test_an_unknown_node_is_a_mistake_and_not_a_verdict():
    with pytest.raises(bdmst.InputError, match="a node 'z', but the instance has none"):
        bdmst.check(instance_with("abcde"), [("a", "z")], k=4)
