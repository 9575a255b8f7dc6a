"""The table that sets our optima beside those proven in the MiniZinc Challenge 2016."""

from collections.abc import Mapping
from typing import Any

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


def table(settings: Mapping[str, Any]) -> Table:
    """Solve the instances and return their table in one call. The workflow does not use this."""
    from bdmst.study.running.minizinc import compare_optima

    return comparison_table(compare_optima(settings))
