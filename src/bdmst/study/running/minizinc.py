"""An outside check of `exact`: solve instances whose optima other solvers have proven.

They are those of the problem diameterc-mst in the MiniZinc Challenge 2016. They are not part of
this project, so only those in the folder that the setting `records.minizinc` names are solved.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from bdmst.api.solve import solve
from bdmst.study.planning.plan import Plan
from bdmst.study.published import read_published
from bdmst.study.reporting.frames import write_csv


def write_comparison(plan: Plan, output: Path) -> None:
    """Write the table of `compare_optima` as CSV."""
    write_csv(compare_optima(plan.settings["records"]), output)


def compare_optima(settings: Mapping[str, Any]) -> pd.DataFrame:
    """Return a row for each published optimum, with our weight and whether the two agree.

    `settings` needs the keys `minizinc` and `bound_seconds` of the section `records`.
    """
    rows = read_published("minizinc").to_dict("records")
    return pd.DataFrame([row | _solve(row, settings) for row in rows])


def _solve(row: Mapping[str, Any], settings: Mapping[str, Any]) -> dict[str, Any]:
    if not (folder := settings["minizinc"]) or not (path := Path(folder, row["file"])).exists():
        return {"agreement": "not run: no such file"}
    result = solve(path, row["k"], algorithm="exact", time_limit=settings["bound_seconds"])
    agreement = "the same optimum" if result.weight == row["optimum"] else "DIFFERENT"
    return {"weight": result.weight, "agreement": agreement if result.optimal else "not proven"}
