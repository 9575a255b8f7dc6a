"""Links that weigh their length, and sites that have no position."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from map_texts import collection, feature, saved
from readings import read, size_and_weight
from suggestions import attempt, broken_promises

import bdmst

POSITIONS = {"a": (500, 0), "b": (800, 400), "c": (800, 0)}
GRAPH = nx.Graph([("a", "b", {"speed": 10}), ("b", "c", {})])
for name, (x, y) in POSITIONS.items():
    GRAPH.add_node(name, x=x, y=y, town="the same", Internal=1)
LISTED = nx.Graph(GRAPH.edges)
nx.set_node_attributes(LISTED, POSITIONS, "pos")
UNWEIGHTED = {
    "networkx": GRAPH,
    "pos": LISTED,
    "gml": saved(lambda file: nx.write_gml(GRAPH, file)),
    "graphml": saved(lambda file: nx.write_graphml_xml(GRAPH, file)),
    "json": json.dumps(nx.node_link_data(GRAPH)),
    "dimacs": "p edge 3 2\ne 1 2\ne 2 3\nv 3 800 0\nv 1 500 0\nv 2 800 400",
    "geojson": collection(
        *(
            feature("LineString", [POSITIONS[a], POSITIONS[b]], source=a, target=b)
            for a, b in GRAPH.edges
        )
    ),
}
FRAME = pd.DataFrame({"x": [0, np.nan, 3], "y": [0, np.nan, 4]})
UNPLACED = {
    "blank": ("name,x,y\na,0,0\nFir,,\nb,3,4", "Fir", ("a", "b")),
    "words": ("name x y\nFir NA NA\na 0 0\nb 3 4", "Fir", ("a", "b")),
    "bare_name": ("name x y\na 0 0\nFir\nb 3 4", "Fir", ("a", "b")),
    "half": ("x,y\n0,0\n7,\n3,4", "line 3", (0, 2)),
    "wkt": ("name,at\na,POINT(500 0)\nb,POINT(503 4)\nFir,POINT EMPTY", "Fir", ("a", "b")),
    "records": ([{"x": 0, "y": 0}, {}, {"x": 3, "y": 4}], "record 2", (0, 2)),
    "frame": (FRAME.assign(size=1).set_axis(["a", "Fir", "b"]), "row 1", ("a", "b")),
}


@pytest.fixture
def source_of(write):
    return lambda content: write(content) if isinstance(content, str | bytes) else content


@pytest.mark.parametrize("kind", UNWEIGHTED)
def test_links_weigh_1_with_a_note_or_their_length_with_a_metric(source_of, kind):
    instance, notes = read(source := source_of(UNWEIGHTED[kind]))
    assert size_and_weight(instance) == (3, 2) and "its length (--metric euclidean)" in notes
    assert size_and_weight(bdmst.load(source, metric="euclidean")) == (3, 900)
    assert size_and_weight(bdmst.load(source, metric="manhattan")) == (3, 1100)
    assert broken_promises(source, {}) == []


def test_named_weights_give_way_to_lengths_only_on_request():
    weighted = GRAPH.copy()
    nx.set_edge_attributes(weighted, 5, "cost")
    assert "--columns weight=none" in attempt(weighted, {"metric": "euclidean"}).messages[0]
    by_length = bdmst.load(weighted, metric="euclidean", columns="weight=none")
    assert size_and_weight(by_length) == (3, 900)


def test_an_unplaced_node_is_dropped_with_its_links():
    graph = nx.compose(nx.Graph([("Fir", "a"), ("Fir", "c")]), GRAPH)
    assert "(--metric euclidean --drop-unplaced)" in read(graph)[1]
    assert "node 'Fir'" in attempt(graph, {"metric": "euclidean"}).messages[0]
    instance = bdmst.load(graph, metric="euclidean", drop_unplaced=True)
    assert (instance.labels, size_and_weight(instance)) == (("a", "c", "b"), (3, 900))
    assert "Fir" in instance.origin.ignored[0]


@pytest.mark.parametrize("form", UNPLACED)
def test_an_unplaced_site_is_refused_or_on_request_dropped_and_named(source_of, form):
    content, name, labels = UNPLACED[form]
    refusal = attempt(source := source_of(content), {})
    assert refusal.instance is None and f"without a position ({name})" in refusal.messages[0]
    instance = bdmst.load(source, drop_unplaced=True)
    assert (instance.labels, size_and_weight(instance)) == (labels, (2, 5))
    assert instance.origin.ignored[0] == f"{name} (no position)"


def test_a_faulty_position_is_not_dropped(write):
    with pytest.raises(bdmst.InputError, match=r"line 3: '4,5o' is not a number$"):
        bdmst.load(write("x;y\n0;0\n4,5o;1\n;1\n3;4"), drop_unplaced=True)


def test_the_command_names_what_it_drops(write, command):
    status, printed, _ = command("solve", write(UNPLACED["blank"][0]), "-k", 2, "--drop-unplaced")
    assert status == 0 and "Ignored   Fir (no position)" in printed
