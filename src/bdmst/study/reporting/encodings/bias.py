"""The paper's Table 1 and Figure 8, for every encoding."""

from pathlib import Path

import pandas as pd

from bdmst.study.planning.plan import Plan
from bdmst.study.reporting.encodings import read_samples
from bdmst.study.reporting.figure8 import draw_walks
from bdmst.study.reporting.table1 import pooled
from bdmst.study.reporting.tables import Column, Table
from bdmst.study.running.bias import MEASURE_NAMES

KEYS = ["n", "encoding"]
NOTES = (
    "Measured: mean ± standard deviation, on instances with random weights. Node 0 is the root.",
    "pruefer, blob and netdir draw every tree with the same chance, so they show what no bias "
    "looks like. A distance is a number of edges.",
)


def initial_trees(samples: Path, names: list[str]) -> pd.DataFrame:
    """Return the mean and SD of each measure of the initial trees, by size and encoding."""
    cells = pooled(read_samples(samples, names, "initializers"), [*KEYS, "measure"])
    return cells.reset_index().sort_values("n", kind="stable")


def write_table(plan: Plan, samples: Path, stem: Path) -> None:
    """Write Table 1's measures for each encoding's initial trees."""
    names = list(plan.encodings)
    cells = initial_trees(samples, names)
    texts = cells.assign(text=list(map("{:.1f} ± {:.1f}".format, cells["mean"], cells["sd"])))
    rows = texts.groupby([*KEYS, "measure"], sort=False)["text"].first().unstack(sort=False)
    columns = [Column("n", "n", "{:d}"), Column("encoding", "Encoding")]
    columns += [Column(*measure) for measure in MEASURE_NAMES.items()]
    table = Table("The initial trees of each encoding", rows.reset_index(), columns, NOTES)
    table.write(stem, tidy=cells)


def write_walks(plan: Plan, samples: Path, stem: Path) -> None:
    """Draw Figure 8 for each encoding, whose walks start from its own initial trees."""
    names = list(plan.encodings)
    means = read_samples(samples, names, "walks")
    draw_walks(means.assign(row=means["encoding"]), stem, row_height=1.05)
