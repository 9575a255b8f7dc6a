"""Text tables and TSPLIB files: their many spellings, and the refusal of faulty ones."""

import csv
import gzip
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from readings import read

import bdmst
from bdmst.problem.mst import minimum_spanning_tree

CLEAN = "name,x,y\nZürich,1.5,2\nNew York,-3.25,40\n007,5,6.125\nBern,8,1\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
SAVED_FORMS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf16": CLEAN.encode("utf-16"),
    "utf16_unmarked": CLEAN.encode("utf-16-be"),
    "gzip": gzip.compress(CLEAN.encode()),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "  "),
    "semicolons": SEMICOLONS,
    "sep_line": "sep=;\n" + SEMICOLONS,
    "title": "Depots, as of 2024\n\n" + CLEAN,
    "blank_rows": CLEAN.replace("\n", "\n,,\n\n"),
    "comments": "# made up\n" + CLEAN.replace("Bern", "# 1,2,3\nBern"),
    "case_and_units": CLEAN.replace("name,x,y", " NAME , X (m), Y_Coord"),
    "extra_columns": CLEAN.replace("\n", ",7,ok\n").replace("y,7,ok", "y,size,note"),
    "cells_like_their_heading": CLEAN.replace("\n", ",done\n"),
    "tabs_in_cells": CLEAN.replace("\n", ",a\tb\n").replace("y,a\tb", "y,memo"),
    "some_remarks": CLEAN.replace("y\n", "y,remark\n")
    .replace("0\n", "0,new\n")
    .replace("5\n", "5,old\n"),
    "margin": "".join(f",{line}" for line in CLEAN.splitlines(keepends=True)),
    "no_header": CLEAN.partition("\n")[2],
    "typographic_minus": CLEAN.replace("-", "\u2212"),
}
MATRIX = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
MATRIX_FORMS = {
    "plain": "0 1 2 3\n1 0 4 5\n2 4 0 6\n3 5 6 0",
    "named": ",a,b,c,d\na,0,1,2,3\nb,1,0,4,5\nc,2,4,0,6\nd,3,5,6,0",
    "named_shuffled": "D,C,,A,B,note\n3,2,a,0,1,ok\n5,4,b,1,0,ok\n6,0,c,2,4,ok\n0,6,d,3,5,ok",
    "named_spaces": "a b c d\na 0 1 2 3\nb 1 0 4 5\nc 2 4 0 6\nd 3 5 6 0",
    "header_only": "a,b,c,d\n0,1,2,3\n1,0,4,5\n2,4,0,6\n3,5,6,0",
    "numbered": ",0,1,2,3\n0,0,1,2,3\n1,1,0,4,5\n2,2,4,0,6\n3,3,5,6,0",
    "crossed_diagonal": ",a,b,c,d\na,X,1,2,3\nb,1,X,4,5\nc,2,4,X,6\nd,3,5,6,X",
    "lower": "0\n1 0\n2 4 0\n3 5 6 0",
    "upper": "0,1,2,3\n,0,4,5\n,,0,6\n,,,0",
    "counted": "4\n0 1 2 3\n1 0 4 5\n2 4 0 6\n3 5 6 0",
    "wrapped": "4\n0 1 2 3 1\n0 4 5 2 4\n0 6 3 5 6\n0",
    "edges": "1 2 1\n1 3 2\n1 4 3\n2 3 4\n2 4 5\n3 4 6",
    "edges_counted": "4 6\n0 1 1\n0 2 2\n0 3 3\n1 2 4\n1 3 5\n2 3 6",
    "edges_named": "Cost;From;To\n1;a;b\n2;a;c\n3;a;d\n4;b;c\n5;b;d\n6;c;d",
    "edges_unheaded": "a b 1\na c 2\na d 3\nb c 4\nb d 5\nc d 6",
}
TSPLIB_LAYOUTS = {
    "FULL_MATRIX": "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0",
    "UPPER_ROW": "1 2 3 4 5 6",
    "LOWER_COL": "1 2 3 4 5 6",
    "LOWER_ROW": "1 2 4 3 5 6",
    "UPPER_COL": "1 2 4 3 5 6",
    "UPPER_DIAG_ROW": "0 1 2 3 0 4 5 0 6 0",
    "LOWER_DIAG_COL": "0 1 2 3 0 4 5 0 6 0",
    "LOWER_DIAG_ROW": "0 1 0 2 4 0 3 5 6 0",
    "UPPER_DIAG_COL": "0 1 0 2 4 0 3 5 6 0",
}
MATRIX_FORMS |= {
    layout: "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
    f"EDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{weights}\nEOF"
    for layout, weights in TSPLIB_LAYOUTS.items()
}
TSPLIB_POINTS = "dimension : {}\nedge_weight_type : {}\nnode_coord_section\n1 0 0\n2 3.2 4.1\n"
REFUSALS = {
    "empty": (" \n", "empty"),
    "binary": (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
    "cut_workbook": (b"PK\x03\x04rest", "workbook or an archive, but is truncated"),
    "other_code_page": (CLEAN.replace("Zürich", "Москва").encode("cp1251"), "line 2 .* --encoding"),
    "stray_byte": (CLEAN.encode().replace(b"Bern", b"B\xffrn"), "line 5 has a stray byte"),
    "total_row": (CLEAN + "Total,11.25,49.125\n", "line 6 is a total"),
    "no_diagonal": ("1.5\n2 4\n3 5 6\n1 2 3 4\n5 6 7 8 9\n", "must include its diagonal"),
    "cut_named_matrix": (MATRIX_FORMS["named"].rpartition("\n")[0], "no row for column 5"),
    "emptied_column": (",a,b,c\na,0,1,\nb,1,0,\nc,2,4,", "line 2, weight 3: a number is missing"),
    "header_only": ("x,y\n", "no rows below"),
    "nan": ("x,y\n1,2\nnan,3\n", "line 3: a coordinate is nan"),
    "word": ("x,y\n1,2\n3,oops\n5,6\n", "line 3: 'oops' is not a number"),
    "word_in_first_row": ("oops,2\n3,4\n5,6\n7,8\n", "line 1: 'oops' is not a number"),
    "cut_row": ("x,y\n1,2\n3,4\n5", "line 4: a number is missing"),
    "unquoted_comma": ("x,y\n1,2\n3,5,4\n6,7\n", "line 3: expected 2 cells, found 3"),
    "open_quote": ('name,x,y\na,1,2\n"b,3,4\nc,5,6\n', "line 3: a quote"),
    "same_name": ("name,x,y\na,1,2\na,3,4\n", "line 3: the name 'a' is on line 2"),
    "thousands_or_decimals": ("x\ty\n1,234\t5\n2\t3,000\n", "line 2: '1,234' .* --decimal"),
    "two_decimal_marks": ("x;y\n1,5;2\n2.5;3\n", "line 3: '2.5' does not fit"),
    "edges_or_points": ("5 7 1\n9 2 4\n3 3 8\n6 1 2\n", "--format edges or --format points"),
    "unknown_third_column": ("a,b,c\n1.5,2,3\n4,5.5,6\n", "--columns"),
    "two_kinds_of_position": ("x,y,lat,lon\n1,2,3,4\n", "--columns x=x,y=y"),
    "negative": ("from,to,cost\na,b,1\nb,c,-2\n", "line 3: the weight is -2"),
    "disconnected": ("from,to,cost\na,b,1\nc,d,2\n", "no path joins node 'a' and node 'c'"),
    "asymmetric": (MATRIX_FORMS["named"].replace("b,1", "b,9"), "'a' and 'b' .* --asymmetric"),
    "nan_weight": (MATRIX_FORMS["plain"].replace("6 0", "nan 0"), "line 4, weight 3"),
    "cut_matrix": ("0 1 2 3 4\n1 0 4 5 1\n2 4 0 6 1\n", "truncated"),
    "cut_points": ("3\n.1 .2\n.3 .4\n", "line 1 announces 3 nodes, but 2"),
    "cut_instances": ("2\n1\n.1 .2\n", "announces 2 instances, but 1"),
    "several": ("2\n1\n.1 .2\n1\n.3 .4\n", "--instance 1 to 2"),
    "billion": ("1000000000\n.1 .2\n", "more than the limit"),
    "cut_tsplib": (TSPLIB_POINTS.format(3, "EUC_2D"), "line 5: expected 3 nodes, found 2"),
    "billion_tsplib": (TSPLIB_POINTS.format(10**9, "EUC_2D"), "more than the limit"),
    "unknown_tsplib": (TSPLIB_POINTS.format(2, "XRAY1"), "unknown EDGE_WEIGHT_TYPE"),
}


def assert_is_clean(instance):
    assert instance.labels == ("Zürich", "New York", "007", "Bern")
    assert instance.points.tolist() == [[1.5, 2], [-3.25, 40], [5, 6.125], [8, 1]]


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_points_read_alike_however_they_were_saved(write, form):
    assert_is_clean(bdmst.load(write(SAVED_FORMS[form])))


def test_windows_1252_is_read_with_a_note(write):
    with pytest.warns(UserWarning, match="Windows-1252"):
        assert_is_clean(bdmst.load(write(CLEAN.encode("cp1252"))))


@pytest.mark.parametrize("form", MATRIX_FORMS)
def test_weights_read_alike_in_every_layout(write, form):
    assert bdmst.load(write(MATRIX_FORMS[form])).dense().tolist() == MATRIX


@pytest.mark.parametrize("fault", REFUSALS)
def test_refusals_name_the_file_and_the_cause(write, fault):
    content, cause = REFUSALS[fault]
    with pytest.raises(bdmst.InputError, match=f"input.txt: .*{cause}"):
        bdmst.load(write(content))


@pytest.mark.parametrize(
    ("fault", "option", "first_point"),
    [
        ("other_code_page", {"encoding": "cp1251"}, [1.5, 2]),
        ("thousands_or_decimals", {"decimal": ","}, [1.234, 5]),
        ("thousands_or_decimals", {"decimal": "."}, [1234, 5]),
        ("edges_or_points", {"format": "points"}, [5, 7, 1]),
        ("unknown_third_column", {"columns": "x=C,y=1"}, [3, 1.5]),
        ("two_kinds_of_position", {"columns": "lat=lat,lon=lon"}, [3, 4]),
        ("same_name", {"columns": "x=x,y=y"}, [1, 2]),
        ("several", {"instance": 2}, [0.3, 0.4]),
    ],
)
def test_the_named_option_settles_an_ambiguity(write, fault, option, first_point):
    assert read(write(REFUSALS[fault][0]), **option)[0].points[0].tolist() == first_point


@pytest.mark.parametrize(
    ("kind", "weights"),
    [
        ("EUC_2D", [5, 5]),  # from 5.2 and 4.7
        ("CEIL_2D", [6, 5]),
        ("MAN_2D", [7, 7]),  # from 7.3 and 6.6
        ("MAX_2D", [4, 4]),  # from 4.1 and 3.7
        ("ATT", [2, 2]),  # from 1.64 and 1.49
    ],
)
def test_tsplib_rounding(write, kind, weights):
    text = TSPLIB_POINTS.format(3, kind) + "3 2.9 3.7\n"
    assert bdmst.load(write(text)).dense()[0, 1:].tolist() == weights


def test_tsplib_geo_has_minutes_after_the_point(write):
    """1.30 is 1.5 degrees, which is 166.99 km along the equator of TSPLIB's sphere."""
    text = TSPLIB_POINTS.format(2, "GEO").replace("3.2 4.1", "0 1.30")
    assert bdmst.load(write(text)).dense()[0, 1] == 167


@pytest.mark.parametrize(("header", "metric"), [("Longitude,Latitude", None), ("x,y", "haversine")])
def test_places_are_great_circle_kilometres_apart(write, header, metric):
    instance = bdmst.load(write(f"{header}\n2.3522,48.8566\n-0.1276,51.5072\n"), metric=metric)
    assert instance.dense()[0, 1] == pytest.approx(343.5, abs=0.1)


def test_every_sample_gives_its_mst_weight(samples):
    rows = list(csv.DictReader((samples / "mst_weights.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        number = int(row["instance"]) if row["instance"] else None
        instance = bdmst.load(samples / row["file"], instance=number, metric=row["metric"] or None)
        assert instance.n == int(row["n"])
        assert minimum_spanning_tree(instance).weight == pytest.approx(
            float(row["mst_weight"]), 1e-7
        )


@given(
    st.lists(st.tuples(*[st.floats(-1e6, 1e6)] * 2), min_size=3, max_size=12),
    st.sampled_from([",", "\t", " ", "|"]),
    st.sampled_from(["", "x,y\n"]),
)
def test_written_points_come_back_exactly(write, points, separator, header):
    text = header + "".join(f"{x!r},{y!r}\n" for x, y in points)
    assert np.array_equal(bdmst.load(write(text.replace(",", separator))).points, points)


@settings(max_examples=1500)
@given(
    st.sampled_from([CLEAN, SEMICOLONS, TSPLIB_POINTS.format(2, "GEO"), *MATRIX_FORMS.values()]),
    st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 12), st.text('0129.,;-e \t\n"#xé\0', max_size=3)),
        min_size=1,
        max_size=3,
    ),
)
def test_damaged_files_are_read_or_refused_cleanly(write, text, edits):
    for share, length, replacement in edits:
        start = int(share * len(text))
        text = text[:start] + replacement + text[start + length :]
    with warnings.catch_warnings(action="error"):
        warnings.simplefilter("ignore", UserWarning)  # notes
        try:
            instance = bdmst.load(write(text))
        except bdmst.InputError as error:
            assert "input.txt: " in str(error)
        else:
            assert 0 <= minimum_spanning_tree(instance).weight < np.inf
