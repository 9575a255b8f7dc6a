from dataclasses import replace

import pandas as pd
import pytest
from plans import plan, searches

from bdmst import InputError
from bdmst.study.planning.grids import figure_groups
from bdmst.study.reporting import axes, cautions, figure9, frames, summary, table2
from bdmst.study.reporting.claims import catalogue
from bdmst.study.running import compute
from bdmst.study.running.runner import run
from bdmst.study.storing import tidy

SETTINGS = {
    "instances": ["estein50-3"],
    "bounds": [5],
    "algorithms": ["eanr", "eanp"],
    "runs": 3,
    "seed": 1,
    "time_limit": None,
    "parameters": {"eanp": {"patience": 1}},
}


@pytest.fixture
def runs(tmp_path, monkeypatch):
    """EANR lacks its third run, and EANP has no time to become feasible."""
    monkeypatch.chdir(tmp_path)
    eanr, eanp = searches(**SETTINGS)
    run([replace(eanr, runs=2), eanp])
    tidy.aggregate_saved(plan(**SETTINGS), "main", tmp_path / "runs.csv")
    return tmp_path / "runs.csv"


def test_missing_and_infeasible_runs_have_rows_but_no_mean(runs):
    rows = frames.read_csv(runs)
    assert rows["outcome"].tolist() == ["feasible"] * 2 + ["missing"] + ["infeasible"] * 3
    jobs = frames.summarize(rows)
    assert jobs["mean"].isna().all()
    assert jobs["best"][0] == rows["weight"].min()


@pytest.mark.parametrize("table", [summary, table2])
def test_tables_show_missing_and_infeasible_runs(runs, table):
    table.write(plan(**SETTINGS), runs, runs.with_name("table"))
    for suffix in ("csv", "md", "tex", "html"):
        text = runs.with_name(f"table.{suffix}").read_text()
        assert "3 (1 missing)" in text and "3 (3 infeasible)" in text


def test_table_2_has_the_papers_layout_and_our_spread(runs):
    rows = frames.read_csv(runs).query("algorithm == 'eanr'")
    frames.write_csv(rows.assign(outcome="feasible", weight=[7.5, 8.0, 8.5]), runs)
    table2.write(plan(**SETTINGS), runs, runs.with_name("table"))
    [row] = frames.read_csv(runs.with_name("table-spread.csv")).itertuples()
    assert (row.eanr_best_measured, row.eanr_mean_measured, row.eanr_sd_measured) == (7.5, 8, 0.5)
    assert row.eanr_lighter_percent == pytest.approx(100 / 3)  # than the printed 7.98
    page = runs.with_name("table.html").read_text()
    assert '<th colspan="2"><div>JR-PEA, published</div></th>' in page
    assert {line.count("|") for line in runs.with_name("table.md").open() if "|" in line} == {12}


def test_table_2_compares_with_the_printed_row(runs):
    table2.write(plan(**SETTINGS), runs, runs.with_name("table"))
    [row] = frames.read_csv(runs.with_name("table.csv")).itertuples()
    assert (row.number, row.eanr_best_published, row.jr_esea_best_published) == (3, 7.98, 7.24)
    assert row.eanr_deviation_percent == pytest.approx(100 * (row.eanr_best_measured / 7.98 - 1))


def test_figure_9_survives_gaps(runs):
    figure9.write(plan(**SETTINGS), runs, runs.with_name("none.csv"), runs.with_name("figure9"))
    assert runs.with_name("figure9.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("name", ["NA", "null", "1", "=1+1", "_first $x^$", "EANP"])
def test_any_name_comes_back_from_the_table_and_is_drawn(runs, name):
    frames.write_csv(frames.read_csv(runs).replace({"algorithm": {"eanr": name}}), runs)
    assert frames.summarize(frames.read_csv(runs))["algorithm"].tolist() == [name, "eanp"]
    labels = [style["label"] for style in axes.styles_of([name, "eanp"]).values()]
    assert labels[0].strip() == name != labels[1] and not labels[0].startswith("_")


def test_many_algorithms_all_look_different():
    styles = axes.styles_of(["anneal", "jr-pea", *map(str, range(13))]).values()
    assert len({(style["color"], style["marker"]) for style in styles}) == 15


def test_table_2_says_if_a_time_limit_cut_the_ea_short(runs):
    rows = frames.read_csv(runs)
    assert not cautions.departures(plan(), runs)
    frames.write_csv(rows.assign(stop_reason=["time_limit", *[None] * 5]), runs)
    table2.write(plan(**SETTINGS), runs, runs.with_name("table"))
    assert "stopped 1 of the 6 runs" in runs.with_name("table.md").read_text()


@pytest.mark.parametrize("table", [summary, table2])
def test_a_table_says_if_the_ea_had_other_parameters_than_the_papers(runs, table):
    table.write(plan(**SETTINGS), runs, runs.with_name("table"))
    page = runs.with_name("table.md").read_text()
    assert "EANP was run with patience = 1. That is not the paper's" in page
    assert "EANR was run" not in page


def test_a_table_says_if_its_timed_runs_come_from_different_processors(runs, monkeypatch):
    for count, name in enumerate(["Old CPU", "New CPU"], 1):
        monkeypatch.setattr(compute, "_origin", lambda name=name: {"processor": name})
        timed = SETTINGS | {"time_limit": 5, "runs": count}
        run(searches(**timed))
        summary.write(plan(**timed), runs, runs.with_name("table"))
        is_said = "different processors: New CPU; Old CPU" in runs.with_name("table.md").read_text()
        assert is_said == (count == 2)


def test_an_instance_that_the_ea_cannot_take_leaves_its_claims_tested():
    ea = [("plain", name, run, 5.0 + run) for name in ("eanr", "eanp") for run in (1, 2, 3)]
    columns = ["instance", "algorithm", "run", "weight"]
    rows = pd.DataFrame([*ea, ("rooted", "anneal", 1, 4.0)], columns=columns)
    claim = catalogue.initialization_claims(rows.assign(n=9, effective_k=5))[-1]
    assert claim.comparisons[0].observations.tolist() == [0, 0, 0]


def test_an_instance_without_searches_has_no_figure():
    rooted = {"path": "estein50-1", "roots": [0]}
    groups = figure_groups(plan(**SETTINGS | {"instances": ["estein50-3", rooted]}))
    assert {stem: [each.name for each in own] for stem, own in groups.items()} == {
        "figure9": ["estein50-3"]
    }


@pytest.mark.parametrize("rows", [1, 2, 3])
def test_a_table_that_is_read_in_parts_has_the_same_summary(runs, monkeypatch, rows):
    whole = frames.read_summary(runs)
    monkeypatch.setattr(frames, "ROWS_IN_A_PART", rows)
    assert len(list(frames.parts_of(runs))) == 2
    pd.testing.assert_frame_equal(frames.read_summary(runs), whole)


def test_records_from_other_settings_never_reach_a_table(runs):
    """EANP's record differs only in its seed, and EANR's only in its number of runs."""
    before = runs.read_text()
    for name, seed in (("eanp", 2), ("eanr", 1)):
        with pytest.raises(InputError, match=f"{name}.json .* was made with other .* study again"):
            tidy.aggregate(plan(**SETTINGS | {"algorithms": [name], "seed": seed}), "main", runs)
    assert runs.read_text() == before
    assert not list(runs.parent.glob("results/jobs/**/*.json"))
