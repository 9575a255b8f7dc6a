import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from oracles import edge_set

import bdmst
from bdmst.encoding import Encoding, decode, random_pruefer
from bdmst.encoding._measures import MEASURES, Sampler


class Scripted(Encoding):
    """Draws the first tree, and mutates it into the second."""

    def __init__(self, *trees):
        super().__init__(bdmst.Instance.from_points(np.zeros((len(trees[0]) + 1, 2))))
        self.trees = trees

    def draw(self, random):
        return 0

    def decode(self, genotype):
        return self.trees[genotype]

    def mutate(self, genotype, random):
        return 1


def two_trees(n, seed):
    edges, reference = (decode(random_pruefer(n, seed + offset)) for offset in (0, 1))
    parents = np.full(n, -1, dtype=np.int32)
    for parent, child in reference:
        parents[child] = parent
    return edges, reference, Sampler(parents, 0)


@given(st.integers(3, 30), st.integers(0, 10**6))
def test_changes_match_networkx(n, seed):
    before, after, sampler = two_trees(n, seed)
    old, new = (nx.shortest_path_length(nx.Graph(edges), 0) for edges in (before, after))
    assert sampler.changes(Scripted(before, after), 1).tolist() == [
        [len(edge_set(after) - edge_set(before)), sum(old[node] != new[node] for node in old)]
    ]


def test_a_walk_measures_the_population_before_and_after_it_mutates():
    before, after, sampler = two_trees(12, 1)
    expected = [sampler.initial_trees(Scripted(edges), 1)[0].tolist() for edges in (before, after)]
    walk = sampler.walk(Scripted(before, after), 3, np.array([0, 1], dtype=np.int32))
    assert walk.tolist() == expected and expected[0] != expected[1]


@given(st.integers(3, 30), st.integers(0, 10**6))
def test_measures_match_networkx(n, seed):
    edges, reference, sampler = two_trees(n, seed)
    tree = nx.Graph(edges)
    paths = [path for _, own in nx.all_pairs_shortest_path(tree) for path in own.values()]
    [values] = sampler.initial_trees(Scripted(edges), 1)
    assert dict(zip(MEASURES, values, strict=True)) == {
        "depth": nx.eccentricity(tree, 0) + 1,
        "diameter": max(len(path) - 1 for path in paths if 0 in path),
        "true_diameter": nx.diameter(tree),
        "mst_distance": len(edge_set(tree.edges) - edge_set(reference)),
        "star_distance": n - 1 - max(degree for _, degree in tree.degree),
    }
