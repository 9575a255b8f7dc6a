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
def test_a_short_run_finds_the_optimum_and_reports_its_true_weight(algorithm, k):
    optimum = bdmst.solve("estein30-6", k, algorithm="exact").weight
    result = bdmst.solve("estein30-6", k, algorithm=algorithm, parameters=QUICK[algorithm])
    assert result.weight == pytest.approx(optimum)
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


@pytest.mark.parametrize(
    ("algorithm", "parameters", "k", "weight", "evaluations"),
    [
        ("gruber-vns", {"patience": 20}, 8, 14.994282159843367, 204),
        ("gruber-vns", {"patience": 20}, 9, 14.736100968001002, 82),
        ("gruber-ea", {"patience": 100, "population": 20}, 8, 16.126866545014323, 1005),
        ("gruber-ea", {"patience": 100, "population": 20}, 9, 15.428141534715476, 1321),
        ("gruber-aco", {"patience": 60}, 8, 16.94291919248676, 62),
        ("gruber-aco", {"patience": 60}, 9, 15.689971335818624, 77),
    ],
)
def test_a_seed_gives_the_released_result(algorithm, parameters, k, weight, evaluations):
    """These baselines share level_encoding/ with `anneal`, so work on the solver can move them.

    If such a change is meant, raise their `version` and run the rivals' study again.
    """
    run = bdmst.solve("estein250-6", k, algorithm=algorithm, parameters=parameters, seed=1).best
    assert (run.weight, run.evaluations) == (pytest.approx(weight, rel=1e-12), evaluations)
