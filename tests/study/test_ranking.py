"""The ranks and tests of a comparison, against worked examples and against chance."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from bdmst.study.reporting.comparison import ranking

FAILED = np.nan


def runs_of(**weights):
    """Take each algorithm's weights by unit, by problem and by run. Trailing axes may be absent."""
    rows = []
    for algorithm, given in weights.items():
        array = np.array(given, dtype=float)
        array = array.reshape(array.shape + (1,) * (3 - array.ndim))
        rows += [(u, f"{u}/{p}", algorithm, w) for (u, p, _), w in np.ndenumerate(array)]
    runs = pd.DataFrame(rows, columns=["unit", "problem", "algorithm", "weight"])
    summary = runs.groupby(["unit", "problem", "algorithm"], sort=False)["weight"].agg(
        runs="size", valid="count", mean_of_valid="mean", worst_of_valid="max"
    )
    return summary.reset_index().assign(reference=1.0)


def mean_ranks(**weights):
    return ranking.ranks(runs_of(**weights)).mean().to_dict()


# Hollander and Wolfe's times of 22 players to round first base, as R's ?friedman.test has them.
ROUNDING_TIMES = np.array(
    [
        *(5.40, 5.50, 5.55, 5.85, 5.70, 5.75, 5.20, 5.60, 5.50, 5.55, 5.50, 5.40, 5.90, 5.85, 5.70),
        *(5.45, 5.55, 5.60, 5.40, 5.40, 5.35, 5.45, 5.50, 5.35, 5.25, 5.15, 5.00, 5.85, 5.80, 5.70),
        *(5.25, 5.20, 5.10, 5.65, 5.55, 5.45, 5.60, 5.35, 5.45, 5.05, 5.00, 4.95, 5.50, 5.50, 5.40),
        *(5.45, 5.55, 5.50, 5.55, 5.55, 5.35, 5.45, 5.50, 5.55, 5.50, 5.45, 5.25, 5.65, 5.60, 5.40),
        *(5.70, 5.65, 5.55, 6.30, 6.30, 6.25),
    ]
).reshape(22, 3)


def test_the_friedman_test_agrees_with_a_textbook_example_that_has_ties():
    ranks = ranking.ranks(runs_of(**dict(zip("abc", ROUNDING_TIMES.T, strict=True))))
    assert ranks.sum().tolist() == [53, 47, 32]
    assert ranking.friedman(ranks) == pytest.approx((11.143, 0.003805), rel=2e-4)


def test_a_pairs_test_agrees_with_a_textbook_example():
    """On Hollander and Wolfe's depression scores, R's wilcox.test gives 0.01953 one-sided."""
    before = [1.83, 0.50, 1.62, 2.48, 1.68, 1.88, 1.55, 3.06, 1.30]
    after = [0.878, 0.647, 0.598, 2.05, 1.06, 1.29, 1.06, 3.14, 1.29]
    [pair] = ranking.pairwise(runs_of(before=before, after=after)).itertuples()
    assert (pair.algorithm, pair.wins, pair.losses, pair.verdict) == ("after", 7, 2, "better")
    assert pair.p == pair.p_holm == pytest.approx(2 * 0.01953, abs=1e-5)


def test_equal_differences_get_the_p_value_of_all_sign_changes():
    differences = np.array([1, 1, 1, -2, 3, 3, 4, 4])
    ranks = stats.rankdata(np.abs(differences))
    sums = np.abs(np.array(list(product((-1, 1), repeat=8))) @ ranks)
    expected = np.mean(sums >= np.sign(differences) @ ranks)
    assert ranking.signed_rank_p([*differences, 0, 0]) == pytest.approx(expected)


def test_twelve_equal_wins_to_four_are_not_significant():
    assert ranking.signed_rank_p([1] * 12 + [-1] * 4) == pytest.approx(
        stats.binomtest(4, 16).pvalue
    )


