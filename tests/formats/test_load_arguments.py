"""The arguments of `bdmst.load`: what each may be, and the error for what it may not."""

import io
from collections import deque

import numpy as np
import pytest
from readings import read

import bdmst

POINTS = [[0.0, 0.0], [3.0, 0.0], [3.0, 4.5]]
NEVER_RIGHT = [1.5, 2, [], ["x"], {"x"}, b"utf-8", np.array([1, 2]), object()]
TEXT_OPTIONS = ["metric", "format", "encoding", "decimal", "zero", "asymmetric"]
WRONG_VALUES = {name: [*NEVER_RIGHT, 0, False, {}] for name in TEXT_OPTIONS} | {
    "columns": [*NEVER_RIGHT, 0, False, [("x", 1), ("y", 2)]],
    "header": [*NEVER_RIGHT, "no", "", 0, 1],
    "disconnected": [*NEVER_RIGHT, "no", ""],
    "instance": ["2", 1.0, True, [], {}, np.array([1, 2])],
    "sheet": [1.5, True, [], {}, b"Sheet1", np.array([1, 2])],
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
    ],
    ids=["open file", "content for a path", "list for a name"],
)
def test_a_mistaken_source_is_refused_with_its_cause(source, cause):
    with pytest.raises(bdmst.InputError, match=cause):
        bdmst.load(source)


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
