"""Roots, hops and caps on the command line."""

import json
from pathlib import Path

import pytest

CITIES = Path(__file__).parents[2] / "examples/cities.csv"
GATEWAYS = ("--root", "Prague", "--root", "Paris")
QUICK = ("--set", "effort=0.05")


@pytest.mark.parametrize("name", ["net.csv", "net.json", "net.graphml", "net.geojson"])
def test_a_forest_can_be_written_checked_and_started_from(command, name):
    limits = (*GATEWAYS, "--hops", 3, "--max-degree", 4)
    result = json.loads(command("solve", CITIES, *limits, *QUICK, "-o", name, "--json")[1])
    assert [result["nodes"][root] for root in result["roots"]] == ["Prague", "Paris"]
    assert (result["k"], result["hops"], result["max_degree"], len(result["edges"])) == (
        None,
        3,
        4,
        38,
    )
    valid = f"valid: weight {result['weight']:.10g}, hops 3, degree 4\n"
    assert command("check", CITIES, name, *limits)[:2] == (0, valid)
    again = command("solve", CITIES, *limits, "--start", name, "--time-limit", 1e-6, "--json")
    assert json.loads(again[1])["weight"] <= result["weight"]


@pytest.mark.parametrize(
    ("limits", "fault"),
    [
        ((*GATEWAYS, "--hops", 2), "is 3 hops from its root, more than 2"),
        ((*GATEWAYS, "--hops", 3, "--max-degree", 2), "edges, more than 2"),
        (("--root", "Prague", "--hops", 9), "has 39 edges, not 38"),
        (("-k", 39), "has 39 edges, not 38"),
    ],
)
def test_check_names_the_limit_that_is_broken(command, limits, fault):
    command("solve", CITIES, *GATEWAYS, "--hops", 3, *QUICK, "-o", "net.csv")
    status, out, _ = command("check", CITIES, "net.csv", *limits)
    assert status == 1 and fault in out


def test_check_refuses_two_roots_in_one_part(command, write):
    sites, tree = write("name,x,y\na,0,0\nb,1,0\nc,2,0\nd,3,0", "sites.csv"), write("a,b\nc,d")
    status, out, _ = command("check", sites, tree, "--root", "a", "--root", "b", "--hops", 3)
    assert status == 1 and "no path joins a root and node 'c'" in out


def test_a_map_names_each_site_s_root(command):
    command("solve", CITIES, *GATEWAYS, "--hops", 3, *QUICK, "-o", "net.geojson")
    features = json.loads(Path("net.geojson").read_text())["features"]
    sites = {each["properties"].get("name"): each["properties"] for each in features}
    assert sites["Paris"].items() >= {"hops": 0, "root": "Paris", "role": "gateway"}.items()
    assert (sites["Lisbon"]["root"], sites["Warsaw"]["root"]) == ("Paris", "Prague")


def test_a_graph_in_two_parts_is_solved_and_drawn_with_a_root_in_each(command, write):
    links = write("from,to,cost\na,b,1\nb,c,1\na,c,5\nd,e,2\n")
    limits = ("--root", "a", "--root", "e", "--hops", 1)
    status, out, _ = command("solve", links, *limits, "--plot", "net.png")
    assert status == 0 and "Weight    8 (optimal)" in out and Path("net.png").exists()
