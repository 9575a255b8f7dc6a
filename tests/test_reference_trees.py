"""The trees in results/reference are valid, and weigh what its tables say.

Only the points come from bdmst, and tests/problem/test_estein.py checks those.
"""

import csv
import math
import re
from collections import defaultdict
from pathlib import Path

import networkx as nx
import pytest

import bdmst

REFERENCE = Path(__file__).parents[1] / "results/reference"
ROUNDING = 1e-12


def read_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def rows_by_tree():
    """Group the tables' rows by their tree's file, which names k unless it is that of Table 2."""
    records, optima = (read_rows(REFERENCE / name) for name in ("records.csv", "optima.csv"))
    table2_bounds = {row["instance"]: row["k"] for row in records}
    rows = defaultdict(list)
    for row in records + optima:
        suffix = "" if table2_bounds.get(row["instance"]) == row["k"] else f"-k{row['k']}"
        rows[f"{row['instance']}{suffix}.csv"].append(row)
    return dict(rows)


ROWS = rows_by_tree()


def diameter_of(tree):
    """In a tree, the node farthest from any other is an end of a longest path."""
    depths = nx.shortest_path_length(tree, 0)
    return nx.eccentricity(tree, max(depths, key=depths.get))


def test_every_row_has_a_tree_and_every_tree_a_row():
    assert ROWS
    assert {path.name for path in (REFERENCE / "trees").glob("*.csv")} == set(ROWS)


@pytest.mark.parametrize("name", ROWS)
def test_a_tree_meets_its_bound_and_has_its_stated_weight(name):
    points = bdmst.load(ROWS[name][0]["instance"]).points.tolist()
    lines = read_rows(REFERENCE / "trees" / name)
    edges = [(int(line["source"]), int(line["target"])) for line in lines]
    tree = nx.Graph(edges)
    assert set(tree) == set(range(len(points))) and len(edges) == len(points) - 1
    assert nx.is_connected(tree)

    lengths = [math.dist(points[a], points[b]) for a, b in edges]
    for line, length in zip(lines, lengths, strict=True):
        assert math.isclose(float(line["weight"]), length, rel_tol=ROUNDING)

    weight, diameter = math.fsum(lengths), diameter_of(tree)
    for row in ROWS[name]:
        lower_bound = float(row["lower_bound"])
        assert int(row["n"]) == len(points) and diameter <= int(row["k"])
        assert math.isclose(float(row["weight"]), weight, rel_tol=ROUNDING)
        assert lower_bound <= weight * (1 + ROUNDING)
        assert (row["optimal"] == "yes") == math.isclose(lower_bound, weight, rel_tol=ROUNDING)


@pytest.mark.parametrize(
    "path", sorted(REFERENCE.glob("new-records/*.csv")), ids=lambda path: path.stem
)
def test_a_tree_that_beat_a_record_weighs_what_its_name_says(path):
    instance, k, weight = re.fullmatch(r"(.*)-k(\d+)-(.*)", path.stem).groups()
    verdict = bdmst.check(instance, path, int(k))
    assert verdict.valid and math.isclose(verdict.weight, float(weight), rel_tol=1e-10)
