import networkx as nx
import pytest

import bdmst

QUICK = {
    "gruber-vns": {"patience": 1000},
    "gruber-ea": {"patience": 10_000},
    "gruber-aco": {"patience": 5000, "evaporation": 0.01},
}


@pytest.mark.parametrize("algorithm", QUICK)
@pytest.mark.parametrize("k", [6, 7])
def test_a_short_run_is_near_the_optimum_and_reports_its_true_weight(algorithm, k):
    optimum = bdmst.solve("estein30-6", k, algorithm="exact").weight
    result = bdmst.solve("estein30-6", k, algorithm=algorithm, parameters=QUICK[algorithm])
    assert result.weight < 1.03 * optimum
    assert result.runs[0].trace[-1][2] == pytest.approx(result.weight)


def test_the_vns_leaves_no_arc_to_exchange():
    result = bdmst.solve("estein50-6", 6, algorithm="gruber-vns", parameters={"patience": 5})
    tree, weights = nx.Graph(result.edges), result.instance.dense()
    [centre] = nx.center(tree)
    down, depths = nx.bfs_tree(tree, centre), nx.shortest_path_length(tree, centre)
    for parent, node in down.edges:
        below = nx.shortest_path_length(down, node)
        room = 3 - max(below.values())
        allowed = [other for other in tree if other not in below and depths[other] < room]
        assert weights[node, parent] == weights[node, allowed].min()
