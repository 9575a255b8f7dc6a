"""One small input for each kind of reading fault. expected.csv says what each requires."""

import csv
import re
import runpy
from pathlib import Path

import pytest
from readings import needs_gis, size_and_weight
from suggestions import attempt, broken_promises, keywords, reachable

from bdmst.formats.reading.trees import read_tree
from bdmst.problem.tree import measure_tree

CASES = Path(__file__).with_name("cases")
ROWS = list(csv.DictReader((CASES / "expected.csv").read_text().splitlines()))
NEED_GIS = (".gpkg", ".kml", ".zip", "footprints.geojson", "-crs.geojson", "projected-wkt.csv")
TRUE_CAUSES = {
    "first-row-dropped.csv": r"line 1: 'NA' is not a number; --drop-unplaced .* \(Oak\)",
    "first-site-unplaced.csv": r"line 2: a number is missing; --drop-unplaced .* \(Fir\)",
    "formula-errors.xlsx": "row 5: '#REF!' is not a number",
    "points-without-coordinates.gml": "its nodes have no coordinates",
}
# The nearest table for each format that is not read.
NEAREST = {
    "pajek.net": "source,target,weight",
    "sndlib-native.txt": "source,target,weight",
    "sndlib-xml.xml": "source,target,weight",
    "terminals-after-edges.txt": "source,target,weight",
    "wind-site.yaml": "name,x,y",
    "wrapped-matrix-with-depot.txt": "only the weight matrix",
}


def cases(*requirements):
    chosen = [row for row in ROWS if not requirements or row["required"] in requirements]
    params = [
        pytest.param(
            row,
            id=f"{row['file']} {row['flags']}".strip(),
            marks=needs_gis if row["file"].endswith(NEED_GIS) else (),
        )
        for row in chosen
    ]
    return pytest.mark.parametrize("row", params)


def given(row):
    path = CASES / row["file"]
    source = runpy.run_path(str(path))["source"] if path.suffix == ".py" else path
    return source, keywords(row["flags"])


def is_expected(instance, row):
    expected = pytest.approx((int(row["n"]), float(row["mst_weight"])), abs=1e-6, rel=1e-8)
    return instance is not None and size_and_weight(instance) == expected


def test_every_requirement_has_its_test():
    tested = {"read", "read quietly", "read or say", "read or name", "refuse", "check"}
    assert {row["required"] for row in ROWS} == tested


@cases("read", "read quietly")
def test_it_is_read(row):
    instance, messages = attempt(*given(row))
    assert is_expected(instance, row), messages
    assert row["required"] == "read" or messages == []


@cases("read or say")
def test_it_is_read_or_a_suggested_option_settles_the_doubt(row):
    first, *followed = reachable(*given(row))
    if row["file"] == "name-case.csv":
        assert "'Ash' and 'ASH' differ only in case" in first.messages[0]
    elif not is_expected(first.instance, row):
        assert any(is_expected(instance, row) and not notes for instance, notes in followed)


@cases("read or name")
def test_it_is_read_or_called_unknown_with_no_line_blamed(row):
    instance, messages = attempt(*given(row))
    if row["file"] not in NEAREST:
        assert is_expected(instance, row)
        return
    [refusal] = messages
    assert "does not know this format" in refusal and NEAREST[row["file"]] in refusal
    assert not re.search(r"line \d|truncated|damaged|expected", refusal)


@cases("refuse")
def test_it_is_refused_with_the_true_cause(row):
    instance, messages = attempt(*given(row))
    assert instance is None and re.search(TRUE_CAUSES[row["file"]], messages[0])


@cases("check")
def test_its_tree_is_read(row):
    instance, _ = attempt(*given(row))
    edges = read_tree(CASES / row["file"].replace(".points", ".tree"), instance)
    assert measure_tree(instance, edges).weight == pytest.approx(float(row["mst_weight"]))


@cases()
def test_each_suggested_option_gives_the_promised_reading(row):
    source, options = given(row)
    assert broken_promises(source, options) + broken_promises(source, {}) == []
