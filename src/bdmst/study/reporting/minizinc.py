"""An outside check of `exact`: optima that other solvers proved in the MiniZinc Challenge."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from bdmst.api.solve import solve
from bdmst.study.published import read_published
from bdmst.study.reporting.tables import Column, Table

COLUMNS = (
    Column("file", "File"),
    Column("k", "k", "{:d}"),
    Column("optimum", "Optimum, published", "{:g}"),
    Column("weight", "exact, measured", "{:g}"),
    Column("agreement", "Agreement"),
)
NOTE = (
    "Published: proven in the MiniZinc Challenge 2016, problem diameterc-mst. The instances are "
    "not part of this project; the setting records.minizinc names a folder that has them."
)


def table(settings: Mapping[str, Any]) -> Table:
    """Each instance that is in the folder takes under a second to prove."""
    rows = read_published("minizinc").to_dict("records")
    measured = pd.DataFrame([row | _measured(row, settings) for row in rows])
    return Table("An outside check of the proofs", measured, COLUMNS, [NOTE])


def _measured(row: Mapping[str, Any], settings: Mapping[str, Any]) -> dict[str, Any]:
    if not (folder := settings["minizinc"]) or not (path := Path(folder, row["file"])).exists():
        return {"agreement": "not run: no such file"}
    result = solve(path, row["k"], algorithm="exact", time_limit=settings["bound_seconds"])
    agreement = "the same optimum" if result.weight == row["optimum"] else "DIFFERENT"
    return {"weight": result.weight, "agreement": agreement if result.optimal else "not proven"}
