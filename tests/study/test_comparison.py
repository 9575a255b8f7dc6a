"""The references and outputs of the target `compare`, made without Snakemake."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from plans import plan, recorded, searches

import bdmst
from bdmst.problem.limits import Limits
from bdmst.study import best_known
from bdmst.study.best_known import BestKnown, Problem, renewal
from bdmst.study.planning.computations import Proof
from bdmst.study.planning.grids import searches_of
from bdmst.study.published import table2_bounds
from bdmst.study.reporting.comparison import figures, outputs, references
from bdmst.study.reporting.frames import read_csv
from bdmst.study.running.proofs import proof_run
from bdmst.study.running.runner import run
from bdmst.study.storing import records
from bdmst.study.storing.tidy import aggregate

ROOT = Path(__file__).parents[2]
RESULTS = Path("results")
SMALL = {"instances": ["estein10-1"], "bounds": [4], "runs": 2, "algorithms": ["exact", "cbtc"]}


@pytest.fixture(autouse=True)
def study_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def no_figures(monkeypatch):
    """Drawing would take most of a test's time."""
    monkeypatch.setattr(figures, "write_gaps", lambda *_: None)
    monkeypatch.setattr(figures, "write_shares", lambda *_: None)


def compare(**changes):
    study = plan(**SMALL | changes)
    run([*searches_of(study, "main"), *searches_of(study, "references")])
    aggregate(study, "main", RESULTS / "runs.csv")
    outputs.write(study, RESULTS)
    return read_csv(RESULTS / "compare.csv")


def text_of(name):
    return (RESULTS / name).read_text("utf-8")


def test_the_packaged_weights_are_those_of_the_committed_trees_and_tables():
    renewal.write(ROOT / "results/reference", Path("weights.csv"))
    assert Path("weights.csv").read_text() == best_known.TABLE.read_text(), "run make reference"
    for row in pd.read_csv(ROOT / "results/reference/records.csv").itertuples():
        known = best_known.packaged()[
            best_known.Problem(bdmst.load(row.instance).fingerprint, Limits(row.k))
        ]
        assert known == pytest.approx((row.weight, row.lower_bound), rel=1e-14)


def test_a_packaged_weight_goes_by_content_and_limits_and_not_by_name():
    points = bdmst.load("estein50-1").points
    for name, own in (("copy.csv", points), ("estein50-1.csv", 2 * points)):
        pd.DataFrame(own, columns=["x", "y"]).to_csv(name, index=False)
    others = [
        "estein50-1.csv",
        {"path": "estein50-1", "roots": [0]},
        {"path": "estein50-1", "max_degree": 9},
        {"path": "estein50-1", "bounds": [6]},
        {"path": "copy.csv", "metric": "manhattan"},
    ]
    covered = ["estein50-1", "copy.csv", {"path": "estein50-3", "bounds": [49, 1000]}]
    for instances, count in ((covered, 0), (others, 5)):
        study = plan(instances=instances, bounds=[5], algorithms=["anneal"])
        assert len(searches_of(study, "references")) == count


def test_the_comparison_on_table_2s_rows_has_packaged_references_and_equal_time():
    study = plan(**yaml.safe_load((ROOT / "examples/experiment/table2-rows.yaml").read_text()))
    assert {source.name: k for source, k in study.rows} == table2_bounds()
    assert not searches_of(study, "references")
    assert len({each.entry.time_limit for each in searches_of(study, "main")}) == 1


def test_gaps_are_to_the_optimum_that_exact_proves(no_figures):
    hasty = {"algorithm": "eanr", "parameters": {"patience": 1}}
    rows = compare(algorithms=[hasty], bounds=[6, 9, 20])
    optima = [bdmst.solve("estein10-1", k, algorithm="exact").weight for k in (6, 9, 9)]
    assert rows["reference"].tolist() == pytest.approx(optima)
    assert rows["gap"].tolist() == pytest.approx((rows["mean"] / optima - 1).tolist())
    assert set(rows["reference_status"]) == {"proven optimum"} and rows["gap"][0] > 0
    [rank] = read_csv(RESULTS / "compare-ranks.csv").itertuples()
    assert (rank.instances, rank.runs) == (1, 4)  # the two loose bounds are one problem
    assert text_of("compare/notices.txt") == text_of("compare/alarms.txt") == ""


def test_without_a_proof_the_best_run_is_only_the_best_known(no_figures):
    rows = compare(algorithms=["ottc", "cbtc"], compare={"reference_seconds": None})
    assert set(rows["reference_status"]) == {"best known"} and rows["best_gap"].min() == 0
    assert not references.NEW_RECORDS.exists()


