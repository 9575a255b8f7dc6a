"""What a program can do with a result: label, tabulate, write, plot and print it."""

import datetime
import json
import pickle
from itertools import pairwise
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from oracles import edge_set

import bdmst

CITIES = Path(__file__).parents[2] / "examples/cities.csv"
LABELS = {
    "shuffled": [2, 0, 3, 1],
    "from 1": [1, 2, 3, 4],
    "NumPy": list(np.array([40, 10, 30, 20])),
    "tuples": [(0, 0), (0, 1), (1, 0), (1, 1)],
    "dates": [datetime.date(2008, 7, day) for day in (12, 13, 14, 15)],
    "markup": ["=1+1", "<script>", "$x^$", 'a "b", c'],
}


def on_a_line(labels):
    """An instance whose best tree joins each label to the next, with the weights 1, 2 and 3."""
    return bdmst.Instance.from_points([[0, 0], [1, 0], [3, 0], [6, 0]], labels=labels)


@pytest.mark.parametrize("labels", LABELS.values(), ids=LABELS)
def test_edges_come_with_the_users_own_labels(labels):
    result, path = bdmst.solve(on_a_line(labels), k=3), list(pairwise(labels))
    assert (result.named_edges, result.edges) == (path, [(0, 1), (1, 2), (2, 3)])
    assert result.to_pandas().to_dict("list") == {
        "source": labels[:-1],
        "target": labels[1:],
        "weight": [1, 2, 3],
    }


def test_a_graph_with_whole_number_labels_gets_its_own_edges_back():
    graph = nx.Graph()
    graph.add_weighted_edges_from([(2, 0, 1), (0, 3, 1), (3, 1, 1), (2, 1, 9)])
    assert edge_set(bdmst.solve(graph, k=3).named_edges) == edge_set([(2, 0), (0, 3), (3, 1)])


@pytest.mark.parametrize("suffix", ["csv", "json", "graphml"])
@pytest.mark.parametrize("labels", LABELS.values(), ids=LABELS)
def test_a_written_tree_reads_back_as_the_same_tree(tmp_path, labels, suffix):
    result = bdmst.solve(on_a_line(labels), k=3)
    result.write(path := str(tmp_path / f"tree.{suffix}"))
    assert edge_set(bdmst.check(result.instance, path, k=3).tree.edges) == edge_set(result.edges)


def test_json_keeps_numpy_labels_as_numbers(tmp_path):
    bdmst.solve(on_a_line(LABELS["NumPy"]), k=3).write(tmp_path / "tree.json")
    assert json.loads((tmp_path / "tree.json").read_text())["nodes"] == [40, 10, 30, 20]


@pytest.mark.parametrize("name", ["tree.csv", "tree.graphml", "tree.geojson"])
def test_the_command_and_the_library_write_and_print_the_same(command, name):
    printed = command("solve", CITIES, "-k", 2, "-o", name)[1]
    result = bdmst.solve(CITIES, k=2)
    result.write(f"python-{name}")
    assert Path(f"python-{name}").read_bytes() == Path(name).read_bytes()
    assert printed.rpartition("seed 1")[0] == str(result).rpartition("seed 1")[0] != ""


@pytest.mark.parametrize(
    ("labels", "name", "cause"),
    [
        (None, "tree.xls", "must end in"),
        (None, "nowhere/tree.csv", "not a writable directory"),
        (None, "tree.geojson", "needs latitudes"),
        ([1, "1", 2, 3], "tree.csv", "2 nodes would be named '1'"),
        (["a b", "a\nb", "c", "d"], "tree.graphml", "2 nodes would be named 'a b'"),
    ],
)
def test_a_file_that_cannot_hold_the_tree_is_refused(tmp_path, labels, name, cause):
    with pytest.raises(bdmst.InputError, match=cause):
        bdmst.solve(on_a_line(labels), k=3).write(tmp_path / name)
    assert list(tmp_path.iterdir()) == []


