"""Inputs that are easily misread. Each is read correctly, or else its doubt is named."""

import numpy as np
import pytest
from readings import read
from suggestions import broken_promises

import bdmst

PLACES = [[64.5, -21.75], [-33.25, 151.5], [5.25, 10.0]]
PLACE_FORMS = {
    "camel_case": "siteName,decimalLatitude,decimalLongitude,elev\na,64.5,-21.75,1\n"
    "b,-33.25,151.5,2\nc,5.25,10,3",
    "run_together": "GEOID\tINTPTLAT\tINTPTLONG\n7\t64.5\t-21.75\n8\t-33.25\t151.5\n9\t5.25\t10",
    "german": "Ort;Länge;Breite\na;-21,75;64,5\nb;151,5;-33,25\nc;10;5,25",
    "one_cell": 'name,"lat, lon"\na,"64.5, -21.75"\nb,"-33.25,151.5"\nc,"(5.25, 10.0)"',
    "one_cell_reversed": "id;lng_lat\n1;-21.75, 64.5\n2;151.5, -33.25\n3;10.0, 5.25",
    "one_cell_marked": "64°30'N 21°45'W;a\n33°15'S 151°30'E;b\n5°15'N 10°0'E;c",
    "seconds": "a,21°45'00\"W,64°30'00\"N\nb,151°30'00\"E,33°15'00\"S\nc,10°00'00\"E,5°14'60\"N",
    "leading_letters": "lat,lon\nN 64 30,W 21 45\nS 33 15,E 151 30\nN 5 15,E 10 00",
    "colons": "latitude,longitude\n64:30:00,-21:45:00\n-33:15:00,151:30:00\n5:15:00,10:00:00",
    "split": "LatD,LatM,LatS,NS,LonD,LonM,LonS,EW,City\n64,30,0,N,21,45,0,W,a\n"
    "33,15,0,S,151,30,0,E,b\n5,15,0,N,10,0,0,E,c",
    "joined_minutes": "latd,latm,lond,lonm\n64,30,-21,45\n-33,15,151,30\n5,15,10,0",
    "lettered_units": "a,64d30m0sN,21d45m0sW\nb,33d15m0sS,151d30m0sE\nc,5d15m0sN,10d0m0sE",
    "signed_minutes": "lat_deg,lat_min,lon_deg,lon_min\n64,30,-21,45\n-33,15,151,30\n5,15,10,0",
    "bare_hemispheres": "a 64.5 N 21.75 W\nb 33.25 S 151.5 E\nc 5.25 N 10 E",
    "wkt_alone": "geom\nSRID=4326;POINT(-21.75 64.5)\nSRID=4326;POINT(151.5 -33.25)\n"
    "SRID=4326;POINT(10 5.25)",
}
PATH = [[0, 2, np.inf, np.inf], [2, 0, 3, np.inf], [np.inf, 3, 0, 5], [np.inf, np.inf, 5, 0]]
EDGE_FORMS = {
    "camel_case": "EdgeId,FromNode,ToNode,LengthKm,Lanes\n0,a,b,2,1\n1,b,c,3,1\n2,c,d,5,2",
    "numbered_ends": "city1,city2,miles\na,b,2\nb,c,3\nc,d,5",
    "tntp": "<NUMBER OF NODES> 4\n<END OF METADATA>\n\n"
    "~\tinit_node\tterm_node\tcapacity\tlength\t;\n"
    "\t1\t2\t900\t2\t;\n\t2\t3\t800\t3\t;\n\t3\t4\t700\t5\t;",
    "row_ends": "2 3 3;\n1 2 2;\n3 4 5;",
    "n_m_k": "4 3 2\n1 2 2\n2 3 3\n3 4 5",
    "n_then_m": "4\n3\n1 2 2\n2 3 3\n3 4 5",
    "blank_weight": "from,to,cost\na,b,2\nb,c,3\nc,d,5\na,d,",
    "parallel": "from,to,cost\na,b,2\nb,c,3\nc,d,5\nd,c,9\na,b,4",
    "dashes": "0,2,-,-\n2,0,3,-\n-,3,0,5\n-,-,5,0",
    "sparse_triangle": ",a,b,c,d\na,0\nb,2,0\nc,,3,0\nd,,,5,0",
    "unicode_forms": "u,v,w\na,\u00e9,2\ne\u0301,c,3\nc,d,5",
}
# The input, what the note must say, and the option that silences it, if there is one.
NOTED = {
    "unknown_headings": (
        "town,people,height\na,500,1.5\nb,700,2.5",
        "a guess",
        {"columns": "x=2,y=3"},
    ),
    "unknown_weight": ("from,to,year\na,b,1990\nb,c,2001", "weight=none", {"columns": "weight=3"}),
    "no_weight": ("from,to\na,b\nb,c", "every edge weighs 1", {"columns": "weight=none"}),
    "index_column": (",u,v\n0,a,b\n1,b,c\n2,c,d", "weighs 1", {"columns": "weight=none"}),
    "column_numbers": ("0 1\n120.5 4.5\n3.5 620.5", "may be a header", {"header": True}),
    "whole_count": ("3 2\n10 40\n35 62\n48 15", "may be counts", {"header": True}),
    "wrong_count": ("50 5\n.1 .2\n.3 .4\n.5 .1", "may be counts", {"header": False}),
    "bare_pairs": ("10 20\n20 30\n20 40\n40 50", "may be edges", {"format": "points"}),
    "bare_places": ("Oslo,59.9,10.7\nRome,41.9,12.5", "haversine", {"metric": "haversine"}),
    "map_as_xy": ("X,Y\n13.4,52.5\n13.1,52.4\n13.6,52.3", "haversine", {"metric": "euclidean"}),
    "load_as_z": ("1.5 2.5 10\n3.5 1.5 20\n2.5 4.5 10", "2-D", {"columns": "x=1,y=2"}),
    "xy_and_places": (
        "x,y,stop_lat,stop_lon\n1,2,3,4\n5,6,7,8",
        "places in stop_lat",
        {"columns": "x=x,y=y"},
    ),
    "zeros": ("0 0 1 1\n0 0 1 0\n1 1 0 1\n1 0 1 0", "--zero missing", {"zero": "edge"}),
    "star": ("0 1 1 1\n1 0 0 0\n1 0 0 0\n1 0 0 0", "--zero missing", {"zero": "missing"}),
    "quadrants": ("lat,lon,half\n1.5,2.5,SW\n3.5,4.5,NE", "may hold hemispheres", None),
    "full_stop": ("u,v,w\nAsh,b,5\nb,Ash.,5", "'Ash' and 'Ash.'", None),
    "unheaded_minutes": ("lat,a,lon,b\n64,30,21,45\n33,15,51,30", "may hold minutes", None),
    "far_hemispheres": ("half,id,lat,lon\nS,1,3.5,4.5\nN,2,5.5,6.5", "may hold hemispheres", None),
    "lost_row": ("Oak\nElm,164.1,21.9\nFir,160.4,5.3", "line 1 ('Oak') was left out", None),
    "padded_names": ("u,v,w\n1,2,5\n2,3,5\n3,1.0,5", "'1' and '1.0'", None),
    "wide_names": ("u,v,w\nA1,b,5\nb,\uff211,5", "differ only in case, width", None),
}
REFUSED = {
    "two_places": (
        "pickup_lat,pickup_lon,drop_lat,drop_lon\n1,2,3,4\n5,6,7,8",
        "lat=drop_lat,lon=drop_lon",
    ),
    "two_weights": ("from,to,km,cost\na,b,1,2", "weight=km or --columns weight=cost"),
    "both_ways": ("u,v,w\na,b,1\nb,a,2", "--asymmetric"),
    "wrong_hemisphere": ("lat,lon\n5.5N,3.5E\n6.5E,4.5E", "line 3: '6.5E' is not a latitude"),
    "sign_and_hemisphere": ("lat,NS,lon\n-5.5,N,3\n6.5,S,4", "line 2: the sign and the hem"),
    "wkt_line": (
        "WKT,id\nPOINT (1 2),1\nPOINT (3 4),2\nLINESTRING (0 0),3",
        "line 4: .* WKT point",
    ),
    "unsure_headings": ("opening time x y\n1 2 3\n4 5 6", "line 1, where 4 words head 3"),
    "ends_or_places": ("from,to,to_lat,to_lon\na,b,1.5,2.5\nb,c,3.5,4.5", "edges in from and to"),
    "unknown_first_row": ("Oak,unknown,unknown\nElm,1.5,2\nFir,3,4", "line 1: 'unknown' is not"),
    "lone_header": ("name,population", "neither numbers nor pairs"),
    "words": ("to be or not to be\nthat is the question", "neither numbers nor pairs"),
}
DESCRIBED = {
    "numbers_as_headings": ("e,n,2020,2021\n0,0,1,1\n3,4,1,1\n6,8,1,1", {"columns": "x=e,y=n"}),
    "misleading_title": ("from to\ne n\n0 0\n3 4\n6 8", {"columns": "x=e,y=n"}),
    "header_in_a_comment": ("# e n\n0 0\n3 4\n6 8", {"columns": "x=e,y=n"}),
    "count_above_header": ("3\ne,n\n0,0\n3,4\n6,8", {"columns": "x=e,y=n"}),
    "free_text": ("0 0 Ash\n3 4 New Bay Road\n6 8 Old Elm", {"columns": "x=1,y=2"}),
    "lists_in_cells": (
        "0,0,1;2;3\n3,4,1;5;3\n6,8,2;2;7",
        {"separator": "comma", "columns": "x=1,y=2"},
    ),
    "one_remark": ("0,0,\n3,4,new\n6,8,\n", {"columns": "x=1,y=2"}),
    "filled_diagonal": ("99,5,10\n5,99,7\n10,7,99", {"format": "matrix"}),
    "blank_diagonal": (",5,10\n5,,7\n10,7,", {"format": "matrix"}),
    "ends_after_a_key": ("7,a,b,5\n9,c,a,10", {"format": "edges", "columns": "weight=4"}),
}


