"""`bdmst.evolve`, against enumeration and as its users' functions may misbehave."""

import time
from collections import Counter
from math import inf, nan

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import all_trees_within, assert_no_other_errors, edge_set
from scipy.stats import chisquare

import bdmst
from bdmst.encoding import encoding_named, encoding_names

DIRECT = [name for name in encoding_names() if name.startswith(("node-depth", "netdir", "edge"))]
RING = [(node, (node + 1) % 8) for node in range(8)]


def random_objective(n, random, kind):
    """Return a cost that is a sum over edges, over pairs of edges, or a random number per tree."""
    numbers = np.arange(n * n).reshape(n, n)
    numbers, table = np.minimum(numbers, numbers.T), random.normal(size=(n * n, n * n))

    def cost(tree):
        edges = np.sort(numbers[tree[:, 0], tree[:, 1]])
        if kind == "linear":
            return table[0, edges].sum()
        total = table[edges[:, None], edges].sum()
        return total if kind == "quadratic" else total * 1e6 % 1

    return cost


def sparse_edges(n, random):
    pairs = np.argwhere(np.triu(random.random((n, n)) < 0.4, 1)).tolist()
    return [*pairs, *nx.random_labeled_tree(n, seed=int(random.integers(10**6))).edges]


@settings(max_examples=25)
@given(
    st.integers(3, 7),
    st.integers(0, 10**6),
    st.sampled_from(["linear", "quadratic", "chaotic"]),
    st.sampled_from(DIRECT),
    st.booleans(),
)
def test_it_finds_the_optimum_and_shows_only_trees_of_the_graph(n, seed, kind, encoding, is_sparse):
    n, random = min(n, 5) if kind == "chaotic" else n, np.random.default_rng(seed)
    cost, edges = random_objective(n, random, kind), sparse_edges(n, random) if is_sparse else None
    is_edge = nx.to_numpy_array(nx.Graph(edges) if edges else nx.complete_graph(n), range(n)) > 0
    trees, seen = all_trees_within(n, n), set()
    trees = trees[is_edge[trees[..., 0], trees[..., 1]].all(axis=1)]

    def watched(tree):
        seen.add(tree.tobytes())
        return cost(tree)

    found = bdmst.evolve(watched, n, encoding=encoding, edges=edges, evaluations=6000, seed=seed)
    assert found.cost == cost(found.edges) == min(map(cost, trees))
    for tree in (np.frombuffer(each, np.int64).reshape(n - 1, 2) for each in seen):
        assert is_edge[tuple(tree.T)].all() and nx.is_tree(nx.Graph(tree.tolist()))


@pytest.mark.parametrize("encoding", encoding_names())
def test_every_encoding_repeats_its_run_keeps_the_budget_and_the_start(encoding):
    cost, calls = random_objective(9, np.random.default_rng(1), "linear"), []
    start = [(node, node + 1) for node in range(8)]

    def spoiling(tree):
        calls.append(edge_set(tree.tolist()))
        value, tree[:] = cost(tree), 0
        return value

    first, second = (
        bdmst.evolve(each, 9, encoding=encoding, evaluations=777, start=start)
        for each in (spoiling, cost)
    )
    assert first.history == second.history and np.array_equal(first.edges, second.edges)
    assert len(calls) == first.evaluations == 777 and calls[0] == edge_set(start)
    assert first.history[0] == (1, cost(np.array(start))) and first.history[-1][1] == first.cost
    assert first.cost < first.history[0][1] and first.stop_reason == "completed"


@pytest.mark.parametrize("encoding", sorted(set(encoding_names()) - set(DIRECT)))
def test_the_other_encodings_refuse_a_list_of_edges_by_name(encoding):
    with pytest.raises(bdmst.InputError, match=f"^{encoding} .* cannot keep to a list of edges"):
        bdmst.evolve(len, 8, encoding=encoding, edges=RING)


