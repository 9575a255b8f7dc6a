"""Trees as files and maps, and our own files read back."""

import json

import networkx as nx
import numpy as np
import pytest
from click.testing import CliRunner
from readings import read, size_and_weight

import bdmst
from bdmst.cli.commands import bdmst as command
from bdmst.formats.writing.earth import best_west, longitudes_and_latitudes

PACIFIC = "name,lat,lon,staff\nSuva,-18,178,4\nApia,-14,-174,2\nNoumea,-22,166,7\n"
GEO = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 38.30 -20.45\n2 39.15 26.06\n"


def run(*arguments):
    return CliRunner().invoke(command, list(map(str, arguments)), catch_exceptions=False).stdout


def solved(source, name):
    run("solve", source, "-k", 2, "-o", source.with_name(name))
    return source.with_name(name)


@pytest.mark.parametrize("suffix", ["csv", "json", "graphml", "geojson"])
def test_our_own_output_is_a_tree_and_an_instance(write, suffix):
    tree = solved(source := write(PACIFIC), f"tree.{suffix}")
    assert run("check", source, tree, "-k", 2).startswith("valid")
    instance, notes = read(tree)
    assert size_and_weight(instance) == size_and_weight(bdmst.load(source))
    assert (set(instance.labels), notes) == ({"Suva", "Apia", "Noumea"}, "")


def test_an_edge_crosses_the_180th_meridian_the_short_way(write):
    features = json.loads(solved(write(PACIFIC), "tree.geojson").read_text())["features"]
    assert [each["geometry"]["coordinates"] for each in features[3:]] == [
        [[[178, -18], [180, -17]], [[-180, -17], [-174, -14]]],
        [[178, -18], [166, -22]],
    ]


def test_a_plot_keeps_the_pacific_in_one_piece(write):
    instance = bdmst.load(write(PACIFIC))
    assert np.ptp(longitudes_and_latitudes(instance, best_west(instance))[:, 0]) == 20


def test_tsplibs_degrees_and_minutes_are_written_as_degrees(write):
    node = nx.read_graphml(solved(write(GEO), "tree.graphml")).nodes["1"]
    point = json.loads(solved(write(GEO), "tree.geojson").read_text())["features"][0]
    assert [node["lon"], node["lat"]] == pytest.approx([-20.75, 38.5])
    assert point["geometry"]["coordinates"] == pytest.approx([-20.75, 38.5])
    assert bdmst.load(write(GEO), metric="haversine").points[0] == pytest.approx([38.5, -20.75])


def test_geojson_is_refused_for_the_plane(write):
    with pytest.raises(bdmst.InputError, match="GeoJSON needs latitudes"):
        solved(write("x,y\n0,0\n1,1"), "tree.geojson")


def test_the_summary_and_the_json_say_what_was_used(write):
    assert "Used      lat, lon, name\nIgnored   staff\n" in run("solve", write(PACIFIC), "-k", 2)
    reading = json.loads(run("solve", write(PACIFIC), "-k", 2, "--json"))["reading"]
    assert (reading["columns"]["lat"], reading["ignored"]) == ("lat", ["staff"])