@pytest.mark.parametrize("form", PLACE_FORMS)
def test_places_read_alike_however_they_are_written(write, form):
    instance, notes = read(write(PLACE_FORMS[form]))
    assert (instance.metric.name, notes) == ("haversine", "")
    assert instance.points == pytest.approx(np.array(PLACES))


@pytest.mark.parametrize("form", EDGE_FORMS)
def test_edges_read_alike_however_they_are_written(write, form):
    assert read(write(EDGE_FORMS[form]))[0].dense().tolist() == PATH


@pytest.mark.parametrize("doubt", NOTED)
def test_a_doubt_is_named_in_a_warning_and_in_the_origin(write, doubt):
    text, words, _ = NOTED[doubt]
    instance, notes = read(write(text))
    assert words in notes and words in " ".join(instance.origin.notes)


@pytest.mark.parametrize("doubt", [doubt for doubt in NOTED if NOTED[doubt][2]])
def test_an_option_settles_a_doubt(write, doubt):
    text, _, option = NOTED[doubt]
    assert read(write(text), **option)[1] == ""


@pytest.mark.parametrize("doubt", REFUSED)
def test_a_doubt_with_no_default_is_refused(write, doubt):
    text, cause = REFUSED[doubt]
    with pytest.raises(bdmst.InputError, match=cause):
        bdmst.load(write(text))


