"""The arguments of `bdmst.load`: what each may be, and the error for what it may not."""

import io
from collections import deque

import numpy as np
import pandas as pd
import pytest
from readings import read

import bdmst

POINTS = [[0.0, 0.0], [3.0, 0.0], [3.0, 4.5]]
NEVER_RIGHT = [1.5, 2, [], ["x"], {"x"}, b"utf-8", np.array([1, 2]), object()]
TEXT_OPTIONS = ["metric", "format", "encoding", "decimal", "zero", "asymmetric", "separator"]
WRONG_VALUES = {name: [*NEVER_RIGHT, 0, False, {}] for name in TEXT_OPTIONS} | {
    "columns": [*NEVER_RIGHT, 0, False, [("x", 1), ("y", 2)]],
    "header": [*NEVER_RIGHT, "no", "", 2],
    "disconnected": [*NEVER_RIGHT, "no", ""],
    "instance": ["2", 1.0, True, [], {}, np.array([1, 2])],
    "drop_unplaced": [*NEVER_RIGHT, "no", ""],
    **{
        name: [1.5, True, [], {}, b"Sheet1", np.array([1, 2])] for name in ("sheet", "layer", "crs")
    },
}


class ForeignArray:
    def __array__(self, dtype=None, copy=None):
        return np.array(POINTS, dtype)


@pytest.mark.parametrize("option", WRONG_VALUES)
def test_an_option_of_the_wrong_type_is_refused_whatever_the_source(write, option):
    for source in (write("x,y\n1,2\n3,4"), POINTS, "estein10-1", bdmst.load(POINTS)):
        for value in WRONG_VALUES[option]:
            with pytest.raises(bdmst.InputError, match=f"^{option} must be .*, not "):
                bdmst.load(source, **{option: value})


@pytest.mark.parametrize(
    "source", [None, 5, np.int64(5), 1.5, b"x,y\n1,2", {(0, 1)}, iter(POINTS), object(), len]
)
def test_a_source_of_the_wrong_type_is_refused(source):
    cause = f"must be a path, .* not an object of type {type(source).__name__}$"
    with pytest.raises(bdmst.InputError, match=cause):
        bdmst.load(source)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (io.StringIO("x,y\n1,2"), "give the file's path instead"),
        ("x,y\n" + "1,2\n" * 200, "cannot read it: File name too long"),
        ([([0], [1], {"weight": 1})], "the name of a node must be hashable"),
        (np.zeros((), [("x", float)]), "must have one row per node"),
    ],
    ids=["open file", "content for a path", "list for a name", "structured scalar"],
)
def test_a_mistaken_source_is_refused_with_its_cause(source, cause):
    with pytest.raises(bdmst.InputError, match=cause):
        bdmst.load(source)


@pytest.mark.parametrize("encoding", ["utf-9", "hex", "utf\0"])
def test_an_unknown_encoding_is_refused(write, encoding):
    with pytest.raises(bdmst.InputError, match="unknown encoding"):
        bdmst.load(write("x,y\n1,2"), encoding=encoding)


@pytest.mark.parametrize("source", [deque(POINTS), memoryview(np.array(POINTS)), ForeignArray()])
def test_whatever_numpy_converts_is_a_source(source):
    assert bdmst.load(source).points.tolist() == POINTS


@pytest.mark.parametrize(("header", "n"), [(np.True_, 2), (np.False_, 3)])
def test_numpys_booleans_say_whether_there_is_a_header(write, header, n):
    instance, notes = read(write("2 7\n0.5 0.25\n0.75 0.5"), header=header)
    assert (instance.n, notes) == (n, "")


def test_disconnected_takes_the_usual_truth_values():
    parts = [("a", "b", 1), ("c", "d", 1)]
    assert [bdmst.load(parts, disconnected=yes).n for yes in (True, np.True_, 1)] == [4, 4, 4]
    for no in (False, np.False_, 0, None):
        with pytest.raises(bdmst.InputError, match="the graph is disconnected"):
            bdmst.load(parts, disconnected=no)


def test_a_mapping_takes_headings_and_numbers_from_1(write):
    path = write("town,2,p,q\na,1,2,3\nb,4,5,6")
    instance, notes = read(path, columns={"x": "2", "Y": np.int64(4), "name": 1}, header=True)
    assert (instance.points.tolist(), instance.labels, notes) == ([[1, 3], [4, 6]], ("a", "b"), "")
    assert instance.origin.columns == {"x": "2", "y": "q", "name": "town"}


def test_an_integer_is_a_number_even_where_a_files_heading_spells_it(write):
    path = write("name,3,p,q\na,1,2,3\nb,4,5,6")
    instance = bdmst.load(path, columns={"x": 3, "y": "q"}, header=True)
    assert instance.points.tolist() == [[2, 3], [5, 6]]


