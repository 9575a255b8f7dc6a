"""The summary table, which has a row for every search of the main grid."""

from pathlib import Path

from bdmst.study.planning.grids import searches_of
from bdmst.study.planning.plan import Plan
from bdmst.study.reporting.cautions import changed_parameters, mixed_processors
from bdmst.study.reporting.frames import read_summary
from bdmst.study.reporting.tables import CHANGE, COUNT, Column, Table, percent_above

COLUMNS = (
    Column("instance", "Instance"),
    Column("n", "n", "{:d}"),
    Column("k", "k", "{:d}"),
    Column("algorithm", "Algorithm"),
    Column("status", "Runs"),
    Column("best", "Best", "{:,.4f}"),
    Column("mean", "Mean", "{:,.4f}"),
    Column("sd", "SD", "{:,.4f}"),
    Column("above_mst_percent", "Best above MST", CHANGE),
    Column("evaluations", "Mean evaluations", COUNT),
    Column("seconds", "Mean seconds", "{:.3f}"),
)


def write(plan: Plan, runs: Path, stem: Path) -> None:
    """Write the summary of the runs as CSV, Markdown, LaTeX and HTML."""
    searches = read_summary(runs)
    searches["above_mst_percent"] = percent_above(searches["best"], searches["mst_weight"])
    note = (
        "All figures are measured. A mean is left empty if a run is missing or gave no valid tree. "
        "On an instance with roots, k counts the hops from them."
    )
    notes = [note, *changed_parameters(plan.entries), *mixed_processors(searches_of(plan, "main"))]
    Table("Weight by instance, bound and algorithm", searches, COLUMNS, notes).write(stem)
