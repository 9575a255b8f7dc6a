"""Rules as a planner meets them: refusals, sweeps, outputs, the study and large point sets."""

import json
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from oracles import assert_no_other_errors, small_instance
from plans import searches

import bdmst
from bdmst import certificate_checker
from bdmst._monitor import Monitor
from bdmst.algorithms.anneal import first_tree, tuning
from bdmst.algorithms.anneal.divisive_tree import divisive_parents
from bdmst.algorithms.level_encoding.levels import edges_with_centre
from bdmst.problem.request import Request
from bdmst.problem.rules import Rules, Site, Sites
from bdmst.study.storing.runs import stored_run, stored_tree

VALLEY = Path(__file__).parents[2] / "examples/valley"
SITES = VALLEY / "sites.csv"
TABLES = {"sites": SITES, "built": VALLEY / "built.csv", "forbid": VALLEY / "forbidden.csv"}
RULES = {"max_length": 4, "gateways": 3, "drop_unreachable": True, **TABLES}
FLAGS = ["--hops", 3, "--drop-unreachable"] + [f"--{name}={path}" for name, path in TABLES.items()]
LINE = bdmst.Instance.from_points([[0], [1], [2], [3], [9]], labels=list("abcde"))
QUICK = {"parameters": {"effort": 0.1}}


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"k": 4, "max_length": 2}, "to node 'e'. A tree exists without the .* --max-length 6$"),
        ({"roots": "a", "hops": 2, "max_length": 6, "forbid": ["ad", "bd", "cd"]}, "--forbid"),
        ({"gateways": 1, "hops": 4, "max_length": 1}, "gateways must be at least 2"),
        ({"gateways": 2, "hops": 1, "max_length": 1}, "cannot share .* with --hops 2"),
        ({"roots": "a", "hops": 1, "root_degree": 3}, "room for 4 nodes .* --root-degree 4"),
        ({"roots": "a", "hops": 4, "sites": {"e": {"max_hops": 0}}}, "'e' within the site's own"),
        (
            {"roots": "a", "hops": 4, "max_length": 6, "sites": {"d": {"max_degree": 1}}},
            "to node 'e' leads through a node that cannot relay",
        ),
    ],
)
def test_a_refusal_names_what_is_in_the_way(rules, message):
    if "forbid" in rules:
        rules = rules | {"forbid": list(map(tuple, rules["forbid"]))}
    with pytest.raises(bdmst.NoTreeExists, match=message):
        bdmst.solve(LINE, **rules)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"k": 3, "gateways": 2}, "gateways need hops"),
        ({"k": 3, "root_degree": 2}, "a root degree needs roots or gateways"),
        ({"k": 3, "sites": {"a": {"max_hops": 1}}}, "max_hops needs roots or gateways"),
        ({"roots": ["a", "b"], "hops": 2, "gateways": 1}, "must be from 2 to 5"),
        ({"k": 3, "built": [("a", "b")], "forbid": [("b", "a")]}, "both built and forbidden"),
        ({"k": 3, "max_length": 7, "algorithm": "eanr"}, "eanr takes only k, not max_length"),
        ({"k": 4, "max_length": 6, "start": list(zip("aaaa", "bcde", strict=True))}, "is 9 long"),
    ],
)
def test_rules_that_do_not_fit_are_a_mistake(rules, message):
    with pytest.raises(bdmst.InputError, match=message):
        bdmst.solve(LINE, **rules)


def test_an_odd_value_for_a_rule_is_an_input_error():
    rules = {"max_length": 7, "root_degree": 3, "gateways": 1, "drop_unreachable": False}
    tables = {"sites": {}, "built": [], "forbid": []}
    chain = list(zip("abcd", "bcde", strict=True))
    assert_no_other_errors(lambda **own: bdmst.check(LINE, chain, hops=2, **own), rules | tables)


def test_rounding_does_not_break_a_range():
    grid = bdmst.Instance.from_points([[0.1], [0.2], [0.3], [0.4]])
    assert grid.dense()[2, 3] > 0.1
    assert bdmst.check(grid, bdmst.solve(grid, k=3, max_length=0.1), k=3, max_length=0.1)


def test_a_run_that_finds_no_tree_reports_no_weight():
    points = small_instance("points", 300, 2)
    result = bdmst.solve(points, k=16, max_length=0.14, max_degree=3, parameters={"effort": 0.01})
    assert not result.feasible and not result.runs[0].trace