def test_a_plot_goes_to_a_file_to_given_axes_or_to_pyplot(tmp_path):
    result, own = bdmst.solve(on_a_line(LABELS["markup"]), k=3), Figure().subplots()
    result.plot(tmp_path / "tree.png")
    assert (tmp_path / "tree.png").read_bytes().startswith(b"\x89PNG")
    assert result.plot(ax=own) is own and len(own.collections[0].get_segments()) == 3
    assert pyplot.get_fignums() == []
    figure = result.plot().figure
    figure.savefig(tmp_path / "later.svg")
    assert pyplot.get_fignums() == [figure.number]
    assert "<!-- $x^$ -->" in (tmp_path / "later.svg").read_text()
    pyplot.close(figure)


def test_a_notebook_shows_a_picture_and_keeps_names_as_text():
    html = bdmst.solve(on_a_line(LABELS["markup"]), roots="<script>", hops=2)._repr_html_()
    assert "&lt;script&gt;" in html and "<script>" not in html
    assert 'src="data:image/png;base64,iVBOR' in html


def test_a_result_without_a_tree_says_so(tmp_path):
    result = bdmst.solve("estein100-1", k=2, algorithm="eanp", parameters={"patience": 2})
    assert result.named_edges is None and "no run found a tree" in result._repr_html_()
    for use in (result.to_pandas, result.plot, lambda: result.write(tmp_path / "tree.json")):
        with pytest.raises(ValueError, match="no run found a tree"):
            use()
    with pytest.raises(bdmst.InputError, match="holds no tree"):
        bdmst.solve("estein100-1", k=2, start=result)


def test_a_single_node_has_an_empty_table():
    table = bdmst.solve([[0, 0]], k=0).to_pandas()
    assert (len(table), list(table)) == (0, ["source", "target", "weight"])


def test_a_result_survives_pickling():
    result = bdmst.solve(on_a_line(LABELS["dates"]), k=3)
    assert pickle.loads(pickle.dumps(result)).named_edges == result.named_edges


def test_a_sweep_tabulates_writes_and_shows_itself(tmp_path):
    curve = bdmst.sweep(on_a_line(None), k=[2, 3])
    curve.write(tmp_path / "curve.csv")
    assert curve.to_pandas()[["k", "weight"]].to_numpy().tolist() == [[2, 8], [3, 6]]
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "curve.csv"), curve.to_pandas())
    assert "33.33%" in str(curve) and "33.33%" in curve._repr_html_()
    assert curve.plot(ax=Figure().subplots()).lines[0].get_ydata().tolist() == [8, 6]


@pytest.mark.parametrize(
    "wrong",
    [
        {"k": "3"},
        {"k": 2.5},
        {"algorithm": ["anneal"]},
        {"parameters": "effort=2"},
        {"parameters": {"effort": "high"}},
        {"bound": "no"},
        {"progress": True},
        {"runs": None},
        {"seed": 1.5},
        {"time_limit": "2"},
        {"start": 5},
        {"start": [1, 2, 3]},
        {"start": [(0, 1, 1.0)]},
        {"start": [([0], [1])]},
        {"start": np.float64(3)},
        {"start": pd.DataFrame({"a": [0], "b": [1], "c": [2]})},
    ],
    ids=str,
)
@pytest.mark.parametrize("function", [bdmst.solve, bdmst.sweep])
def test_an_argument_of_the_wrong_type_is_an_input_error(function, wrong):
    with pytest.raises(bdmst.InputError):
        function(on_a_line(None), **{"k": 3} | wrong)


def test_a_path_or_axes_of_the_wrong_type_are_an_input_error():
    result = bdmst.solve(on_a_line(None), k=3)
    for use in (lambda: result.write(5), lambda: result.plot(5), lambda: result.plot(ax="left")):
        with pytest.raises(bdmst.InputError, match="must be"):
            use()
