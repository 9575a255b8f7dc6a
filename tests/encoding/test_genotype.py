from collections import Counter

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import edge_set
from scipy import stats

from bdmst import InputError
from bdmst.encoding import Genotype, cao, decode, encode, pao, random_node_depth, random_pruefer

FIGURE_1 = Genotype(
    nodes=[1, 2, 8, 3, 9, 10, 4, 11, 12, 13, 5, 14, 6, 7, 15],
    depths=[0, 1, 2, 1, 2, 3, 2, 3, 4, 5, 3, 4, 4, 5, 4],
)
UNMOVED = [(1, 2), (2, 8), (1, 3), (3, 9), (9, 10), (3, 4), (4, 11), (11, 12), (12, 13)]
SUBTREE = [(5, 14), (5, 6), (6, 7), (5, 15)]

genotypes = st.builds(
    lambda draw, n, seed: draw(n, seed),
    st.sampled_from([random_node_depth, random_pruefer]),
    st.integers(2, 40),
    st.integers(0, 2**64 - 1),
)


def test_figure_1_decodes_to_figure_2():
    assert set(decode(FIGURE_1)) == {*UNMOVED, *SUBTREE, (4, 5)}


def test_pao_gives_figures_3_and_4():
    child = pao(FIGURE_1, p=5, a=10)
    assert child.nodes == (1, 2, 8, 3, 9, 10, 5, 14, 6, 7, 15, 4, 11, 12, 13)
    assert child.depths == (0, 1, 2, 1, 2, 3, 4, 5, 5, 6, 5, 2, 3, 4, 5)
    assert set(decode(child)) == {*UNMOVED, *SUBTREE, (10, 5)}


def test_cao_gives_figures_5_to_7():
    child = cao(FIGURE_1, p=5, r=7, a=8)
    assert (child.nodes[3:8], child.depths[3:8]) == ((7, 6, 5, 14, 15), (3, 4, 5, 6, 6))
    assert child.nodes == (1, 2, 8, 7, 6, 5, 14, 15, 3, 9, 10, 4, 11, 12, 13)
    assert child.depths == (0, 1, 2, 3, 4, 5, 6, 6, 1, 2, 3, 2, 3, 4, 5)
    assert edge_set(decode(child)) == edge_set([*UNMOVED, *SUBTREE, (8, 7)])


@given(genotypes, st.data())
def test_encoding_lists_a_tree_depth_first_from_any_root(genotype, data):
    tree, root = nx.Graph(decode(genotype)), data.draw(st.sampled_from(genotype.nodes))
    encoded = encode(list(tree.edges), root)
    assert nx.is_tree(tree)
    assert encoded.nodes == tuple(nx.dfs_preorder_nodes(tree, root, sort_neighbors=sorted))
    assert dict(zip(encoded.nodes, encoded.depths, strict=True)) == nx.shortest_path_length(
        tree, root
    )


@given(genotypes, st.booleans(), st.data())
def test_operators_replace_the_edge_above_p_by_one_from_a_to_r(genotype, uses_cao, data):
    tree = nx.DiGraph(decode(genotype))
    p = data.draw(st.sampled_from(genotype.nodes[1:]))
    inside = {p} | nx.descendants(tree, p)
    r = data.draw(st.sampled_from(sorted(inside))) if uses_cao else p
    a = data.draw(st.sampled_from(sorted(set(tree) - inside)))
    child = cao(genotype, p, r, a) if uses_cao else pao(genotype, p, a)
    assert edge_set(decode(child)) == edge_set(tree.edges) - edge_set(tree.in_edges(p)) | edge_set(
        [(a, r)]
    )


def test_pruefer_draws_all_trees_equally_often():
    counts = Counter(random_pruefer(5, seed) for seed in range(5000))
    assert len(counts) == 5**3
    assert stats.chisquare(list(counts.values())).pvalue > 0.001


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Genotype([0, 1], [0, 2]), "depths must"),
        (lambda: Genotype([0, 0], [0, 1]), "distinct nodes"),
        (lambda: pao(FIGURE_1, 5, 7), "^a = 7 must lie outside the subtree of p = 5$"),
        (lambda: pao(FIGURE_1, 1, 2), "^a = 2 must lie outside the subtree of p = 1$"),
        (lambda: cao(FIGURE_1, 5, 2, 8), "^r = 2 must lie inside the subtree of p = 5$"),
        (lambda: pao(FIGURE_1, 99, 1), "no node 99"),
        (lambda: encode([(0, 1), (2, 3)], 0), "not a tree"),
    ],
)
def test_bad_arguments(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
