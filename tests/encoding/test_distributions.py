"""Samplers and mutations against enumeration, and the results that others have published."""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product

import networkx as nx
import numpy as np
import pytest
from oracles import small_instance
from scipy import stats

from bdmst.encoding import encoding_named
from bdmst.study.running.bias import RandomInstance


def encoding_of(name, n):
    return encoding_named(name, small_instance("matrix", n, 0))


def tree_of(edges):
    return frozenset(map(frozenset, np.asarray(edges).tolist()))


def strings(n, length):
    return product(range(n), repeat=length)


@cache
def all_decoded(name, n):
    return np.array(list(map(encoding_of(name, n).decode, strings(n, n - 2))), np.int64)


def masks_of(trees, n):
    """A bit for each edge."""
    return (1 << (n * trees.min(axis=2) + trees.max(axis=2))).sum(axis=1)


def is_spanning(edges, n):
    return len(edges) == n - 1 and nx.is_tree(graph := nx.Graph(list(edges))) and len(graph) == n


def assert_drawn_from(chances, draw):
    counts = Counter(draw() for _ in range(4000))
    assert set(counts) <= set(chances) and sum(chances.values()) == 1
    expected = [4000 * float(chance) for chance in chances.values()]
    assert stats.chisquare([counts[tree] for tree in chances], expected).pvalue > 1e-3


def evenly(outcomes):
    counts = Counter(outcomes)
    return Counter({key: Fraction(count, counts.total()) for key, count in counts.items()})


def uniform_trees(n):
    return evenly(tree_of(nx.from_prufer_sequence(code).edges) for code in strings(n, n - 2))


@cache
def random_kruskal(n, forest=frozenset()):
    if len(forest) == n - 1:
        return Counter({tree_of(list(map(list, forest))): Fraction(1)})
    grown = [forest | {edge} for edge in combinations(range(n), 2) if edge not in forest]
    return mixed(random_kruskal(n, each) for each in grown if nx.is_forest(nx.Graph(list(each))))


def mixed(distributions):
    distributions = list(distributions)
    total = sum(distributions, Counter())
    return Counter({tree: chance / len(distributions) for tree, chance in total.items()})


def repaired_predecessors(n):
    def repaired(predecessors):
        arcs = dict(enumerate(predecessors, 1))
        cut = {min(cycle): 0 for cycle in nx.simple_cycles(nx.DiGraph(arcs.items()))}
        return tree_of(list((arcs | cut).items()))

    return evenly(map(repaired, product(*(set(range(n)) - {node} for node in range(1, n)))))


def own_initializer(n, depths=(0,)):
    if len(depths) < n:
        return mixed(own_initializer(n, (*depths, d)) for d in range(1, depths[-1] + 2))
    above = [max(j for j in range(i) if depths[j] < depths[i]) for i in range(1, n)]
    orders = (np.array([0, *rest]) for rest in permutations(range(1, n)))
    return evenly(tree_of(np.column_stack([order[above], order[1:]])) for order in orders)


@pytest.mark.parametrize("n", [3, 4, 5, 6, 7])
@pytest.mark.parametrize("name", ["pruefer", "blob"])
def test_each_tree_has_exactly_one_string(name, n):
    """There are n ** (n - 2) trees, so as many different ones are all of them."""
    edges = all_decoded(name, n)
    joined = np.tile(np.eye(n), (len(edges), 1, 1))
    joined[np.arange(len(edges))[:, None], edges[..., 0], edges[..., 1]] = 1
    assert np.linalg.matrix_power(joined + joined.transpose(0, 2, 1), n).all()
    assert edges.shape[1] == n - 1 and len(set(masks_of(edges, n))) == n ** (n - 2)


def test_pruefer_is_the_standard_bijection():
    encoding = encoding_of("pruefer", 6)
    for code in strings(6, 4):
        assert tree_of(encoding.decode(code)) == tree_of(nx.from_prufer_sequence(code).edges)


def test_blob_follows_its_definition():
    n, encoding = 6, encoding_of("blob", 6)
    for code in strings(n, n - 2):
        successor = dict(enumerate(code, 1))
        graph = nx.DiGraph(successor.items())
        black = [v for v in successor if max(nx.descendants(graph, v), default=0) <= v]
        passed = dict(zip([*black, n - 1], [0, *map(successor.get, black)], strict=True))
        assert tree_of(encoding.decode(code)) == tree_of(list((successor | passed).items()))


@pytest.mark.parametrize("n", [4, 5])
@pytest.mark.parametrize(
    ("name", "exact"),
    [
        *((name, uniform_trees) for name in ("pruefer", "blob", "netdir", "node-depth-pruefer")),
        ("edge-sets", random_kruskal),
        ("netkeys", random_kruskal),
        ("determinant", repaired_predecessors),
        ("node-depth", own_initializer),
    ],
)
def test_a_sampler_has_its_exact_distribution(name, exact, n):
    encoding, random = encoding_of(name, n), np.random.default_rng(1)
    assert_drawn_from(exact(n), lambda: tree_of(encoding.decode(encoding.draw(random))))


