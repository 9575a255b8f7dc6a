"""From independent observations of an effect to an interval and a verdict."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

FAMILY_ERROR_RATE = 0.05
LEAST_OBSERVATIONS = 3

HOLDS, FAILS, OPEN, UNTESTED = "holds", "fails", "inconclusive", "not tested"


@dataclass(frozen=True)
class Comparison:
    """The claim is that the mean of `observations` lies between `low` and `high`."""

    subject: str
    observations: ArrayLike
    low: float = -inf
    high: float = inf
    unit: str = ""
    """Observations in "%" are logarithms of ratios; limits and results are percentages."""


@dataclass(frozen=True)
class Finding:
    comparison: Comparison
    count: int
    effect: float
    low: float
    high: float
    verdict: str


def judge(comparison: Comparison, family_size: int) -> Finding:
    """A t interval, widened after Bonferroni so that the whole family's intervals hold at once."""
    values = np.asarray(comparison.observations, dtype=float)
    if len(values) < LEAST_OBSERVATIONS or not np.isfinite(values).all():
        return Finding(comparison, len(values), np.nan, np.nan, np.nan, UNTESTED)
    quantile = stats.t.isf(FAMILY_ERROR_RATE / family_size / 2, len(values) - 1)
    margin = quantile * values.std(ddof=1) / np.sqrt(len(values))
    estimates = values.mean() + np.array([0, -margin, margin])
    effect, low, high = 100 * np.expm1(estimates) if comparison.unit == "%" else estimates
    if comparison.low < low and high < comparison.high:
        verdict = HOLDS
    elif high < comparison.low or comparison.high < low:
        verdict = FAILS
    else:
        verdict = OPEN
    return Finding(comparison, len(values), effect, low, high, verdict)


def overall(findings: Sequence[Finding]) -> str:
    """A claim holds only if all of its parts do."""
    verdicts = {finding.verdict for finding in findings}
    if verdicts <= {UNTESTED}:
        return UNTESTED
    return FAILS if FAILS in verdicts else HOLDS if verdicts == {HOLDS} else OPEN