@pytest.mark.parametrize("doubt", NOTED | REFUSED)
def test_each_suggested_option_gives_the_promised_reading(write, doubt):
    assert broken_promises(write((NOTED | REFUSED)[doubt][0]), {}) == []


@pytest.mark.parametrize("form", DESCRIBED)
def test_options_that_describe_a_file_win_over_every_guess(write, form):
    text, options = DESCRIBED[form]
    assert bdmst.load(write(text), **options).dense()[0].tolist() == [0, 5, 10]


@pytest.mark.parametrize(("rule", "weight"), [("min", 1), ("max", 4), ("mean", 2.5)])
@pytest.mark.parametrize("text", ["u,v,w\na,b,1\nb,a,4\nb,c,7", ",a,b,c\na,0,1,\nb,4,0,7\nc,,,0"])
def test_two_directions_are_combined_and_a_lone_one_counts(write, text, rule, weight):
    assert read(write(text), asymmetric=rule)[0].dense()[1].tolist() == [weight, 0, 7]


@pytest.mark.parametrize("spare", ["height (m),5,9", "minutes,5,9", "min_temp,5,9", "side,E,E"])
def test_a_column_after_whole_degrees_is_not_part_of_them(write, spare):
    text = "lat,lon,{}\n10,20,{}\n30,-40,{}".format(*spare.split(","))
    instance, notes = read(write(text))
    assert (instance.points.tolist(), notes) == ([[10, 20], [30, -40]], "")


@pytest.mark.parametrize(
    ("first", "extra"),
    [("site1,site2", ["site1"]), ("Alaska,site2", ["Alaska"]), ("one1,one2", [])],
)
def test_a_first_row_of_names_is_a_header_only_if_they_are_not_nodes(write, first, extra):
    assert list(read(write(f"{first}\nsite2,b\nb,c"))[0].labels) == [*extra, "site2", "b", "c"]


def test_two_nodes_at_one_spot_raise_no_doubt_about_zeros(write):
    assert read(write("0 0 1 2\n0 0 1 2\n1 1 0 3\n2 2 3 0"))[1] == ""


def test_the_origin_says_what_was_used_and_what_was_not(write):
    origin = bdmst.load(write("Depots\nid,East,North,staff\n7,1,2,30\n9,3,4,12")).origin
    assert origin == ({"x": "East", "y": "North", "name": "id"}, ("line 1", "staff"), ())
