"""The target `partial`: tables of the runs that have been saved so far."""

from pathlib import Path

from bdmst.study.planning.plan import Plan
from bdmst.study.reporting import summary, table2
from bdmst.study.storing.tidy import aggregate_saved


def write(plan: Plan, folder: Path) -> None:
    """Write the main grid's runs, summary and Table 2 into `folder`, with the rest as missing."""
    aggregate_saved(plan, "main", runs := folder / "runs.csv")
    summary.write(plan, runs, folder / "summary")
    table2.write(plan, runs, folder / "table2")
