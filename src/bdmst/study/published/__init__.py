"""Figures that others published, or that were measured elsewhere. None is a result of this code.

table1.csv, table2.csv
    As printed by de Lima, Rothlauf and Delbem (GECCO 2008, doi 10.1145/1389095.1389279).
heuristics.csv
    Best and mean of n starts, from Singh and Gupta (2007), second-hand.
records.csv
    The best known weights for the rows of Table 2.
    best_published: the best of Table 2 and of Gruber, van Hemert and Raidl (2006), second-hand.
    lbsa_*: github.com/1497135676/LBSA4BDMST with default settings, on one AMD EPYC (Zen 4) core.
    best_seen: the lightest tree from those runs or from prototypes of this project. Only
    results/records.csv shows it, because a released column stays.
minizinc.csv
    Optima proven in the MiniZinc Challenge 2016 (diameterc-mst), from its published results.
"""

import csv
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

PAPER = "de Lima, Rothlauf and Delbem (GECCO 2008)"
SECOND_HAND = (
    "second-hand, read from the 2011 compilation results.xlsx in the history of "
    "github.com/jackson-chris/BDMST"
)
TABLE2_RIVALS = ("jr-pea", "pea-i", "jr-esea")

FOLDER = Path(__file__).parent


def read_published(name: str) -> "pd.DataFrame":
    """Return the published table with this file stem.

    Rows about an instance get its built-in name in the column `instance`.
    """
    import pandas as pd

    table = pd.read_csv(FOLDER / f"{name}.csv")
    if "number" in table:
        table.insert(0, "instance", list(map(_instance_name, table["n"], table["number"])))
    return table


@cache
def table2_bounds() -> dict[str, int]:
    """Return the bound k of each instance in Table 2, by its name, without importing pandas."""
    rows = csv.DictReader((FOLDER / "table2.csv").read_text().splitlines())
    return {_instance_name(row["n"], row["number"]): int(row["k"]) for row in rows}


def tree_file_name(instance: str, k: int) -> str:
    """Return the name of a best tree's file, which gives k unless it is that of Table 2."""
    return f"{instance}.csv" if table2_bounds().get(instance) == k else f"{instance}-k{k}.csv"


def _instance_name(n: object, number: object) -> str:
    return f"estein{n}-{number}"
