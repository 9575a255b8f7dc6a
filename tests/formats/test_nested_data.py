"""The search for a table or a graph in JSON."""

import json

import pandas as pd
import pytest
from readings import read, size_and_weight
from suggestions import attempt, broken_promises

import bdmst

TOWNS = pd.DataFrame({"name": ["Oslo", "Rome"], "lat": [59.91, 41.9], "lon": [10.75, 12.5]})
RECORDS = TOWNS.to_dict("records")
PLACES = {
    **{form: json.loads(TOWNS.to_json(orient=form)) for form in ("columns", "split", "table")},
    "by_name": TOWNS.set_index("name").to_dict("index"),
    "columns_beside_a_title": {"title": "Towns", **TOWNS.to_dict("list")},
    "beside_other_lists": {
        "log": [{"at": 1, "took": 5}, {"at": 2, "took": 7}],
        "a": {"b": RECORDS},
    },
    "in_a_list_of_one": [{"id": 4, "size": 2, "page": {"rows": RECORDS}}],
    "beside_pages": {"sites": RECORDS, "links": [{"rel": "next", "href": "/2"}]},
    "inner_objects": [
        {
            "name": each["name"],
            "at": {"type": "Point", "coordinates": [each["lon"], each["lat"], 5]},
        }
        for each in RECORDS
    ],
}
LINKS = [{"source": "a", "target": "b", "cost": 2}, {"source": "b", "target": "c", "cost": 3}]
NUMBERED = [{"source": 7, "target": "8", "cost": 2}, {"source": 8, "target": 9, "cost": 3}]
GRAPHS = {
    "other_key": {"nodes": [{"id": f"n{at}", "mac": at} for at in "abc"], "links": LINKS},
    "nodes_by_id": {"graph": {"nodes": {at: {"up": True} for at in "abc"}, "edges": LINKS}},
    "text_and_number": {"nodes": [{"id": "7"}, {"id": 8}, {"id": "9"}], "links": NUMBERED},
    "cytoscape": {
        "elements": {
            "nodes": [{"data": {"id": at}} for at in "abc"],
            "edges": [{"data": link} for link in LINKS],
        }
    },
    "other_words": {
        "vertices": list("abc"),
        "connections": [{"src": "a", "dst": "b", "km": 2}, {"src": "b", "dst": "c", "km": 3}],
    },
    "only_links": {"data": {"links": LINKS}},
}


@pytest.mark.parametrize("shape", PLACES)
def test_places_are_found_in_every_shape(shape):
    instance, notes = read(PLACES[shape])
    assert (instance.labels, notes) == (("Oslo", "Rome"), "")
    assert instance.points.tolist() == [[59.91, 10.75], [41.9, 12.5]]


@pytest.mark.parametrize("shape", GRAPHS)
def test_a_graph_is_found_in_every_shape(shape):
    instance, notes = read(GRAPHS[shape])
    assert (size_and_weight(instance), notes) == ((3, 5), "")


def test_links_refer_to_an_identifier_sooner_than_to_a_position():
    nodes = [{"node_id": key, "x": x, "y": 0} for key, x in ((2, 0), (0, 5), (1, 700))]
    graph = {"nodes": nodes, "links": [{"source": 2, "target": 0}, {"source": 0, "target": 1}]}
    assert size_and_weight(bdmst.load(graph, metric="euclidean")) == (3, 700)


def test_of_two_tables_the_outer_is_taken_with_a_note_and_else_neither():
    inner = [*RECORDS, {"name": "Bern", "lat": 46.9, "lon": 7.4}]
    nested = {"hubs": RECORDS, "net": {"sites": inner}}
    assert "but it may be net.sites (--instance 2)" in read(nested)[1]
    assert bdmst.load(nested, instance=2).n == 3
    level = {"hubs": RECORDS, "sites": inner}
    assert "may be hubs or sites" in attempt(level, {}).messages[0]
    assert broken_promises(nested, {}) + broken_promises(level, {}) == []


def test_a_large_matrix_or_table_is_not_passed_over_for_a_few_places():
    matrix = [[abs(a - b) for a in range(60)] for b in range(60)]
    assert "may be distances or hubs" in attempt({"distances": matrix, "hubs": RECORDS}, {})[1][0]
    unknown = [{"e": at, "n": at * at} for at in range(9)]
    assert "it may be homes (--instance 1)" in read({"homes": unknown, "hubs": RECORDS})[1]


def test_three_numbers_under_an_unknown_name_are_no_position():
    records = [{"x": at, "y": 1, "colour": [0.5, 0.25, at]} for at in range(3)]
    assert read(records)[1] == ""


def test_a_faulty_table_is_not_passed_over_for_a_sound_one():
    faulty = {"sites": [*RECORDS, {"name": "Fir"}], "stats": [{"a": 1, "b": 2}, {"a": 3, "b": 5}]}
    assert "--drop-unplaced" in attempt(faulty, {}).messages[0]


def test_identifiers_are_never_coordinates():
    records = [{"id": at, "joined": 1700 + at * at} for at in range(5)]
    assert "does not know this format" in attempt(records, {}).messages[0]


@pytest.mark.parametrize(
    ("lists", "first"),
    [
        ([[48.1, 11.5], [48.2, 11.6]], [48.1, 11.5]),
        ([[11.5, 48.1, 20], [11.6, 48.2, 30]], [48.1, 11.5]),
        ([["48.1", "11.5"], ["48.2", "11.6"]], [48.1, 11.5]),
        ([[-122.4, 37.7], [-122.3, 37.8]], [37.7, -122.4]),
    ],
)
def test_the_order_in_a_list_of_coordinates_is_a_noted_guess(lists, first):
    records = [{"id": 10 + at, "coordinates": each} for at, each in enumerate(lists)]
    instance, notes = read(records)
    assert instance.points[0].tolist() == first and "confirms it" in notes
    assert broken_promises(records, {}) == []
