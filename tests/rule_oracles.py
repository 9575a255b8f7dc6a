"""A planner's rules, drawn at random and judged by enumerating every forest."""

import itertools
from functools import cache

import networkx as nx
import numpy as np
from oracles import KINDS, small_instance

N = 6


def random_request(seed):
    """Return an instance of N nodes, and arguments of `solve` with any combination of rules."""
    random = np.random.default_rng(seed)
    instance = small_instance(KINDS[seed % len(KINDS)], N, seed)

    def sometimes(value, chance=0.4):
        return value if random.random() < chance else None

    def number(least, most):
        return int(random.integers(least, most + 1))

    given = {"max_degree": sometimes(number(2, 3), 0.3)}
    if is_rooted := random.random() < 0.75:
        roots = random.permutation(N)[: number(0, 2)].tolist()
        gateways = sometimes(max(1, len(roots) + number(0, 2)), 0.6 if roots else 1)
        given |= {"roots": roots or None, "gateways": gateways, "hops": number(1, 4)}
        given["root_degree"] = sometimes(number(1, 4), 0.3)
    else:
        given["k"] = number(2, 5)
    weights = instance.dense()
    lengths = np.sort(weights[np.isfinite(weights) & (weights > 0)])
    if len(lengths):
        given["max_length"] = sometimes(lengths[number(len(lengths) // 3, len(lengths) - 1)])
    sites = {
        node: {
            "max_degree": sometimes(number(1, 4), 0.3),
            "max_hops": sometimes(number(0, 2), 0.2 * is_rooted),
            "gateway": None if node in (given.get("roots") or ()) else sometimes(False),
        }
        for node in range(N)
    }
    pairs = random.permutation(list(itertools.combinations(range(N), 2))).tolist()
    given |= {
        "sites": sometimes(sites, 0.5),
        "built": sometimes(pairs[: number(1, 3)]),
        "forbid": sometimes(pairs[-number(1, 4) :]),
    }
    return instance, {name: value for name, value in given.items() if value is not None}


@cache
def _forests(n):
    """Return the parents, depths and degrees in every rooted forest. A root is its own parent."""
    parents = np.array(list(itertools.product(range(n), repeat=n)))
    is_root = parents == np.arange(n)
    above, depths = np.broadcast_to(np.arange(n), parents.shape), np.zeros(parents.shape, int)
    for _ in range(n):
        depths += ~np.take_along_axis(is_root, above, axis=1)
        above = np.take_along_axis(parents, above, axis=1)
    degrees = (parents[..., None] == np.arange(n)).sum(axis=1) + 1 - 2 * is_root
    is_forest = depths.max(axis=1) < n
    return parents[is_forest], depths[is_forest], degrees[is_forest]


@cache
def _diameters(n):
    """Return for each forest of one root its diameter, and for the others infinity."""
    parents, depths, _ = _forests(n)
    diameters = np.full(len(parents), np.inf)
    for at in np.flatnonzero((depths == 0).sum(axis=1) == 1):
        diameters[at] = nx.diameter(nx.Graph(enumerate(parents[at].tolist())))
    return diameters


def link_costs(instance, given):
    costs = instance.dense().copy()
    costs[costs > given.get("max_length", np.inf)] = np.inf
    for name, cost in (("built", 0), ("forbid", np.inf)):
        for a, b in given.get(name, ()):
            costs[a, b] = costs[b, a] = cost
    return costs


def valid_forests(instance, given, kept=range(N)):
    """Return the weight of every forest on the `kept` nodes within the rules, by its edges."""
    kept, n = np.array(kept), len(kept)
    parents, depths, degrees = _forests(n)
    is_root, roots = depths == 0, np.isin(kept, given.get("roots", ()))
    cap = given.get("max_degree", N)
    if "k" in given:
        is_valid, caps = _diameters(n) <= given["k"], np.full(depths.shape, cap)
    else:
        is_valid = is_root.sum(axis=1) == given.get("gateways", roots.sum())
        is_valid &= is_root[:, roots].all(axis=1) & (depths.max(axis=1) <= given["hops"])
        caps = np.where(is_root, given.get("root_degree", cap), cap)
    for at, node in enumerate(kept):
        own = given.get("sites", {}).get(node, {})
        caps[:, at] = own.get("max_degree") or caps[:, at]
        if own.get("max_hops") is not None:
            is_valid &= depths[:, at] <= own["max_hops"]
        if own.get("gateway") is False and "k" not in given:
            is_valid &= ~is_root[:, at]
    parents = kept[parents[is_valid & (degrees <= caps).all(axis=1)]]
    weights = link_costs(instance, given)[parents, kept].sum(axis=1)
    return {
        edges_as_key(zip(own.tolist(), kept.tolist(), strict=True)): weight
        for own, weight in zip(parents, weights, strict=True)
        if weight < np.inf
    }


def edges_as_key(edges):
    return tuple(sorted((min(edge), max(edge)) for edge in edges if edge[0] != edge[1]))
