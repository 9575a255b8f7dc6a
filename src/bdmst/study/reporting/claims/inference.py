"""Judge a claimed range for a mean, by a Student's t interval with the Bonferroni correction."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit  # scipy.stats would take longer to import than all the tests

FAMILY_ERROR_RATE = 0.05
LEAST_OBSERVATIONS = 3

HOLDS, FAILS, OPEN, UNTESTED = "holds", "fails", "inconclusive", "not tested"


@dataclass(frozen=True)
class Comparison:
    """The claim that the mean of independent `observations` lies between `low` and `high`."""

    subject: str
    observations: ArrayLike
    low: float = -inf
    high: float = inf
    unit: str = ""
    """Observations in "%" are logarithms of ratios; limits and results are percentages."""


@dataclass(frozen=True)
class Finding:
    """A judged comparison: its number of observations, mean effect, interval and verdict."""

    comparison: Comparison
    count: int
    effect: float
    low: float
    high: float
    verdict: str


def judge(comparison: Comparison, family_size: int) -> Finding:
    """Return the t interval for a comparison, and the verdict that follows from it.

    The interval is widened so that `family_size` such intervals all hold at once. The comparison
    holds if the interval lies inside the claimed range, and fails if it lies outside.
    """
    values = np.asarray(comparison.observations, dtype=float)
    if len(values) < LEAST_OBSERVATIONS or not np.isfinite(values).all():
        return Finding(comparison, len(values), np.nan, np.nan, np.nan, UNTESTED)
    quantile = -stdtrit(len(values) - 1, FAMILY_ERROR_RATE / family_size / 2)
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
    """Return a claim's verdict: it holds if all its comparisons do, and fails if one does."""
    verdicts = {finding.verdict for finding in findings}
    if verdicts <= {UNTESTED}:
        return UNTESTED
    return FAILS if FAILS in verdicts else HOLDS if verdicts == {HOLDS} else OPEN
