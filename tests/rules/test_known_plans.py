"""A small network whose optima under nine sets of rules were proven by another method."""

import csv
import json
from pathlib import Path

import pytest

CASES = Path(__file__).with_name("cases")
ROWS = list(csv.DictReader((CASES / "optima.csv").read_text().splitlines()))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["flags"])
def test_exact_settles_each_plan_with_a_certificate(command, row):
    sites = CASES / "sites.csv"
    rules = [CASES / word if word.endswith(".csv") else word for word in row["flags"].split()]
    exact = "--algorithm", "exact", "--certificate", "proof.zip"
    status, _, error = command("solve", sites, *rules, *exact, "-o", "tree.csv")
    verdict = json.loads(command("verify", sites, "proof.zip", *rules, "--json")[1])
    if row["optimum"] == "none":
        assert status == 2 and "A tree exists with --max-length 4" in error
        assert verdict["valid"] and verdict["infeasible"] and verdict["lower_bound"] is None
    else:
        assert verdict["optimal"]
        assert verdict["weight"] == pytest.approx(float(row["optimum"]), abs=1e-6)
        assert command("check", sites, "tree.csv", *rules)[0] == 0
