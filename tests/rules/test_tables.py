"""The tables of sites and of links, in each form that they may come in."""

import json
import warnings

import networkx as nx
import pandas as pd
import pytest

import bdmst
from bdmst.api.given_rules import rules_of
from bdmst.problem.rules import Site

TOWNS = bdmst.Instance.from_points([[0, 0], [1, 0], [2, 0]], labels=["Ash", "Bay", "Côte"])
SITES = (Site(1, 2, None, False), Site(2, None, 1, None))
RULES = {"Bay": {"max_degree": 2, "gateway": False}, "Côte": {"max_hops": 1}}
ROWS = [{"name": name} | own for name, own in RULES.items()]
POINT = {"type": "Point", "coordinates": [0, 0]}


def graph_with(attributes):
    graph = nx.Graph()
    graph.add_nodes_from(attributes.items())
    return graph


@pytest.mark.parametrize(
    "text",
    [
        "name,max_degree,max_hops,gateway\nBay,2,,no\nCôte,,1,\nAsh,,,\n",
        "Rules of 2026\n\nGateway;Max. hops;Site;Max degree\nFALSE;;Bay;2,0\n;1;Co\u0302te;-\n",
        "mast\tmaxDegree\tMAX_HOPS\tgateway\n# a comment\nBay\t2E+00\tNaN\tN\nCôte\tNA\t1\t\n",
        "name,max_degree,max_hops,gateway\nBay,2,,\nBay,2,,no\nCôte,,1,\n",
        json.dumps(RULES),
        json.dumps(ROWS),
        json.dumps({"nodes": [{"id": name} | own for name, own in RULES.items()], "links": []}),
        "\n".join(nx.generate_graphml(graph_with(RULES))),
        json.dumps(
            {
                "type": "FeatureCollection",
                "features": [
                    {"type": "Feature", "geometry": POINT, "properties": row} for row in ROWS
                ],
            }
        ),
    ],
)
def test_sites_are_read_from_a_file(write, text):
    assert rules_of(TOWNS, sites=write(text)).sites == SITES


@pytest.mark.parametrize(
    "source",
    [RULES, ROWS, graph_with(RULES), pd.DataFrame(ROWS), pd.DataFrame(ROWS).set_index("name")],
    ids=lambda source: type(source).__name__,
)
def test_sites_are_read_from_python(source):
    assert rules_of(TOWNS, sites=source).sites == SITES


def test_the_instance_s_own_file_is_matched_by_row_even_without_names(write):
    path = write("x,y,max_hops\n0,0,\n,,3\n1,0,1\n2,0,2\n")
    instance = bdmst.load(path, drop_unplaced=True)
    assert rules_of(instance, sites=path).sites == (Site(1, max_hops=1), Site(2, max_hops=2))
    summary = bdmst.solve(instance, roots=0, hops=2, sites=path).summary()
    assert "Used      x, y, max_hops\n" in summary


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "name,max_hops\nAsh,1\nBey,2\n",
            "line 3: the instance has no node 'Bey' .did you mean 'Bay",
        ),
        ("name,max_hops\nAsh,1\n,2\n", "line 3: a name is missing"),
        ("name,max_hops\n0,1\n", "line 2: the instance has no node '0'"),
        ("name,max_hops\nAsh,1.5\n", "line 2: max_hops must be a whole number from 0, not '1.5'"),
        ("name,max_degree\nAsh,0\n", "line 2: max_degree must be a whole number from 1"),
        ("name,gateway\nAsh,maybe\n", "line 2: gateway must be yes or no, not 'maybe'"),
        ("name,max_hops\nAsh,1\nAsh,2\n", "line 3: this site already has another max_hops"),
        ("name,max_hop\nAsh,1\n", "need a column .*did you mean 'max_hops'"),
        ("name,max_hops\nAsh,1\nBay,1,5\nCôte,1\n", "line 3: expected 2 cells"),
    ],
)
def test_a_fault_in_the_sites_is_named_with_its_line(write, text, message):
    with pytest.raises(bdmst.InputError, match=f"input.txt: .*{message}"):
        rules_of(TOWNS, sites=write(text))


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("name,max_hops,max_degre\nBay,1,2\n", "'max_degre' is ignored"),
        ("name,gateway\nAsh,yes\nBay,\n", "a blank cell also lets a site be a gateway"),
        ("name,gateway\nAsh,no\n", "a root is a gateway whatever the sites say"),
    ],
)
def test_a_rule_that_has_no_effect_gets_a_note(write, text, note):
    with pytest.warns(UserWarning, match=note):
        bdmst.solve(TOWNS, roots="Ash", hops=2, sites=write(text))


