"""Independent answers, from NetworkX and from enumeration, and small instances to ask about."""

import itertools
import math
from contextlib import suppress
from functools import cache

import networkx as nx
import numpy as np

import bdmst

KINDS = ("points", "duplicates", "matrix", "ties", "sparse", "rounded")


def small_instance(kind, n, seed):
    """Return a random instance of one of the KINDS. A "sparse" one is always connected."""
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


WIDE_KINDS = ("scattered", "forbidden", "clusters", "whole far node", "whole forbidden", "whole")


def wide_instance(kind, n, seed):
    """Return a random matrix of one of the WIDE_KINDS, over up to 15 orders of magnitude."""
    random = np.random.default_rng(seed)
    weights, huge = random.random((n, n)), 10.0 ** random.integers(6, 16)
    if kind == "scattered":
        weights = 10 ** (15 * weights - 5)
    elif kind == "whole":
        weights = np.floor(10 ** (13 * weights))
    elif kind.startswith("whole"):
        weights = np.floor(30 * weights)
    if kind.endswith("forbidden"):
        # Some trees must use such an edge, and whole sums stay below 2^50 here.
        weights[random.random((n, n)) < 0.4] = min(huge, 1e14) if "whole" in kind else huge
    elif kind == "clusters":
        weights[: n // 2, n // 2 :] += huge
    elif kind == "whole far node":
        weights[0] += huge / 10
    upper = np.triu(weights, 1)
    return bdmst.Instance.from_matrix(upper + upper.T)


@cache
def _all_trees(n):
    """Return the edges and the diameter of every tree on n nodes."""
    trees = [nx.from_prufer_sequence(code) for code in itertools.product(range(n), repeat=n - 2)]
    return np.array([list(tree.edges) for tree in trees]), np.array(list(map(nx.diameter, trees)))


@cache
def _all_forests(n, roots):
    """Return the edges and the depth of every forest that has one root in each component."""
    choices = [[node] if node in roots else range(n) for node in range(n)]
    parents = np.array(list(itertools.product(*choices)))
    above, depths = np.broadcast_to(np.arange(n), parents.shape), np.zeros(len(parents), int)
    for _ in range(n):
        depths += ~np.isin(above, roots).all(axis=1)
        above = np.take_along_axis(parents, above, axis=1)
    edges = np.stack(np.broadcast_arrays(parents, np.arange(n)), axis=2)
    return np.delete(edges, roots, axis=1)[depths < n], depths[depths < n]


@cache
def all_trees_within(n, k=None, roots=(), hops=None, max_degree=None):
    """Return the edges of all trees or forests within the limits."""
    trees, lengths = _all_forests(n, roots) if roots else _all_trees(n)
    fitting = trees[lengths <= (hops if roots else k)]
    if max_degree is not None:
        degrees = (fitting[..., None] == np.arange(n)).sum(axis=(1, 2))
        fitting = fitting[degrees.max(axis=1, initial=0) <= max_degree]
    return fitting


def brute_force(instance, k=None, roots=(), hops=None, max_degree=None):
    """Return the least weight of all trees or forests within the limits, or infinity."""
    fitting = all_trees_within(instance.n, k, tuple(roots), hops, max_degree)
    return instance.dense()[fitting[..., 0], fitting[..., 1]].sum(axis=1).min(initial=np.inf)


def assert_valid(result, k=None, roots=(), hops=None, max_degree=None):
    """Check with NetworkX that a result meets the limits, and that its figures are right."""
    tree = nx.Graph(result.edges)
    assert tree.number_of_edges() == len(result.edges), "an edge is repeated"
    tree.add_nodes_from(range(result.instance.n))
    parts = [tree.subgraph(part).copy() for part in nx.connected_components(tree)]
    assert nx.is_forest(tree) and (len(tree), len(parts)) == (result.instance.n, len(roots) or 1)
    assert result.diameter == max(nx.diameter(part, usebounds=True) for part in parts)
    if roots:
        depths = nx.multi_source_dijkstra_path_length(tree, set(roots))
        assert len(depths) == len(tree) and result.depth == max(depths.values()) <= hops
    else:
        assert result.diameter <= k
    assert result.degree == max(dict(tree.degree).values()) <= (max_degree or len(tree))
    weights = result.instance.dense()
    weight = math.fsum(weights[edge] for edge in result.edges)
    assert math.isfinite(weight), "the graph lacks an edge"
    assert math.isclose(result.weight, weight, rel_tol=1e-12)


ODD_VALUES = [
    *(None, True, -1, 2.5, math.nan, 10**400, 1j, "3", "", b"ab", object(), list, len),
    *([], [1, 2], [None], ["a", "b"], [[1], [2], [3]], [0, [1]], [10**400, 1], {"a": 1}, {0, 1}),
    *(np.array(1), np.arange(2), np.eye(3), np.array(["a"]), np.random.Generator),
]


def assert_no_other_errors(function, arguments):
    """Check that a valid call either works or raises InputError with any one argument made odd."""
    function(**arguments)
    for name, value in itertools.product(arguments, ODD_VALUES):
        with suppress(bdmst.InputError):
            function(**arguments | {name: value})


def edge_set(edges):
    return {frozenset(edge) for edge in edges}