@pytest.mark.parametrize("heading", ["east, in m", "e=1", " east ", "none"])
def test_a_heading_in_a_mapping_may_hold_anything(write, heading):
    frame = pd.DataFrame({"p": [7, 8], heading: [1, 2], "q": [3, 4]})
    for source in (frame, frame.to_dict("records"), write(frame.to_csv(index=False))):
        points = bdmst.load(source, columns={"x": heading, "y": "q"}).points
        assert points.tolist() == [[1, 3], [2, 4]]


def test_spaces_tell_a_frames_headings_apart():
    frame = pd.DataFrame({"e": [1, 2], " e": [3, 4]})
    assert bdmst.load(frame, columns={"x": " e", "y": "e"}).points.tolist() == [[3, 1], [4, 2]]


@pytest.mark.parametrize(
    ("labels", "columns", "first_point"),
    [
        (None, {"x": 0, "y": 2}, [10, 30]),
        ([3, 1, 2], {"x": 1, "y": 3}, [20, 10]),
        (["p", 1, 2020], {"x": 1, "y": 2020}, [20, 30]),
        (["p", "q", "r"], {"x": 1, "y": 3}, [10, 30]),
        (None, "x=1,y=2", [10, 20]),
    ],
)
def test_an_integer_is_a_frames_label_if_it_has_such_labels(labels, columns, first_point):
    frame = pd.DataFrame([[10, 20, 30], [40, 50, 60]], columns=labels)
    assert bdmst.load(frame, columns=columns).points[0].tolist() == first_point


def test_columns_keep_a_square_table_from_being_a_matrix():
    square = np.abs(np.subtract.outer(range(4), range(4)))
    for source, columns in ((square, {"x": 1, "y": 4}), (pd.DataFrame(square), {"x": 0, "y": 3})):
        assert bdmst.load(source, columns=columns).points.tolist() == square[:, [0, 3]].tolist()


def test_columns_settle_that_an_array_holds_edges():
    columns = {"source": 1, "target": 2, "weight": 3}
    instance, notes = read(np.array([[0, 1, 5], [1, 2, 7]]), columns=columns)
    assert (instance.dense()[1].tolist(), notes) == ([5, 0, 7], "")


@pytest.mark.parametrize("columns", [{"weight": None}, {"weight": "none"}, "weight=none"])
def test_without_a_weight_column_every_edge_weighs_1(write, columns):
    files = write("u,v,w\na,b,5"), write("p edge 2 1\ne 1 2 5", "dimacs")
    for source in (*files, [("a", "b", {"weight": 5})]):
        instance, notes = read(source, columns=columns)
        assert (instance.dense()[0, 1], notes) == (1, "")


@pytest.mark.parametrize(
    ("columns", "weight"), [({"weight": "none"}, 5), ({"weight": None}, 1), ("weight=none", 1)]
)
def test_only_a_mapping_can_select_the_heading_none(write, columns, weight):
    for source in (write("u,v,none\na,b,5"), [("a", "b", {"none": 5})]):
        assert bdmst.load(source, columns=columns).dense()[0, 1] == weight


@pytest.mark.parametrize(("column", "labels"), [("code", ["c7"]), (None, [0]), ("none", [0])])
def test_a_mapping_chooses_the_names_or_does_without(write, column, labels):
    geometry = {"type": "Point", "coordinates": [1, 2]}
    feature = {"type": "Feature", "geometry": geometry, "properties": {"name": "a", "code": "c7"}}
    for source in (write("name,code,x,y\na,c7,1,2"), feature):
        assert list(bdmst.load(source, columns={"name": column}).labels) == labels


@pytest.mark.parametrize(
    ("source", "columns", "cause"),
    [
        (POINTS, {"East": "x"}, "unknown column role 'east'"),
        (POINTS, {1: "x"}, "the keys of columns must be roles such as 'x', not 1"),
        (POINTS, {"x": 1.0, "y": 2}, "column for x must be a heading or a whole number, not 1.0"),
        (POINTS, {"x": True, "y": 2}, "column for x must be .*, not True"),
        (POINTS, {"x": 1, "y": None}, "column for y must be .*, not None"),
        (POINTS, {"x": [1], "y": 2}, r"column for x must be .*, not \[1\]"),
        (POINTS, {"x": 0, "y": 1}, "there is no column 0; they count from 1 to 2"),
        (POINTS, {"x": 1, "y": 3}, "there is no column 3"),
        (POINTS, {"x": 1}, "must give x and y"),
        (pd.DataFrame(POINTS), {"x": 1, "y": 2}, "no column 2; its labels are 0, 1"),
        ([("a", "b", {"km": 5})], {"weight": 3}, "unknown edge attribute '3'"),
    ],
)
def test_a_faulty_mapping_is_refused(source, columns, cause):
    with pytest.raises(bdmst.InputError, match=cause):
        bdmst.load(source, columns=columns)
