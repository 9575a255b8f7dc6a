"""Formats that are more than a plain table, mostly written by other libraries."""

import gzip
import json
import pickle

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
from map_texts import collection, feature, saved, zipped
from readings import read, size_and_weight
from scipy import sparse

import bdmst
from bdmst.formats.reading.trees import read_tree

EDGES = [("a", "b", 2.5), ("b", "c", 3), ("c", "d", 5), ("a", "c", 9)]
WEIGHTS = [[0, 2.5, 9, np.inf], [2.5, 0, 3, np.inf], [9, 3, 0, 5], [np.inf, np.inf, 5, 0]]
STREETS = nx.MultiGraph([(a, b, {"length": w, "osmid": 7, "kind": "lane"}) for a, b, w in EDGES])
STREETS.add_edge("a", "b", length=4.0, osmid=8)
TOWNS = pd.DataFrame({"town": ["Oslo", "Rome"], "lat": [59.91, 41.9], "lon": [10.75, 12.5]})
ODS = (
    '<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0" '
    'xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0"><office:body>'
    '<office:spreadsheet><table:table table:name="S">{}</table:table></office:spreadsheet>'
    "</office:body></office:document-content>"
)


def workbook(**sheets):
    book = openpyxl.Workbook()  # its first sheet stays empty
    for name, cells in sheets.items():
        sheet = book.create_sheet(name)
        for place, value in cells.items():
            sheet[place] = value
    return saved(book.save)


UPPER = sparse.coo_array(([2.5, 3, 5, 9], ([0, 1, 2, 0], [1, 2, 3, 2])), shape=(4, 4))
LINKS = [{"source": "abcd".index(a), "target": "abcd".index(b), "value": w} for a, b, w in EDGES]
GRAPHS = {
    "graphml": saved(lambda file: nx.write_graphml_xml(STREETS, file)),
    "graphml_bare": saved(lambda file: nx.write_graphml_xml(STREETS, file)).replace(
        b' xmlns="http://graphml.graphdrawing.org/xmlns"', b""
    ),
    "gml": saved(lambda file: nx.write_gml(STREETS, file)),
    "networkx_edge_list": saved(lambda file: nx.write_edgelist(STREETS, file)),
    "node_link": json.dumps(nx.node_link_data(STREETS)),
    "links_by_position": json.dumps({"nodes": [{"name": n} for n in "abcd"], "links": LINKS}),
    "json_rows": json.dumps(EDGES),
    "json_records": json.dumps([{"from": a, "to": b, "km": w} for a, b, w in EDGES]),
    "matrix_market": saved(lambda file: scipy.io.mmwrite(file, UPPER)),
    "matrix_market_gzip": gzip.compress(saved(lambda f: scipy.io.mmwrite(f, UPPER + UPPER.T))),
    "dimacs": "c roads\np sp 4 5\nc arcs\na 1 2 2.5\na 2 1 2.5\na 2 3 3\na 3 4 5\na 1 3 9\n",
    "steinlib": "33D32945 STP File\nSECTION Graph\nNodes 4\nEdges 4\nE 1 2 2.5\nE 2 3 3\nE 3 4 5\n"
    "E 1 3 9\nEND\nSECTION Terminals\nTerminals 1\nT 1\nEND\nEOF\n",
}
NESTED = [{"town": t, "at": {"lat": a, "lng": o}} for t, a, o in TOWNS.to_numpy()]
PLACES = {
    "xlsx": saved(lambda file: TOWNS.to_excel(file, index=False, startrow=2, startcol=1)),
    "records": TOWNS.to_json(orient="records"),
    "lines": TOWNS.to_json(orient="records", lines=True),
    "wrapped": json.dumps({"count": 2, "results": NESTED}),
    "geojson": collection(*(feature("Point", [o, a, 9], town=t) for t, a, o in TOWNS.to_numpy())),
}
REFUSED = {
    "PDF": b"%PDF-1.7 x",
    "Parquet": b"PAR1\x15\x04",
    "NumPy array": saved(lambda file: np.save(file, np.eye(2))),
    "NumPy archive": saved(lambda file: np.savez(file, np.eye(2))),
    "pickle": pickle.dumps([1]),
    "zip archive": zipped({"a.csv": "x,y\n1,2"}),
    "GEXF": saved(lambda file: nx.write_gexf(nx.path_graph(2), file)),
    "Pajek": saved(lambda file: nx.write_pajek(nx.path_graph(2), file)),
    "DOT": "graph G {\n 1 -- 2 [weight=3];\n}",
    "web page": "<!DOCTYPE html><html><body>404</body></html>",
    "root element sites": '<?xml version="1.0"?><sites><site x="1" y="2"/></sites>',
    "MiniZinc": "nbV = 3;\nes = [|1,2|2,3|];",
    "DIMACS max": "p max 2 1\nn 1 s\nn 2 t\na 1 2 5",
    "JSON behind a comment": '// sites\n[{"x": 1, "y": 2}]',
    "TopoJSON": '{"type": "Topology", "objects": {}}',
    "1 Circle feature": collection(feature("Circle", [])),
    "fields: a": '{"a": 1}',
    "announces 3 edges, but has 2": "p edge 4 3\ne 1 2\ne 2 3",
    "line 3: the node 9 is not one of 1 to 3": "p edge 3 2\ne 1 2\ne 2 9",
    "999 entries, but": "%%MatrixMarket matrix coordinate real general\n9 9 999999999\n1 2 3\n",
    "entities": '<!DOCTYPE g [<!ENTITY a "b">]><graphml>&a;</graphml>',
    "nested too deeply": "[" * 100_000,
}