@pytest.mark.parametrize(
    "source",
    [
        "Côte,Ash\n",
        "Existing links\nkm;to;from\n2;Ash;Côte\n2;Côte;Ash\n",
        '[["Ash", "Côte"]]',
        '{"nodes": ["Côte", "Ash"], "edges": [[0, 1]], "edge_weights": [2]}',
        [("Côte", "Ash")],
        nx.Graph([("Ash", "Côte")]),
        pd.DataFrame({"source": ["Ash"], "target": ["Côte"]}),
    ],
    ids=str,
)
def test_links_are_read(write, source):
    assert rules_of(TOWNS, built=write(source) if isinstance(source, str) else source).built == (
        (0, 2),
    )


def test_numbers_in_links_are_labels_and_never_positions(write):
    numbered = bdmst.Instance.from_points([[0], [1], [2]], labels=[1, 2, 0])
    for source in ([(1, 2)], write("1,2\n"), write("[[1, 2]]", "links.json")):
        assert rules_of(numbered, forbid=source).forbid == ((0, 1),)


def test_no_column_is_taken_for_the_names_by_chance(write):
    numbered = bdmst.Instance.from_points([[0], [1], [2]])
    for text in ("zone,mast,max_hops\n1,2,1\n", "x,y,max_hops\n2,0,1\n"):
        with pytest.raises(bdmst.InputError, match="not clear which column names the sites"):
            rules_of(numbered, sites=write(text))
    sites = rules_of(numbered, sites=write("zone,mast,max_hops\nWest,2,1\n")).sites
    assert sites == (Site(2, max_hops=1),)
    with pytest.raises(bdmst.InputError, match="unknown rule of a site 'ports'"):
        rules_of(numbered, sites={0: {"max_hops": 1}, 1: {"ports": 1}})


def test_a_rule_is_neither_a_coordinate_nor_a_name_of_the_instance(write):
    instance = bdmst.load(write("E,N,max_degree,gateway\n0,0,4,yes\n1,0,1,no\n"), format="points")
    assert instance.points.tolist() == [[0, 0], [1, 0]] and instance.labels == range(2)


def test_one_workbook_may_hold_all_the_tables(tmp_path):
    tables = {
        "Masts": pd.DataFrame({"name": TOWNS.labels, "x": [0, 1, 2], "y": 0}),
        "Rules": pd.DataFrame(ROWS),
        "Built links": pd.DataFrame({"from": ["Ash"], "to": ["Bay"]}),
    }
    with pd.ExcelWriter(path := tmp_path / "plan.xlsx") as book:
        for name, table in tables.items():
            table.to_excel(book, sheet_name=name, index=False)
    rules = rules_of(bdmst.load(path, sheet="Masts"), sites=path, built=path)
    assert (rules.sites, rules.built) == (SITES, ((0, 1),))
    with pytest.raises(bdmst.InputError, match="name just one of them 'forbid'"):
        rules_of(TOWNS, forbid=path)


def test_a_table_may_be_empty(write):
    with warnings.catch_warnings(action="error"):
        rules = rules_of(TOWNS, built=write("source,target\n"), forbid=[], sites={"Ash": {}})
    assert (rules.built, rules.forbid, rules.sites) == ((), (), ())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("source,target\nAsh,Bay\nAsh,Cove\n", "line 3: the instance has no node 'Cove'"),
        ("Elm,Fir\nAsh,Bay\n", "line 1: the instance has no node 'Elm'"),
        ("source,target\n0,1\n", "line 2: the instance has no node '0'"),
        ("source,target\nAsh,Ash\n", "line 2: a link joins 'Ash' to itself"),
        ("source,target\nAsh,\n", "line 2: a name is missing"),
    ],
)
def test_a_fault_in_the_links_is_named_with_its_line(write, text, message):
    with pytest.raises(bdmst.InputError, match=f"input.txt: {message}"):
        rules_of(TOWNS, forbid=write(text))
