from contextlib import chdir
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from plans import plan
from scipy import stats

from bdmst import Instance
from bdmst.encoding import Encoding, decode, pao, random_pruefer
from bdmst.encoding._measures import MEASURES, Sampler
from bdmst.study.planning.samples import sample_grids
from bdmst.study.reporting import table1
from bdmst.study.reporting.claims import catalogue, verdicts
from bdmst.study.reporting.claims.inference import Comparison, judge, overall
from bdmst.study.reporting.frames import read_csv
from bdmst.study.running.runner import run
from bdmst.study.storing.tidy import collect_samples

BIAS = {"sizes": [15], "instances": 6, "trees": 4000, "population": 100, "iterations": 300}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bias")
    planned = plan(bias=BIAS)
    with chdir(folder):
        for grid, name in (("bias/initializers", "samples.csv"), ("bias/walks", "walks.csv")):
            run(sample_grids(planned)[grid])
            collect_samples(planned, grid, folder / name)
    return folder


def verdict(claim):
    return overall([judge(each, 50) for each in claim.comparisons])


class TowardsTheRoot(Encoding):
    """PAO, but always below the shallowest of three anchors."""

    def draw(self, random):
        return random_pruefer(self.n, int(random.integers(2**32)))

    def decode(self, tree):
        return decode(tree)

    def mutate(self, tree, random):
        p = tree.nodes[random.integers(1, self.n)]
        anchors = random.choice(sorted(set(tree.nodes) - set(tree.subtree(p))), 3)
        depths = dict(zip(tree.nodes, tree.depths, strict=True))
        return pao(tree, p, min(anchors, key=depths.get))


def walks_towards_the_root():
    sampler = Sampler(np.arange(-1, 14, dtype=np.int32), 0)
    encoding = TowardsTheRoot(Instance.from_points(np.zeros((15, 2))))
    for number in range(1, 7):
        [means] = sampler.walk(encoding, 20, np.int32([40]))
        row = {"n": 15, "operator": "biased", "number": number, "iteration": 40}
        yield row | dict(zip(MEASURES, means, strict=True))


def test_the_bias_test_clears_the_real_operators_and_catches_a_biased_one(folder):
    samples, biased = read_csv(folder / "samples.csv"), pd.DataFrame(walks_towards_the_root())
    assert verdict(catalogue.mutation_claim(read_csv(folder / "walks.csv"), samples)) == "holds"
    assert verdict(catalogue.mutation_claim(biased, samples)) == "fails"


def test_table_1_is_near_the_printed_one_except_where_footnoted(folder):
    table1.write(folder / "samples.csv", folder / "table1")
    cells = read_csv(folder / "table1.csv").dropna(subset="mean_published")
    plain = cells[cells["footnote"].isna()]
    assert (len(plain), (plain["difference"].abs() < 0.3).all()) == (7, True)


@pytest.mark.parametrize(
    ("observations", "expected"),
    [
        ([0.1, 0.11, 0.09], "holds"),
        ([3.0, 3.1, 2.9], "fails"),
        ([-2, 0, 2], "inconclusive"),
        ([0.1, 0.1], "not tested"),
        ([0.1, 0.1, 0.1, np.nan], "not tested"),
    ],
)
def test_no_difference_holds_only_with_a_narrow_interval(observations, expected):
    assert judge(Comparison("", observations, -1, 1), family_size=1).verdict == expected


def test_intervals_are_bonferroni_corrected():
    values = [1.0, 2.0, 4.0, 8.0]
    finding = judge(Comparison("", values), family_size=10)
    expected = stats.ttest_1samp(values, 0).confidence_interval(1 - 0.05 / 10)
    assert (finding.low, finding.high) == pytest.approx(expected)


def runs_with_eanr_heavier_by(factor):
    noise = np.random.default_rng(1).normal(1, 0.005, size=(10, 2))
    return pd.DataFrame(
        {"instance": "estein50-1", "n": 50, "effective_k": 5, "run": run, "seed": 2}
        | {"algorithm": name, "weight": weight, "outcome": "feasible", "stop_reason": "stagnation"}
        for run, pair in enumerate(noise * (factor, 1), 1)
        for name, weight in zip(("eanr", "eanp"), pair, strict=True)
    )


@pytest.mark.parametrize(("factor", "expected"), [(1.1, "holds"), (0.9, "fails")])
def test_the_verdict_on_tight_bounds_follows_the_data(factor, expected):
    claim = catalogue.initialization_claims(runs_with_eanr_heavier_by(factor))[0]
    assert verdict(claim) == expected


def test_published_counts_support_no_verdict_on_steps():
    _, steps = catalogue.rival_claims(None)
    assert (verdict(steps), steps.tested_by, len(steps.comparisons)) == ("not tested", "rivals", 3)
    measured = read_csv(Path(__file__).parents[2] / "results/reference/rivals-runs.csv")
    assert verdict(catalogue.rival_claims(measured)[1]) == "fails"


@pytest.mark.parametrize(("factor", "depends"), [(0.9, "yes"), (1.2, "no"), (1.0, "unsettled")])
def test_a_verdict_depends_on_the_interpretation_if_another_reverses_it(
    folder, tmp_path, factor, depends
):
    ours, other = tmp_path / "ours.csv", tmp_path / "reading-other-runs.csv"
    runs_with_eanr_heavier_by(1.1).to_csv(ours)
    runs_with_eanr_heavier_by(factor).to_csv(other)
    bias = folder / "samples.csv", folder / "walks.csv"
    planned = plan()
    planned.settings["verdicts"]["readings"] = {"other": {}}
    verdicts.write(planned, ours, *bias, tmp_path / "none", tmp_path / "verdicts")
    assert f"| EANP is better | {depends} | holds |" in (tmp_path / "verdicts.md").read_text()