@pytest.mark.parametrize(
    ("bound", "lines", "status"),
    [(0.9, "notices", "best known"), (1.01, "alarms", "proof contradicted")],
)
def test_a_tree_below_the_packaged_one_is_announced_and_saved(
    monkeypatch, no_figures, bound, lines, status
):
    found = bdmst.solve("estein10-1", 4, algorithm="cbtc").weight
    problem = Problem(bdmst.load("estein10-1").fingerprint, Limits(4))
    monkeypatch.setitem(best_known.packaged(), problem, BestKnown(1.01 * found, bound * found))
    [row] = compare(algorithms=["cbtc"]).itertuples()
    assert (row.reference, row.reference_status) == (pytest.approx(found), status)
    [tree] = references.NEW_RECORDS.iterdir()
    assert bdmst.check("estein10-1", tree, k=4).weight == found
    assert str(tree) in text_of(f"compare/{lines}.txt") and str(tree) in text_of("compare.md")
    assert ("ALARM" in text_of("compare.md")) == bool(text_of("compare/alarms.txt")) == (bound > 1)


@pytest.mark.parametrize(
    ("weight", "bound", "status"),
    [
        (1 - 1e-10, 1.0, "proven optimum"),
        (1 - 1e-7, 1.0, "proof contradicted"),
        (1e12 - 1, 1e12, "proof contradicted"),
        (1 + 1e-10, 1.0, "best known"),
        (1.0, np.inf, "proof contradicted"),
    ],
)
def test_only_the_documented_rounding_may_lie_below_a_bound(weight, bound, status):
    assert references.Reference(None, weight, bound, weight, None).status == status


def test_a_study_in_which_every_run_fails_still_has_its_tables_and_figures():
    entry = {"name": "=_$x^$ <b>", "command": "false {tree}"}
    [row] = compare(algorithms=[entry], compare={"reference_seconds": None}).itertuples()
    assert (row.algorithm, row.valid, row.reference_status) == (entry["name"], 0, "no tree known")
    assert np.isnan([row.mean, row.gap, row.reference]).all()
    failed = read_csv(RESULTS / "compare-failures.csv")
    assert failed["cause"].tolist() == ["it ended with status 1"] * 2
    assert all(Path(log).exists() for log in failed["log"])
    assert text_of("compare/notices.txt").startswith("2 of 2 runs gave no valid tree")
    assert "<b>" not in text_of("compare.html") and (RESULTS / "compare-shares.png").exists()


def test_an_algorithm_that_is_left_out_is_named(no_figures):
    rows = compare(instances=["estein10-1", {"path": "estein10-2", "roots": [0]}])
    assert rows["algorithm"].tolist() == ["exact", "cbtc", "exact"]
    assert "leaves out estein10-2 (roots 0), where these could not be run: cbtc" in text_of(
        "compare.md"
    )


def test_a_runs_curve_begins_at_its_first_tree_and_a_failed_run_has_none():
    runs = [
        {"weight": 11, "evaluations": 9, "seconds": 1, "trace": [[1, 0.01, 20], [5, 0.1, 11]]},
        {"weight": None, "seconds": 1},
    ]
    _, moments, _, gaps = figures.sampled(pd.DataFrame({"reference": [10.0]}), [0, 0], runs)
    expected = np.select([moments < 0.01, moments < 0.1], [np.nan, 1], 0.1)
    np.testing.assert_allclose(gaps, [expected, np.full_like(expected, np.nan)])


def test_the_curves_of_many_runs_come_from_a_sample_and_say_so(monkeypatch):
    drawn = []
    monkeypatch.setattr(figures, "MOST_RUNS_DRAWN", 20)
    monkeypatch.setattr(figures, "shared_legend", lambda figure, *_, **__: drawn.append(figure))
    rows = compare(algorithms=["rgh", "cbtc"], runs=50)
    assert rows["runs"].tolist() == [50, 50] and len(drawn[0].axes[0].lines) == 2
    assert re.search(r"sample of [123]\d of the 100 runs", drawn[0].get_suptitle())


@pytest.fixture
def proof():
    run(own := searches(**SMALL | {"algorithms": ["cbtc"]}))
    settings = {"bound_seconds": 60, "prove_up_to_nodes": 10, "memory_limit": 1}
    return Proof(grid="proofs", runs=1, entry=own[0].entry, search=own[0], settings=settings)


def test_the_target_records_calls_only_a_checked_proof_optimal(monkeypatch, proof):
    run([proof])
    [proven] = recorded(proof)
    optimum = bdmst.solve("estein10-1", 4, algorithm="exact").weight
    assert proven["lower_bound"] == proven["weight"] == pytest.approx(optimum)
    assert proven["stop_reason"] == "optimal" and not list(RESULTS.rglob("*.certificate"))
    monkeypatch.setattr("bdmst.bounds.proof_log.ProofLog.claim", lambda *_: None)
    assert proof_run(proof)["stop_reason"] == "completed"


@pytest.mark.parametrize(("reason", "is_kept"), [("optimal", True), ("time_limit", False)])
def test_a_proof_of_format_1_is_kept_if_it_held(proof, reason, is_kept):
    header = records.header_of(proof.search) | {
        "other_files": {},
        "runs": [{"stop_reason": reason}],
    }
    assert records.describes(header, proof) == is_kept
