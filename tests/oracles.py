"""Independent answers, from NetworkX and from enumeration, and small instances to ask about."""

import itertools
import math
from functools import cache

import networkx as nx
import numpy as np
import pytest

import bdmst

KINDS = ("points", "duplicates", "matrix", "ties", "sparse", "rounded")


def small_instance(kind, n, seed):
    random = np.random.default_rng(seed)
    if kind == "points":
        return bdmst.Instance.from_points(random.random((n, 2)))
    if kind == "duplicates":
        return bdmst.Instance.from_points(random.integers(3, size=(n, 2)))
    if kind == "rounded":
        return bdmst.Instance.from_points(20 * random.random((n, 2)), "tsplib-euc")
    weights = random.random((n, n)) if kind == "matrix" else random.integers(4, size=(n, n)) * 1.0
    if kind == "sparse":
        kept = random.random((n, n)) < 0.45
        kept[np.arange(n - 1), np.arange(1, n)] = True
        weights[~kept] = np.inf
    upper = np.triu(weights, 1)
    return bdmst.Instance.from_matrix(upper + upper.T)


@cache
def _all_trees(n):
    trees = [nx.from_prufer_sequence(code) for code in itertools.product(range(n), repeat=n - 2)]
    return np.array([list(tree.edges) for tree in trees]), np.array(list(map(nx.diameter, trees)))


def brute_force(instance, k):
    """The least weight over all n ** (n - 2) trees; infinite if none fits."""
    trees, diameters = _all_trees(instance.n)
    fitting = trees[diameters <= k]
    return instance.dense()[fitting[..., 0], fitting[..., 1]].sum(axis=1).min(initial=np.inf)


def assert_valid(result, k):
    tree, weights = nx.Graph(result.edges), result.instance.dense()
    tree.add_nodes_from(range(result.instance.n))
    assert nx.is_tree(tree) and len(tree) == result.instance.n
    assert result.diameter == nx.diameter(tree) <= k
    assert result.weight == pytest.approx(math.fsum(weights[edge] for edge in result.edges))


def edge_set(edges):
    return {frozenset(edge) for edge in edges}