@pytest.mark.parametrize(
    ("name", "chance"), [("edge-sets", 1 / 15), ("netkeys", 1 / 15), ("pruefer", 1 / 16)]
)
def test_random_kruskal_favours_stars(name, chance):
    """Of 4 nodes, a star has the distance 0 from stars, and a path has 1."""
    assert random_kruskal(4)[tree_of([(0, 1), (0, 2), (0, 3)])] == Fraction(1, 15)
    share_of_paths = RandomInstance(4, 1, 1).initializers(name, 400_000)[-1]["mean"]
    assert (1 - share_of_paths) / 4 == pytest.approx(chance, abs=0.0007)


@pytest.mark.parametrize("name", ["netdir", "edge-sets"])
def test_an_exchange_of_edges_has_its_exact_distribution(name):
    n, parents = 6, [2, 2, -1, 1, 3, 1]
    encoding, random = encoding_of(name, n), np.random.default_rng(1)
    tree = tree_of(encoding.decode(parents))
    others = tree_of(list(combinations(range(n), 2))) - tree
    firsts, seconds = (tree, others) if name == "netdir" else (others, tree)
    exact = mixed(
        evenly(child for b in seconds if is_spanning(list(map(tuple, child := tree ^ {a, b})), n))
        for a in firsts
    )
    assert_drawn_from(exact, lambda: tree_of(encoding.decode(encoding.mutate(parents, random))))


@pytest.mark.parametrize(
    ("name", "operators"),
    [("node-depth-pao", ["pao"]), ("node-depth-cao", ["cao"]), ("node-depth", ["pao", "cao"])],
)
def test_pao_and_cao_choose_p_r_and_a_uniformly(name, operators):
    genotype = np.array([range(6), [0, 1, 2, 3, 2, 1]])
    tree = nx.DiGraph([(0, 1), (1, 2), (2, 3), (1, 4), (0, 5)])

    def children(operator, p):
        subtree = {p} | nx.descendants(tree, p)
        kept = [edge for edge in tree.edges if edge[1] != p]
        pairs = product(set(tree) - subtree, subtree if operator == "cao" else [p])
        return evenly(tree_of([*kept, pair]) for pair in pairs)

    exact = mixed(children(operator, p) for operator in operators for p in range(1, 6))
    encoding, random = encoding_of(name, 6), np.random.default_rng(1)
    assert_drawn_from(exact, lambda: tree_of(encoding.decode(encoding.mutate(genotype, random))))


@pytest.mark.parametrize("name", ["pruefer", "blob", "determinant"])
def test_a_string_gets_another_node_at_one_position(name):
    encoding, random = encoding_of(name, 5), np.random.default_rng(1)
    code = tuple(encoding.draw(random).tolist())
    exact = evenly(
        (*code[:i], node, *code[i + 1 :])
        for i, node in product(range(len(code)), range(5))
        if node != code[i] and (name != "determinant" or node != i + 1)
    )
    assert_drawn_from(exact, lambda: tuple(encoding.mutate(code, random).tolist()))


def test_paulden_and_smiths_results_on_pruefer_positions():
    n = 7
    masks = masks_of(all_decoded("pruefer", n), n).reshape([n] * (n - 2))
    for m in range(1, n - 1):
        lost = np.array([masks & ~np.roll(masks, shift, m - 1) for shift in range(1, n)])
        changed = sum((lost >> bit) & 1 for bit in range(n * n))
        assert changed.max() <= m + 1
        if m == 1:
            assert np.mean(changed == 2) == pytest.approx(2 * (n - 3) / (n * (n - 1)), rel=1e-12)


def edges_changed(name, n):
    """Return the number of edges that each of 5000 mutations changes."""
    rows = [row for row in RandomInstance(n, 1, 1).locality(name, 5000) if row["unit"] == "edges"]
    return np.repeat([row["changed"] for row in rows], [row["mutations"] for row in rows])


def test_a_third_of_pruefer_mutations_change_one_edge():
    assert np.mean(edges_changed("pruefer", 500) == 1) == pytest.approx(1 / 3, abs=0.02)


def test_ever_more_blob_mutations_change_one_edge_and_the_mean_is_near_two():
    small, medium, large = (edges_changed("blob", n) for n in (10, 100, 1000))
    assert 0.8 * np.mean(small != 1) > np.mean(medium != 1) > np.mean(large != 1) / 0.8
    assert large.mean() == pytest.approx(2, abs=0.2)


def test_node_biases_favour_stars_and_link_biases_less_so():
    distances = [
        RandomInstance(30, 1, 1).initializers(name, 1000)[-1]["mean"]
        for name in ("lnb", "lnb-links", "pruefer")
    ]
    assert distances[0] + 0.5 < distances[1] < distances[2] - 0.5


def test_the_heuristic_mutation_drifts_towards_the_mst():
    walk = {"population": 30, "iterations": 600}
    plain, heuristic = (
        RandomInstance(30, 1, 1).walks(name, **walk)[-1]["mst_distance"]
        for name in ("edge-sets", "edge-sets-heuristic")
    )
    assert heuristic < 0.6 * plain
