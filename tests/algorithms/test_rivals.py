import networkx as nx
import numpy as np
import pytest

import bdmst
from bdmst.problem.mst import minimum_spanning_tree
from bdmst.study.published import read_published


@pytest.mark.parametrize("algorithm", ["ottc", "cbtc"])
def test_deterministic_constructions_give_the_published_figures(algorithm):
    published = read_published("heuristics").query("algorithm == @algorithm")
    assert len(published) == 5
    for row in published.itertuples():
        [run] = bdmst.solve(row.instance, row.k, algorithm=algorithm).runs
        assert run.weight == pytest.approx(row.best, abs=0.0051)
        assert run.details["mean_weight_of_starts"] == pytest.approx(row.mean, abs=0.0051)


@pytest.mark.parametrize(("algorithm", "n"), [("rgh-i", 80), ("cbtc-i", 80), ("rgh-i", 2500)])
def test_no_node_has_a_cheaper_parent_above_it_after_improvement(algorithm, n):
    instance = bdmst.load(np.random.default_rng(1).random((n, 2)))
    result = bdmst.solve(instance, 8, algorithm=algorithm, parameters={"starts": 1})
    tree, weights = nx.Graph(result.edges), instance.dense()
    [centre] = nx.center(tree, usebounds=True)
    depths = np.array([*map(nx.shortest_path_length(tree, centre).get, range(n))])
    for node, parent in nx.bfs_predecessors(tree, centre):
        assert weights[node, parent] == weights[node, depths < depths[node]].min()


@pytest.mark.parametrize("algorithm", ["ir", "ottc"])
def test_a_loose_bound_gives_the_mst(algorithm):
    instance = bdmst.load("estein60-1")
    result = bdmst.solve(instance, 59, algorithm=algorithm)
    assert result.weight == minimum_spanning_tree(instance).weight


@pytest.mark.parametrize("algorithm", ["jr-esea", "jr-pea", "pea-i", "j-pea", "j-rkea"])
def test_evolution_beats_the_construction_it_starts_from(algorithm):
    evolved = bdmst.solve("estein50-6", 7, algorithm=algorithm, parameters={"patience": 10_000})
    built = bdmst.solve("estein50-6", 7, algorithm="rgh-i", parameters={"starts": 400})
    assert evolved.weight < 0.97 * built.weight
