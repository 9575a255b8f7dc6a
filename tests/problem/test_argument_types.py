"""An argument of a wrong type gives an `InputError`, in every public function of the problem."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from oracles import assert_no_other_errors

from bdmst import InputError, Instance
from bdmst.problem.limits import Limits

POINTS = [[0, 0], [3, 4], [6, 8]]
LINE = Instance.from_points(POINTS)
PATH = {"n": 3, "edges": [(0, 1), (1, 2)], "weights": [1, 2]}
NAMED = {"labels": "abc", "name": "three"}


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (Instance.from_points, {"points": POINTS, "metric": "manhattan", **NAMED}),
        (Instance.from_matrix, {"matrix": LINE.dense(), **NAMED}),
        (Instance.from_edges, PATH | NAMED),
        (Instance.from_edges, PATH | {"disconnected": False}),
        (LINE.edge_weights, {"edges": [(0, 1)]}),
        (Limits.of, {"instance": LINE, "k": 2, "max_degree": 2}),
        (Limits.of, {"instance": LINE, "roots": [0], "hops": 2}),
    ],
)
def test_no_odd_value_raises_anything_but_an_input_error(function, arguments):
    assert_no_other_errors(function, arguments)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Instance.from_points(POINTS, metric=3), "metric must be a name .*, not 3"),
        (lambda: Instance.from_points(POINTS, labels=5), "labels must be a sequence .*, not 5"),
        (lambda: Instance.from_points(POINTS, labels=POINTS), "labels must be .* hashable"),
        (lambda: Instance.from_edges(**PATH | {"n": "3"}), "n must be a whole number, not '3'"),
        (lambda: Instance.from_edges(**PATH | {"n": 3.5}), "n must be a whole number, not 3.5"),
        (lambda: Instance.from_edges(**PATH | {"weights": [1, [2]]}), "weights must be a sequence"),
        (lambda: Limits.of(LINE, roots=[[0, 1]], hops=2), r"root '\[0, 1\]' is not a node"),
        (lambda: Limits.of("cities.csv", roots=0, hops=2), "instance must be an Instance"),
    ],
)
def test_the_error_names_the_argument(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("container", [str, list, dict.fromkeys, lambda text: pd.Index([*text])])
def test_labels_may_come_in_any_sized_collection(container):
    assert Instance.from_points(POINTS, labels=container("abc")).labels == ("a", "b", "c")


@pytest.mark.parametrize("n", [np.int8(3), np.array(3), 3.0])
def test_n_may_be_any_whole_number(n):
    assert Instance.from_edges(**PATH | {"n": n}).n == 3


@pytest.mark.parametrize(("name", "text"), [(7, "7"), (Path("a.csv"), "a.csv"), (None, "None")])
def test_any_value_may_be_the_name(name, text):
    assert Instance.from_points(POINTS, name=name).name == text


@pytest.mark.parametrize("roots", [1, "1", np.int64(1), np.array(1), np.array([1, 1]), {1}])
def test_a_root_may_come_alone_or_in_a_collection(roots):
    assert Limits.of(LINE, roots=roots, hops=2).roots == (1,)


def test_complex_coordinates_are_refused_rather_than_cut_to_their_real_parts():
    with pytest.raises(InputError, match="real numbers"):
        Instance.from_points(np.array([[0], [3 + 4j]]))
