"""The tables of the target `records`: our best trees, with lower bounds on the optimum.

They cover the rows of the paper's Table 2, where the best known weights stand beside them, and the
points of its Figure 9.
"""

from pathlib import Path
from typing import Any

import pandas as pd

from bdmst.formats.writing.atomic import write_atomically
from bdmst.formats.writing.trees import tree_as_csv
from bdmst.study.planning.computations import Search
from bdmst.study.planning.grids import proofs, searches_of
from bdmst.study.planning.plan import Plan
from bdmst.study.published import PAPER, SECOND_HAND, TABLE2_RIVALS, read_published, tree_file_name
from bdmst.study.reporting import minizinc
from bdmst.study.reporting.frames import read_csv, write_csv
from bdmst.study.reporting.tables import (
    CHANGE,
    ROW_COLUMNS,
    Column,
    Table,
    percent_above,
    write_pages,
)
from bdmst.study.storing.records import recorded_runs
from bdmst.study.storing.runs import StoredRun, stored_tree

PRECISE = "{:.4f}"
MEASURED = ["instance", "k", "weight", "seconds", "lower_bound", "bound_seconds", "optimal"]
PRINTED_ALGORITHMS = ("eanr", *TABLE2_RIVALS)
PROOF_COLUMNS = (
    Column("weight", "Best tree, measured", PRECISE),
    Column("lower_bound", "Lower bound, measured", PRECISE),
    Column("gap_percent", "Gap", "{:.3f}%"),
    Column("optimal", "Proven optimal"),
    Column("anneal_above_percent", "anneal above the best tree", "{:.2f}%"),
    Column("seconds", "Seconds of anneal", "{:.0f}"),
    Column("bound_seconds", "Seconds of the bound", "{:.1f}"),
)
BEST_TREE_COLUMNS = (
    *ROW_COLUMNS,
    *PROOF_COLUMNS,
    Column("best_published", "Best published", "{:g}"),
    Column("published_by", "By"),
    Column("deviation_percent", "Best tree above it", "{:+.2f}%"),
    Column("lbsa_mean", "LBSA mean, external", PRECISE),
)
GAP_NOTE = (
    "Gap is (weight - lower bound) / weight. The best tree is that of anneal, unless the bound "
    "found a lighter one. A tree is proven optimal if the checker of certificates has confirmed it."
)
BEST_TREE_NOTES = (
    GAP_NOTE,
    f"Best published: from Table 2 of {PAPER}, or from Gruber, van Hemert and Raidl (2006), whose "
    f"values are {SECOND_HAND}. Later papers were not available.",
    "External figures were not measured by this study. LBSA is the public code at "
    "github.com/1497135676/LBSA4BDMST with default settings.",
)


def write(plan: Plan, minizinc_rows: Path, folder: Path) -> None:
    """Write the tables records, gaps and optima into `folder`, and the trees into its trees/.

    `minizinc_rows` is the CSV that `running.minizinc` wrote.
    """
    searched = {
        each.label: next(runs) for each, runs in recorded_runs(searches_of(plan, "records"))
    }
    (folder / "trees").mkdir(exist_ok=True)
    measured = pd.DataFrame(
        [
            _write_tree(proof.search, searched[proof.label], next(runs), folder / "trees")
            for proof, runs in recorded_runs(proofs(plan))
        ],
        columns=[*MEASURED, "n", "anneal_weight"],
    ).sort_values(["n", "instance", "k"])
    measured["gap_percent"] = 100 * (1 - measured["lower_bound"] / measured["weight"])
    measured["anneal_above_percent"] = percent_above(
        measured.pop("anneal_weight"), measured["weight"]
    )
    columns = Column("instance", "Instance"), *ROW_COLUMNS[:2], *PROOF_COLUMNS
    Table("Best trees and lower bounds by k", measured, columns, [GAP_NOTE]).write(
        folder / "optima"
    )

    rows = read_published("records").merge(measured)
    # New columns go last, for programs that count them.
    rows.insert(
        len(rows.columns) - 1, "deviation_percent", percent_above(rows.weight, rows.best_published)
    )
    best_trees = Table(
        "Best trees and bounds for Table 2's rows", rows, BEST_TREE_COLUMNS, BEST_TREE_NOTES
    )
    write_csv(rows, folder / "records.csv")
    outside_check = minizinc.comparison_table(read_csv(minizinc_rows))
    write_pages(folder / "records", [best_trees, outside_check])
    _distances_from_optimal(rows).write(folder / "gaps")


def _write_tree(search: Search, run: StoredRun, proof: StoredRun, trees: Path) -> tuple[Any, ...]:
    """Write the best tree of a search and its proof, and return their row."""
    instance, name = search.request().instance, search.source.name
    text = tree_as_csv(instance, stored_tree(search, proof))
    write_atomically(trees / tree_file_name(name, search.k), text)
    optimal = "yes" if proof["stop_reason"] == "optimal" else "no"
    figures = (proof["weight"], run["seconds"], proof["lower_bound"], proof["seconds"])
    return name, search.k, *figures, optimal, instance.n, run["weight"]


def _distances_from_optimal(rows: pd.DataFrame) -> Table:
    """Return the table of how far above the optimum the weights printed in Table 2 lie."""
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
