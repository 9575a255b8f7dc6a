"""The tables and figures of the target `encodings`."""

from pathlib import Path

import pandas as pd

from bdmst.errors import InputError
from bdmst.study.reporting.frames import read_csv


def read_samples(folder: Path, names: list[str], kind: str) -> pd.DataFrame:
    """Return one kind of sample for all the named encodings as one table, in their order."""
    tables = [read_csv(folder / name / f"{kind}.csv").assign(encoding=name) for name in names]
    if all(table.empty for table in tables):
        raise InputError(f"no {kind} were sampled: every size is beyond the encodings' limits")
    return pd.concat([table for table in tables if not table.empty], ignore_index=True)
