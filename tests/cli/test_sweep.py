import csv
import json
from pathlib import Path

import pytest

import bdmst


def test_a_sweep_never_rises_and_stops_at_the_mst(command):
    options = ("-k", "1..999", "-o", "curve.csv", "--plot", "curve.svg", "--json", "--bound")
    status, out, err = command("sweep", "estein20-1", *options, "--set", "effort=0.01")
    steps = json.loads(out)
    weights, floor = [step["weight"] for step in steps], bdmst.solve("estein20-1", 19).weight
    assert status == 0 and "k = 1 and below are left out" in err
    assert [step["k"] for step in steps] == list(range(2, 2 + len(steps)))
    assert weights == sorted(weights, reverse=True) and weights[-2] > weights[-1] == floor
    assert all(floor <= step["lower_bound"] <= step["weight"] for step in steps)
    rows = list(csv.DictReader(Path("curve.csv").read_text().splitlines()))
    assert [(float(row["weight"]), float(row["mst"])) for row in rows] == [
        (w, floor) for w in weights
    ]
    assert "No limit (MST)" in Path("curve.svg").read_text()


def test_a_sweep_under_a_cap_ends_where_the_limit_stops_mattering():
    curve = bdmst.sweep("estein10-1", range(10**12), max_degree=2, parameters={"effort": 0.05})
    assert [result.k for result in curve] == [9] and curve[0].weight > curve.floor


def test_ctrl_c_ends_a_sweep_with_the_steps_so_far():
    def interrupt(progress):
        if not progress.finished:
            raise KeyboardInterrupt

    curve = bdmst.sweep("estein1000-6", [8, 10, 12], progress=interrupt)
    assert curve.interrupted and len(curve) == 1 and curve[0].feasible


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("-k", "9..4"), "smaller number goes first"),
        (("-k", "4-9"), "a range looks like 4..20"),
        (("-k", "0..1"), "k must be at least 2"),
        (("-k", "4..6", "--algorithm", "eanr"), "sweep with anneal or exact"),
        (("--hops", "2..3"), "at least one root"),
        (("-k", "4", "-o", "curve.graphml"), "must end in .csv, .json"),
    ],
)
def test_a_mistaken_sweep_gets_one_message(command, arguments, message):
    status, out, err = command("sweep", "estein20-1", *arguments)
    assert (status, out, err.count("\n")) == (2, "", 1) and message in err


def test_a_sweep_says_once_that_its_bounds_ignore_the_cap(command, monkeypatch):
    monkeypatch.setattr("bdmst.bounds.SECONDS_PER_DUAL", 1000)
    options = ("-k", "6,7", "--max-degree", 3, "--bound", "--set", "effort=0.01")
    status, _, err = command("sweep", "estein20-1", *options)
    assert status == 0 and err.count("ignores the maximum degree; a time limit of over") == 1
