"""No false proof where weights span many orders of magnitude, or where HiGHS is wrong."""

import csv
import json
import shlex
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from oracles import WIDE_KINDS, all_trees_within, small_instance, wide_instance
from proofs import SETTINGS, certified, prove

import bdmst
from bdmst.bounds.branch_and_bound.search import OUT_OF_PRECISION
from bdmst.bounds.branch_and_cut.linear_program import LinearProgram
from bdmst.problem.limits import Limits

LIMITS = [
    *(Limits(k) for k in (2, 3, 4, 5)),
    *(Limits(k, max_degree=3) for k in (4, 5)),
    Limits(None, (0,), 2),
    Limits(None, (0,), 3, 2),
    Limits(None, (1, 2), 2, 2),
]


def exact_weight(instance, edges):
    return sum(map(Fraction, instance.edge_weights(edges).tolist()))


def heaviest_tree_and_optimum(instance, limits):
    trees = all_trees_within(instance.n, **vars(limits))
    weights = instance.dense()[trees[..., 0], trees[..., 1]].sum(axis=1)
    nearly_best = trees[weights <= weights.min() * (1 + 1e-15)][:200]
    optimum = min(exact_weight(instance, edges) for edges in nearly_best)
    return limits.verified(instance, trees[weights.argmax()]), optimum


@settings(max_examples=45)
# Here one arc alone costs more than the cutoff.
@example("clusters", Limits(5, max_degree=3), "usual", True, 578153)
@given(
    st.sampled_from(WIDE_KINDS),
    st.sampled_from(LIMITS),
    st.sampled_from(list(SETTINGS)),
    st.booleans(),
    st.integers(0, 10**6),
)
def test_no_bound_exceeds_the_optimum_and_the_checker_confirms_each(
    kind, limits, setting, has_start, seed
):
    instance = wide_instance(kind, 7, seed)
    heaviest, optimum = heaviest_tree_and_optimum(instance, limits)
    assume(optimum > 0)
    tree, bound, verdict = certified(instance, limits, heaviest if has_start else None, setting)
    assert verdict.valid and verdict.lower_bound <= optimum
    assert verdict.lower_bound == pytest.approx(bound, rel=1e-9)
    assert bound == tree.weight and verdict.optimal
    is_whole = kind.startswith("whole")
    assert exact_weight(instance, tree.edges) <= optimum * (
        1 if is_whole else 1 + Fraction(1, 10**9)
    )


@pytest.mark.parametrize("far", [2e15, 8e15])
def test_where_the_precision_runs_out_a_gap_is_reported(far, tmp_path):
    weights = np.floor(30 * small_instance("matrix", 7, 3).dense())
    weights[0, 1:] = weights[1:, 0] = weights[0, 1:] + far
    instance, path = bdmst.Instance.from_matrix(weights), tmp_path / "proof"
    optimum = heaviest_tree_and_optimum(instance, Limits(3))[1]
    for options in ({"algorithm": "rgh"}, {"algorithm": "exact"}):
        result = bdmst.solve(instance, 3, certificate=path, **options)
        assert result.lower_bound <= optimum and 0 < result.gap < 1e-13
        assert result.bound_note == OUT_OF_PRECISION
        assert bdmst.verify(instance, path, 3).lower_bound <= optimum


LIES = {
    "too high an objective": lambda found: found._replace(cost=np.inf),
    "inflated dual values": lambda found: found._replace(row_duals=1.5 * found.row_duals),
    "negative dual values": lambda found: found._replace(row_duals=-found.row_duals),
    "huge dual values": lambda found: found._replace(row_duals=1e30 * found.row_duals),
    "no numbers": lambda found: found._replace(row_duals=np.nan * found.row_duals),
    "failure": lambda found: None,
}


@pytest.mark.parametrize("lie", LIES)
def test_a_wrong_answer_of_highs_gives_no_wrong_bound(monkeypatch, lie):
    instance, limits = small_instance("points", 6, 4), Limits(None, (0,), 3, 2)
    heaviest, optimum = heaviest_tree_and_optimum(instance, limits)
    real, answers = LinearProgram.solve, []

    def lying(*given):
        answers.append(LIES[lie](real(*given)))
        return answers[-1]

    monkeypatch.setattr(LinearProgram, "solve", lying)
    assert prove(instance, limits, heaviest, "centres")[1] <= optimum * (1 + 1e-9) and answers


def test_the_cases_that_once_had_false_proofs(samples, command):
    folder = samples.parent / "cases/wide-weights"
    for row in csv.DictReader((folder / "optima.csv").read_text().splitlines()):
        printed = command("solve", folder / row["file"], *shlex.split(row["flags"]), "--json")[1]
        assert json.loads(printed)["lower_bound"] == pytest.approx(float(row["optimum"]), abs=1e-6)
