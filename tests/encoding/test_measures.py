import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from oracles import edge_set

from bdmst.encoding import decode, random_pruefer
from bdmst.encoding._measures import MEASURES, Sampler


@given(st.integers(3, 30), st.integers(0, 10**6))
def test_measures_match_networkx(n, seed):
    genotype, reference = random_pruefer(n, seed), decode(random_pruefer(n, seed + 1))
    parents = np.full(n, -1, dtype=np.int32)
    for parent, child in reference:
        parents[child] = parent
    tree = nx.Graph(decode(genotype))
    paths = [path for _, own in nx.all_pairs_shortest_path(tree) for path in own.values()]
    values = Sampler(parents, 0).measure(np.int32(genotype.nodes), np.int32(genotype.depths))
    assert dict(zip(MEASURES, values, strict=True)) == {
        "depth": nx.eccentricity(tree, 0) + 1,
        "diameter": max(len(path) - 1 for path in paths if 0 in path),
        "true_diameter": nx.diameter(tree),
        "mst_distance": len(edge_set(tree.edges) - edge_set(reference)),
        "star_distance": n - 1 - max(degree for _, degree in tree.degree),
    }