@pytest.mark.parametrize("kind", GRAPHS)
def test_graphs_read_alike_in_every_format(write, kind):
    assert read(write(GRAPHS[kind]))[0].dense().tolist() == WEIGHTS


@pytest.mark.parametrize("kind", PLACES)
def test_places_read_alike_in_every_format(write, kind):
    instance, notes = read(write(PLACES[kind]))
    assert (instance.labels, instance.metric.name, notes) == (("Oslo", "Rome"), "haversine", "")
    assert instance.points.tolist() == TOWNS[["lat", "lon"]].to_numpy().tolist()


@pytest.mark.parametrize("name", REFUSED)
def test_what_is_recognized_but_not_read_is_refused_by_name(write, name):
    with pytest.raises(bdmst.InputError, match=name):
        bdmst.load(write(REFUSED[name]))


def test_any_edge_attribute_can_be_the_weight(write):
    assert size_and_weight(read(write(GRAPHS["gml"]), columns="weight=osmid")[0]) == (4, 21)


def test_projected_geojson_lies_in_the_plane(write):
    system = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::27700"}}
    text = collection(feature("MultiPoint", [[0, 0], [3, 4]]), crs=system)
    assert size_and_weight(bdmst.load(write(text))) == (2, 5)


def test_a_sheet_is_chosen_by_name_or_number_and_errors_name_its_row(write):
    good = {"A1": "x", "B1": "y", "A2": 1, "B2": 2.5, "A3": 3, "B3": 4}
    path = write(workbook(Old=good | {"A7": 5, "B7": "oops"}, New=good))
    with pytest.raises(bdmst.InputError, match="sheets Old, New; choose one with --sheet"):
        bdmst.load(path)
    with pytest.raises(bdmst.InputError, match="row 7: 'oops' is not a number"):
        bdmst.load(path, sheet="old")
    assert bdmst.load(path, sheet=3).points.tolist() == [[1, 2.5], [3, 4]]


def test_opendocument(write):
    cell = '<table:table-cell office:value-type="float" office:value="{}"/>'.format
    rows = "".join(
        f"<table:table-row>{cell(x)}{cell(y)}</table:table-row>" for x, y in [(1, 1), (4, 5)]
    )
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest/>",
        "content.xml": ODS.format(rows),
    }
    assert bdmst.load(write(zipped(members)), header=False).points.tolist() == [[1, 1], [4, 5]]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: workbook(S={"A1": 1, "XFD1048576": 2}), "stray cell"),
        (lambda: zipped({"xl/workbook.xml": bytes(257 * 2**20)}), "unpacked, larger than"),
        (lambda: gzip.compress(bytes(2**20)) * 257, "unpacked, larger than"),
        (lambda: b"1,2\n" * 25_000_001, "25,000,001 lines are more than"),
        (lambda: b"x,y\n" + b"1,2\n" * 1_000_001, "1,000,001 nodes are more than"),
        (lambda: b"[" + b"[]," * 7_000_000 + b"[]]", "JSON values and lines are more than"),
        (lambda: b"<graphml>" + b"<a/>" * 2_000_000, "XML tags are more than"),
    ],
)
def test_limits_hold_inside_every_container(write, make, cause):
    with pytest.raises(bdmst.InputError, match=cause):
        bdmst.load(write(make()))


TREE = nx.Graph([("a", "b"), ("b", "c"), ("c", "d")])


@pytest.mark.parametrize(
    "content",
    [
        "c tree\np edge 4 3\ne 1 2\ne 2 3\ne 3 4",
        "e 1 2 2.5\ne 2 3 3\ne 3 4 5",
        saved(lambda file: nx.write_gml(TREE, file)),
        saved(lambda file: nx.write_graphml_xml(TREE, file)),
        json.dumps(nx.node_link_data(TREE)),
        collection(*(feature("LineString", [], source=a, target=b) for a, b in TREE.edges)),
        json.dumps({"edges": [[0, 1], [1, 2], [2, 3]]}),
        json.dumps([{"from": a, "to": b} for a, b in TREE.edges]),
        saved(lambda file: nx.to_pandas_edgelist(TREE).to_excel(file)),
    ],
)
def test_a_tree_can_come_in_any_format(write, content):
    assert read_tree(write(content), bdmst.load(EDGES)).tolist() == [[0, 1], [1, 2], [2, 3]]


def test_a_geojson_point_that_no_line_names_is_not_dropped_in_silence(write):
    points = [feature("Point", [at, 0], code=code) for at, code in enumerate("abc")]
    line = feature("LineString", [[0, 0], [1, 0]], source="a", target="b", weight=5)
    assert read(write(json.dumps([*points[:2], line])))[1] == ""
    assert "1 point that no line names" in read(write(json.dumps([*points, line])))[1]
    misspelt = line | {"type": "FEATURE"}
    assert "not its 1 FEATURE feature" in read(write(json.dumps([line, misspelt])))[1]
