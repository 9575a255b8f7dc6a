"""Rank algorithms over instances, and test whether they differ.

The tests are Friedman's for all algorithms, and Wilcoxon's signed-rank test with Holm's correction
for each pair. A pair's test uses its own gaps, because a test on the mean ranks would depend on
which other algorithms were run.

Every function that takes `searches` needs the columns `unit`, `problem`, `algorithm` and
`reference`, and those of a summary of runs. No problem may be in it twice for one algorithm.
"""

from itertools import combinations
from math import ceil, log2, nan
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from bdmst.problem.arrays import Floats

ERROR_RATE = 0.05
BETTER, UNDECIDED, TOO_FEW = "better", "no difference found", "too few instances"
# Scores are near 1. Closer than this many decimals, they differ only by the rounding of sums.
DECIMALS = 11
# Up to this many differences a p-value is exact. The time for that grows as their third power.
MOST_EXACT = 500
PAIR_COLUMNS = ["algorithm", "other", "instances", "wins", "ties", "losses", "p"]


class Friedman(NamedTuple):
    """The result of a Friedman test, which has NaN in both fields if it cannot be made."""

    statistic: float
    p: float


def shared_problems(searches: pd.DataFrame) -> pd.DataFrame:
    """Return the searches on those problems that every algorithm was given."""
    counts = searches.groupby("problem")["algorithm"].transform("nunique")
    return searches[counts == searches["algorithm"].nunique()]


def ranks(searches: pd.DataFrame) -> pd.DataFrame:
    """Return the rank from 1 of each algorithm, in columns, on each unit that all of them ran."""
    failures, weights = _scores(_by_problem(shared_problems(searches)))
    return _ordered(failures, weights).rank(axis="columns")


def _by_problem(searches: pd.DataFrame) -> pd.DataFrame:
    """Add each search's share of failed runs, and its valid runs' mean relative weight."""
    # A reference of 0 cannot scale the weights, but any positive number keeps their order.
    heaviest = searches.groupby("problem")["worst_of_valid"].transform("max").replace(0, 1)
    scale = searches["reference"].where(searches["reference"] > 0, heaviest)
    failures = 1 - searches["valid"] / searches["runs"]
    return searches.assign(failures=failures, weight=searches["mean_of_valid"] / scale)


def _scores(problems: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the means of failures and weights over each unit's problems, by algorithm."""
    means = problems.groupby(["unit", "algorithm"])[["failures", "weight"]].mean().fillna(0)
    return means["failures"].unstack(), means["weight"].unstack()


def _ordered(failures: pd.DataFrame, weights: pd.DataFrame) -> pd.DataFrame:
    """Return numbers that order each row by failures, and among equal failures by weight."""
    first, second = (each.round(DECIMALS).rank(axis="columns") for each in (failures, weights))
    return first * 2 * len(first.columns) + second


def friedman(unit_ranks: pd.DataFrame) -> Friedman:
    """Test whether any algorithms differ, by the chi-squared approximation corrected for ties.

    It takes three algorithms, and as many units as a single pair would need.
    """
    units, algorithms = unit_ranks.shape
    if algorithms < 3 or units < least_units(pairs=1):
        return Friedman(nan, nan)
    if (unit_ranks.nunique(axis="columns") == 1).all():
        return Friedman(0.0, 1.0)
    return Friedman(*map(float, stats.friedmanchisquare(*unit_ranks.to_numpy().T)))


def least_units(pairs: int) -> int:
    """Return how many units it takes before the first of this many pairs can be told apart.

    Winning on all of n units has the two-sided p-value 2 / 2^n, which Holm multiplies by `pairs`.
    """
    return ceil(log2(2 * pairs / ERROR_RATE))


def pairwise(searches: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each pair, tested on the problems that both ran.

    `algorithm` is the one that the test leans to, and `wins`, `ties` and `losses` are its own.
    """
    problems = _by_problem(searches)
    rows = [
        _pair(shared_problems(problems[problems["algorithm"].isin(pair)]), *pair)
        for pair in combinations(searches["algorithm"].unique(), 2)
    ]
    table = pd.DataFrame(rows, columns=PAIR_COLUMNS)
    table["p_holm"] = holm(table["p"])
    is_too_few = table["instances"] < least_units(max(len(table), 1))
    table["verdict"] = np.select(
        [table["p_holm"] <= ERROR_RATE, is_too_few], [BETTER, TOO_FEW], UNDECIDED
    )
    return table


def _pair(problems: pd.DataFrame, first: str, second: str) -> tuple[object, ...]:
    if problems.empty:
        return first, second, 0, 0, 0, 0, 1.0
    failures, weights = (
        (each[second] - each[first]).round(DECIMALS).to_numpy() for each in _scores(problems)
    )
    # Any difference in failures outweighs every difference in weight.
    beyond_weights = 2 * np.abs(weights).max() + 1
    leads = np.where(failures == 0, weights, beyond_weights * (np.sign(failures) + failures))
    signed = _signed_ranks(leads)
    if signed.sum() < 0:
        first, second, leads = second, first, -leads
    counts = [int(np.sum(np.sign(leads) == sign)) for sign in (1, 0, -1)]
    return first, second, len(leads), *counts, signed_rank_p(leads)


def _signed_ranks(differences: Floats) -> Floats:
    nonzero = differences[differences != 0]
    signed: Floats = np.sign(nonzero) * stats.rankdata(np.abs(nonzero))
    return signed


def signed_rank_p(differences: ArrayLike) -> float:
    """Return the two-sided p-value of Wilcoxon's signed-rank test, without the zero differences."""
    signed = _signed_ranks(np.asarray(differences, dtype=float))
    if len(signed) < 2:
        return 1.0
    # Tied ranks end in a half. In units of their common divisor, all sums are whole numbers.
    doubled = np.rint(2 * np.abs(signed)).astype(int)
    ranks = doubled // np.gcd.reduce(doubled)
    smaller = min(ranks[signed > 0].sum(), ranks[signed < 0].sum())
    if len(ranks) > MOST_EXACT:
        spread = np.sqrt(np.square(ranks, dtype=float).sum()) / 2
        return min(1.0, 2 * float(stats.norm.cdf(smaller + 0.5, ranks.sum() / 2, spread)))
    # SciPy's exact test assumes no ties. This is the chance of each sum, under random signs.
    chances = np.r_[1.0, np.zeros(smaller)]
    for rank in ranks:
        chances[rank:] += chances[:-rank].copy()
        chances /= 2
    return min(1.0, 2 * float(chances.sum()))


def holm(p_values: ArrayLike) -> Floats:
    """Return Holm's step-down adjustment of p-values, in their own order."""
    values = np.asarray(p_values, dtype=float)
    order, adjusted = np.argsort(values), np.empty_like(values)
    adjusted[order] = np.maximum.accumulate(values[order] * np.arange(len(values), 0, -1))
    return adjusted.clip(max=1)