@pytest.mark.parametrize("size", [9, 40])
def test_without_ties_the_exact_test_is_scipys(size):
    differences = np.random.default_rng(size).normal(0.3, size=size)
    expected = stats.wilcoxon(differences, method="exact").pvalue
    assert ranking.signed_rank_p(differences) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("size", "values"), [(16, 1), (16, 2), (30, 3), (60, 1), (600, 1), (600, 4)]
)
def test_with_ties_the_test_errs_no_more_often_than_its_level(size, values):
    random, trials = np.random.default_rng([size, values]), 3000
    differences = random.integers(1, values + 1, (trials, size)) * random.choice(
        [-1, 1], (trials, size)
    )
    errors = sum(ranking.signed_rank_p(each) <= 0.05 for each in differences)
    assert 0.015 * trials < errors <= stats.binom.ppf(0.99, trials, 0.05)


def test_holms_correction_multiplies_by_the_tests_left_and_keeps_the_order():
    adjusted = ranking.holm([0.01, 0.04, 0.03, 0.005, 0.6, 0.7])
    assert adjusted == pytest.approx([0.05, 0.12, 0.12, 0.03, 1, 1])


def runs_of_copies(names, units, random):
    """Each copy's luck on an instance is shared by its bounds and runs, which must not count."""
    luck = random.exponential(size=(len(names), units, 1, 1))
    weights = 1 + luck + 0.1 * random.random((len(names), units, 3, 2))
    return runs_of(**dict(zip(names, weights, strict=True)))


def assert_stated_rate(rejections):
    least, most = stats.binom.interval(0.98, len(rejections), ranking.ERROR_RATE)
    assert 0 < least <= sum(rejections) <= most


def test_two_copies_of_one_algorithm_differ_as_often_as_stated():
    random = np.random.default_rng(1)
    pairs = [ranking.pairwise(runs_of_copies("ab", 12, random)) for _ in range(100)]
    assert_stated_rate([pair["verdict"][0] == ranking.BETTER for pair in pairs])


def test_the_friedman_test_parts_copies_as_often_as_stated():
    ranks = ranking.ranks(runs_of_copies("abc", 12 * 300, np.random.default_rng(1)))
    studies = ranks.groupby(ranks.index // 12)
    assert_stated_rate([ranking.friedman(own).p <= ranking.ERROR_RATE for _, own in studies])


def test_failing_never_pays():
    """The cheat gives its good runs and fails the bad ones."""
    weights = {"cheat": [[[1, FAILED]]] * 8, "honest": [[[5, 9]]] * 8, "dead": [[[FAILED] * 2]] * 8}
    assert mean_ranks(**weights) == {"honest": 1, "cheat": 2, "dead": 3}
    pairs = ranking.pairwise(runs_of(**weights))
    assert set(zip(pairs["algorithm"], pairs["other"], pairs["verdict"], strict=True)) == {
        ("honest", "cheat", "better"),
        ("honest", "dead", "better"),
        ("cheat", "dead", "better"),
    }


def test_weights_that_differ_only_by_rounding_tie():
    runs = runs_of(a=[0.1 + 0.2] * 9, b=[0.3] * 9, c=[0.3] * 9)
    assert ranking.friedman(ranking.ranks(runs)) == (0, 1)
    assert ranking.pairwise(runs)[["ties", "p_holm"]].to_numpy().tolist() == [[9, 1]] * 3


@pytest.mark.parametrize(("units", "verdict"), [(5, "too few instances"), (6, "better")])
def test_many_bounds_and_runs_do_not_make_up_for_instances(units, verdict):
    runs = runs_of(a=np.ones((units, 10, 10)), b=np.full((units, 10, 10), 2))
    assert ranking.pairwise(runs)["verdict"].tolist() == [verdict]
    assert np.isnan(ranking.friedman(ranking.ranks(runs)).p)


def test_an_instance_that_one_algorithm_lacks_counts_only_for_the_other_pairs():
    weights = {"a": [1, 1, 3, 3, 3], "b": [2, 2, 2, 2, 2], "c": [3, 3]}
    assert mean_ranks(**weights) == {"a": 1, "b": 2, "c": 3}
    assert ranking.pairwise(runs_of(**weights))["instances"].tolist() == [5, 2, 2]


def test_a_reference_of_zero_still_orders_the_weights():
    runs = runs_of(a=[0, 0], b=[5, 0], c=[3, 0]).assign(reference=0.0)
    assert ranking.ranks(runs).to_numpy().tolist() == [[1, 3, 2], [2, 2, 2]]
