"""The table that sets our optima beside those proven in the MiniZinc Challenge 2016."""

import pandas as pd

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


def comparison_table(rows: pd.DataFrame) -> Table:
    """Return the table that shows the rows of `running.minizinc.compare_optima`."""
    return Table("An outside check of the proofs", rows, COLUMNS, [NOTE])