def test_a_sweep_names_the_values_that_it_leaves_out():
    sites = {name: {"gateway": False} for name in "cd"}
    curve = bdmst.sweep(LINE, roots=["a", "b"], hops=2, gateways=range(1, 5), sites=sites, **QUICK)
    assert [note[:24] for note in curve.notes] == [
        "gateways = 1 and below a",
        "gateways = 4 is left out",
    ]


def test_built_links_may_join_the_parts_of_a_graph(write):
    path = write("source,target,weight\na,b,1\nc,d,2\n")
    assert bdmst.solve(path, k=3, built=[("b", "c")]).weight == 3
    assert bdmst.solve(path, hops=1, gateways=2).weight == 3
    assert bdmst.solve(path, k=3, drop_unreachable=True).dropped == ["c", "d"]


@pytest.fixture(scope="module")
def planned():
    return bdmst.solve(SITES, hops=3, **RULES, **QUICK)


@pytest.mark.parametrize("suffix", [".csv", ".json", ".graphml", ".geojson", ".gpkg"])
def test_each_output_is_a_valid_tree_and_can_be_the_built_links(planned, tmp_path, suffix):
    planned.write(path := tmp_path / f"plan{suffix}")
    assert bdmst.check(SITES, path, hops=3, **RULES).weight == planned.weight
    assert bdmst.solve(SITES, hops=3, **RULES | {"built": path}, start=path, **QUICK).weight == 0


def test_outputs_tell_gateways_built_links_and_dropped_sites_apart(planned, tmp_path):
    planned.write(tmp_path / "plan.json")
    planned.write(tmp_path / "plan.geojson")
    fields, features = (
        json.loads((tmp_path / f"plan.{s}").read_text()) for s in ("json", "geojson")
    )
    assert [fields["nodes"][root] for root in fields["roots"]] == planned.roots
    assert [fields["nodes"][node] for node in fields["dropped"]] == planned.dropped == ["Yew"]
    assert [weight == 0 for weight in fields["edge_weights"]] == fields["built"]
    properties = [each["properties"] for each in features["features"]]
    assert [each["name"] for each in properties if each.get("role") == "gateway"] == planned.roots
    assert [each["name"] for each in properties if each.get("role") == "dropped"] == ["Yew"]
    table, graph = planned.to_pandas(), planned.to_networkx()
    assert 0 < sum(bool(each.get("built")) for each in properties) == table["built"].sum()
    assert table["weight"].sum() == pytest.approx(planned.weight) == graph.size("weight")
    assert graph.nodes["Yew"]["dropped"] and nx.number_connected_components(graph) == 4
    legend = planned.plot(tmp_path / "plan.png").get_legend()
    assert [text.get_text()[:5] for text in legend.get_texts()] == ["Gatew", "Built", "Dropp"]


def test_a_graph_without_positions_is_drawn_with_its_dropped_nodes(tmp_path):
    graph = bdmst.Instance.from_matrix(LINE.dense()[::-1, ::-1])
    result = bdmst.solve(graph, k=2, max_length=2, drop_unreachable=True)
    assert result.dropped == [0] and result.weight == 4
    assert len(result.plot(tmp_path / "rings.png").get_legend().get_texts()) == 2


def test_no_output_replaces_a_table_of_rules(command, write):
    links = write("source,target\n", "links.csv")
    status, _, error = command("solve", SITES, "-k", 9, "--built", links, "-o", links)
    assert status == 2 and "would destroy the input of --built" in error


def test_a_sweep_of_gateways_matches_each_one_solved_alone(command):
    search = "--max-length", 4, "--algorithm", "exact", "--json"
    steps = json.loads(command("sweep", SITES, *FLAGS, "--gateways", "2..6:2", *search)[1])
    assert [len(step["roots"]) for step in steps] == [2, 4, 6]
    alone = json.loads(command("solve", SITES, *FLAGS, "--gateways", 4, *search)[1])
    assert steps[0]["weight"] > steps[1]["weight"] == pytest.approx(alone["weight"])


def test_a_sweep_of_lengths_counts_what_each_one_drops(command):
    assert command("sweep", SITES, *FLAGS, "--gateways", 3, "--max-length", "1..2..3")[0] == 2
    curve = bdmst.sweep(LINE, k=3, max_length=[0.5, 1, 6.0], drop_unreachable=True, **QUICK)
    rows = [(row["max_length"], row["weight"], row["dropped"]) for row in curve.rows()]
    assert curve.swept == "max_length" and rows == [(0.5, 0, 4), (1, 3, 1), (6, 10, 0)]
    with pytest.raises(bdmst.InputError, match="one range, but there is one for hops and gateways"):
        bdmst.sweep(LINE, hops=[1, 2], gateways=[1, 2])


