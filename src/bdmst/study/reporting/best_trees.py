"""Our best trees and lower bounds for Table 2's rows, against the published figures."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from bdmst.formats.writing.atomic import write_atomically
from bdmst.formats.writing.trees import tree_as_csv
from bdmst.study.planning.jobs import Job
from bdmst.study.planning.plan import Plan
from bdmst.study.published import PAPER, SECOND_HAND, TABLE2_RIVALS, read_published
from bdmst.study.reporting.tables import CHANGE, ROW_COLUMNS, Column, Table, percent_above
from bdmst.study.running.proofs import tree_of
from bdmst.study.storing.records import StoredRun, read_runs, recorded_runs

PRECISE = "{:.4f}"
MEASURED = ["instance", "weight", "seconds", "lower_bound", "bound_seconds", "optimal"]
PRINTED_ALGORITHMS = ("eanr", *TABLE2_RIVALS)
RECORD_COLUMNS = (
    *ROW_COLUMNS,
    Column("weight", "anneal, measured", PRECISE),
    Column("seconds", "Seconds", "{:.0f}"),
    Column("lower_bound", "Lower bound, measured", PRECISE),
    Column("bound_seconds", "Seconds", "{:.1f}"),
    Column("gap_percent", "Gap", "{:.2f}%"),
    Column("optimal", "Proven optimal"),
    Column("best_published", "Best published", "{:g}"),
    Column("published_by", "By"),
    Column("deviation_percent", "anneal above it", "{:+.2f}%"),
    Column("lbsa_mean", "LBSA mean, external", PRECISE),
    Column("best_seen", "Best seen before, external", PRECISE),
)
RECORD_NOTES = (
    "Gap is (weight - lower bound) / weight.",
    f"Best published: from Table 2 of {PAPER}, or from Gruber, van Hemert and Raidl (2006), whose "
    f"values are {SECOND_HAND}. Later papers were not available.",
    "External figures were not measured by this study. LBSA is the public code at "
    "github.com/1497135676/LBSA4BDMST with default settings; best seen is the lightest tree from "
    "it or from this project's prototypes.",
)


def write(settings: Mapping[str, Any], folder: Path) -> None:
    jobs = Plan(settings).jobs("records").values()
    (folder / "trees").mkdir(exist_ok=True)
    measured = pd.DataFrame(
        [_keep(job, runs[1], folder / "trees") for job, runs in recorded_runs(jobs)],
        columns=MEASURED,
    )
    rows = read_published("records").merge(measured)
    rows["gap_percent"] = 100 * (1 - rows["lower_bound"] / rows["weight"])
    rows["deviation_percent"] = percent_above(rows["weight"], rows["best_published"])
    title = "Best trees and lower bounds for Table 2's rows"
    Table(title, rows, RECORD_COLUMNS, RECORD_NOTES).write(folder / "records", tidy=rows)
    _distances_from_optimal(rows).write(folder / "gaps")


def _keep(job: Job, search: StoredRun, trees: Path) -> tuple[Any, ...]:
    """Write the job's best tree, and return its row."""
    [proof] = read_runs(job.proof_path)
    text = tree_as_csv(job.source.load(), tree_of(job, proof))
    write_atomically(trees / f"{job.source.slug}.csv", text)
    optimal = "yes" if proof["lower_bound"] >= search["weight"] else "no"
    figures = (search["weight"], search["seconds"], proof["lower_bound"], proof["seconds"])
    return job.source.name, *figures, optimal


def _distances_from_optimal(rows: pd.DataFrame) -> Table:
    printed = read_published("table2").pivot(index="instance", columns="algorithm", values="best")
    rows, columns = rows.join(printed, on="instance"), list(ROW_COLUMNS)
    for name in PRINTED_ALGORITHMS:
        for limit, reference in (("least", "weight"), ("most", "lower_bound")):
            key = f"{name.replace('-', '_')}_at_{limit}_percent"
            rows[key] = percent_above(rows[name], rows[reference])
            columns.append(Column(key, f"{name.upper()}, at {limit}", CHANGE))
    note = (
        f"The best weights published in Table 2 of {PAPER}, above our measured tree (at least) and "
        "above our lower bound (at most). They are printed to two decimals, so an optimal one may "
        "seem up to 0.1% off either way."
    )
    return Table("How far above the optimum the published weights lie", rows, columns, [note])