def test_a_start_is_improved_and_not_only_kept():
    def distance(tree):
        return np.count_nonzero(np.abs(tree[:, 0] - tree[:, 1]) > 1)

    start = [(0, 2), (0, 1), *((node, node + 1) for node in range(2, 29))]
    assert bdmst.evolve(distance, 30, start=start, evaluations=8000, encoding="edge-sets").cost == 0
    assert bdmst.evolve(distance, 30, start=start, evaluations=1).cost == 1


def test_a_graph_may_be_the_edges_and_a_result_the_start():
    first = bdmst.evolve(np.sum, 8, edges=nx.Graph(RING), evaluations=100)
    assert bdmst.evolve(np.sum, 8, edges=RING, start=first, evaluations=1).cost == first.cost == 43


def test_it_finds_its_way_out_of_trees_that_are_not_allowed():
    def paths_only(tree):
        return 1 if np.bincount(tree.ravel()).max() == 2 else inf

    assert bdmst.evolve(paths_only, 12, evaluations=20_000).cost == 1
    nothing = bdmst.evolve(lambda _: inf, 5, evaluations=100)
    assert (nothing.edges, nothing.cost, nothing.history) == (None, inf, ())


@pytest.mark.parametrize(("n", "edges"), [(1, None), (2, None), (8, RING[1:] * 2)])
def test_a_graph_with_one_tree_is_evaluated_once(n, edges):
    found = bdmst.evolve(len, n, edges=edges)
    assert (found.cost, found.evaluations, found.stop_reason) == (n - 1, 1, "completed")


def failing_at(call, outcome):
    calls = iter(range(1, 10**6))

    def cost(_):
        if (number := next(calls)) != call:
            return -number
        if isinstance(outcome, BaseException):
            raise outcome
        return outcome

    return cost


@pytest.mark.parametrize("call", [1, 7, 500])
def test_faults_and_ctrl_c_in_the_function(call):
    for error in (ZeroDivisionError("mine"), StopIteration(), TypeError("mine")):
        with pytest.raises(type(error)) as caught:
            bdmst.evolve(failing_at(call, error), 6)
        assert caught.value is error
    for value in (nan, None, "3", 1j, [1], np.ones(2)):
        with pytest.raises(bdmst.InputError, match="must be a number, or infinity"):
            bdmst.evolve(failing_at(call, value), 6)
    found = bdmst.evolve(failing_at(call, KeyboardInterrupt()), 6)
    assert found.interrupted and found.evaluations == call - 1
    assert found.cost == (1 - call or inf)


def test_a_time_limit_ends_even_the_first_population():
    found = bdmst.evolve(lambda _: time.sleep(0.02) or 1, 6, time_limit=0.01)
    assert (found.evaluations, found.stop_reason, found.cost) == (1, "time_limit", 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"edges": RING[2:]}, "disconnected"),
        ({"edges": [(0, 8)]}, "edges: an edge names node 8"),
        ({"edges": RING, "start": [(0, node) for node in range(1, 8)]}, "graph has no edge"),
        ({"start": RING}, "has 7 edges, not 8"),
        ({"weights": np.ones((3, 3))}, "matrix of 8 x 8"),
        ({"parameters": {"populaton": 3}}, "did you mean 'population'"),
    ],
)
def test_a_mistake_is_named(arguments, message):
    with pytest.raises(bdmst.InputError, match=message):
        bdmst.evolve(len, 8, **arguments)


def test_an_odd_argument_is_an_input_error():
    arguments = {"n": 8, "encoding": "netdir", "edges": RING, "seed": 1}
    arguments |= {"start": RING[1:], "weights": None, "parameters": {}, "time_limit": 1}
    assert_no_other_errors(lambda **own: bdmst.evolve(len, **own, evaluations=30), arguments)


def test_the_uniform_start_is_uniform_in_a_sparse_graph():
    graph = nx.wheel_graph(5)
    instance = bdmst.Instance.from_edges(5, list(graph.edges), np.ones(8))
    netdir, random = encoding_named("netdir", instance), np.random.default_rng(1)
    counts = Counter(netdir.draw(random).tobytes() for _ in range(4500))
    assert len(counts) == round(nx.number_of_spanning_trees(graph))
    assert chisquare(list(counts.values())).pvalue > 0.001
