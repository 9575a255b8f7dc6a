"""The gap of a tree to a reference, as the targets `compare` and `encodings` measure it."""

import pandas as pd

ROW = ["instance", "k"]


def gap(weight: pd.Series, reference: pd.Series) -> pd.Series:
    """Return weight / reference - 1, which is 0 if both are 0, and NaN without a weight."""
    return (weight / reference - 1).mask(weight == reference, 0.0)


def lightest_of_row(runs: pd.DataFrame) -> pd.Series:
    """Return for each run the least weight that any run has on its instance and bound."""
    return runs.groupby(ROW)["weight"].transform("min")