@pytest.mark.parametrize(
    ("text", "values"),
    [("0.1..0.4:0.1", [0.1, 0.2, 0.3, 0.4]), ("1..11", list(range(1, 12))), ("1e-3,2", [1e-3, 2])],
)
def test_a_range_of_lengths_has_decimal_steps(command, write, text, values):
    points = write("x,y\n0,0\n0,0.001\n")
    steps = json.loads(command("sweep", points, "-k", 1, "--max-length", text, "--json")[1])
    assert [step["max_length"] for step in steps] == values


def test_a_study_s_saved_runs_follow_the_content_of_its_rules(write):
    entry = {"path": str(SITES), **{name: str(value) for name, value in RULES.items()}}
    entry |= {"drop_unreachable": True, "bounds": [3]}
    [search] = searches(instances=[entry], algorithms=["anneal"])
    run = search.seeded().run(1, Monitor())
    assert run.tree.dropped and stored_tree(search, stored_run(run)).weight == run.weight
    other = entry | {"built": str(write("source,target\n"))}
    [changed] = searches(instances=[other], algorithms=["anneal"])
    assert (
        changed.identity["rules"] != search.identity["rules"] and changed.problem != search.problem
    )


def test_the_checker_alone_takes_gateways_and_each_node_s_limits(tmp_path):
    instance, paths = small_instance("points", 12, 1), [tmp_path / name for name in "mpn"]
    sites = {3: {"max_degree": 1, "gateway": False}, 5: {"max_hops": 1}}
    rules = {"gateways": 2, "hops": 2, "root_degree": 3, "sites": sites}
    result = bdmst.solve(instance, **rules, algorithm="exact", certificate=paths[1])
    nodes = np.tile([np.inf, 3, np.inf, 1], (12, 1))
    nodes[3], nodes[5, 2] = (1, 1, np.inf, 0), 1
    np.savetxt(paths[0], instance.dense())
    np.savetxt(paths[2], nodes)
    alone = [
        sys.executable,
        certificate_checker.__file__,
        *paths[:2],
        "--nodes",
        paths[2],
        "--hops=2",
    ]
    verdict = json.loads(subprocess.check_output([*alone, "--gateways=2"]))
    assert verdict["optimal"] and verdict["weight"] == pytest.approx(result.weight)
    assert subprocess.run([*alone, "--gateways=3"], capture_output=True).returncode == 1


def test_the_divisive_tree_gives_no_child_to_a_centre_that_has_no_room():
    instance, centre = small_instance("points", 100, 1), np.array([0, 1], np.int32)
    rules = Rules(max_length=2, sites=Sites([Site(1, max_degree=1)]))
    request = Request(instance, bdmst.Limits(15, max_degree=3), rules)
    limits = request.network_limits
    parents = divisive_parents(request.network, centre, limits, Monitor())
    assert request.verified(edges_with_centre(parents, limits)).degrees()[1] == 1


OWN = {node: {"max_degree": 1} if node % 2 else {"max_hops": 4} for node in range(1, 40)}


@pytest.mark.parametrize(
    "rules",
    [
        {"k": 13, "max_length": 0.2},
        {"k": 18, "max_length": 0.2, "max_degree": 4},
        {"k": 10, "built": [(0, 1), (2, 3)], "forbid": [(4, node) for node in range(5, 290)]},
        {"gateways": 8, "hops": 4, "max_length": 0.15},
        {"gateways": 20, "roots": [0], "hops": 4, "max_degree": 3, "root_degree": 2},
        {"gateways": 6, "hops": 6, "max_length": 0.2, "root_degree": 5, "sites": OWN},
        {"roots": [0], "hops": 6, "max_degree": 4, "root_degree": 9, "sites": OWN},
    ],
    ids=lambda rules: " ".join(rules),
)
def test_regions_keep_every_rule_and_come_near_the_usual_search(monkeypatch, rules):
    instance = small_instance("points", 300, 2)
    usual = bdmst.solve(instance, **rules, parameters={"effort": 0.05})
    for name, value in {
        "MOST_POINTS_FOR_HALVING": 0,
        "REGION_NODES": 80,
        "FIRST_UPPER_SET": 20,
    }.items():
        monkeypatch.setattr(tuning, name, value)
    monkeypatch.setattr("bdmst.algorithms.anneal._search_by_halving", None)
    monkeypatch.setattr(first_tree, "OTHER_CENTRES", 20)
    result = bdmst.solve(instance, **rules, parameters={"effort": 0.05})
    assert bdmst.check(instance, result, **rules) and result.weight < 1.1 * usual.weight
