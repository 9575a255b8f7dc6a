from pathlib import Path

import pandas as pd
import pytest
from plans import plan

from bdmst import InputError
from bdmst.study.launching.command import snakemake_arguments, workflow_folder
from bdmst.study.planning.config import checked_config, read_config_file
from bdmst.study.planning.resources import SAFETY_FACTOR, core_seconds, megabytes_per_core, minutes


def test_the_default_is_the_papers_500_jobs_of_10_runs():
    jobs = plan().jobs("main").values()
    assert (len(jobs), {job.runs for job in jobs}) == (500, {10})


def test_numbers_from_the_command_line_arrive_as_numbers():
    config = plan(bounds=["5", "10"], rivals={"runs": "2"}).config
    assert (config["bounds"], config["rivals"]["runs"]) == ([5, 10], 2)
    assert plan(bias={"instances": "3"}).config["bias"]["instances"] == 3


def test_an_account_stays_text_beside_a_number():
    slurm = plan(slurm={"account": "007", "batch_seconds": "30"}).config["slurm"]
    assert (slurm["account"], slurm["batch_seconds"]) == ("007", 30)


def test_the_verdicts_use_100_runs_from_a_new_seed():
    jobs = plan(seed=7).jobs("verdicts").values()
    assert (len(jobs), {(job.runs, job.seed) for job in jobs}) == (500, {(100, 8)})


def test_an_interpretation_changes_its_parameter_on_the_tight_bounds():
    jobs = plan(parameters={"eanr": {"population": 9}}).jobs("reading-pao-only")
    assert {job.k for job in jobs.values()} == {5, 7, 10}
    assert jobs["estein50-1/k5/eanr"].parameters == {"population": 9, "cao_share": 0}


def test_requests_grow_with_size_and_on_retry():
    small, large = (
        [plan().jobs("rivals")[f"estein{row}/pea-i"]] for row in ("50-1/k5", "1000-1/k25")
    )
    assert minutes(small, 1, 1) < minutes(large, 1, 1) == minutes(large, 1, 2) / 2
    assert megabytes_per_core(small, 1) < megabytes_per_core(large, 1)
    assert megabytes_per_core(large, 3) == 4 * megabytes_per_core(large, 1)


def only_job(entry, **changes):
    grid = plan(instances=["estein50-1"], bounds=[5], algorithms=[entry], **changes)
    return list(grid.jobs("main").values())


def test_a_time_limit_bounds_the_request_but_does_not_lengthen_a_short_search():
    assert minutes(only_job("eanr", time_limit=600), 1, 1) == minutes(only_job("eanr"), 1, 1)
    patient = {"algorithm": "eanr", "parameters": {"patience": 10**12}}
    for entry in ("anneal", patient, {"name": "own", "command": "true {tree}"}):
        assert 110 < minutes(only_job(entry, time_limit=600), 1, 1) < 115  # for ten runs


def test_requests_cover_the_further_processes_of_external_runs():
    own = only_job({"name": "own", "command": "true {tree}"}, time_limit=0.01, runs=1000)
    assert minutes(own, 1, 1) > 10  # starting takes longer than running
    assert megabytes_per_core(own, 1) > megabytes_per_core(only_job("eanr"), 1) + 500 > 915


def test_the_cost_of_an_encoding_follows_the_configured_budget():
    usual, tripled = (
        plan(encodings={"evaluations_per_node": budget}).jobs("encodings")["estein50-1/k5/ea-blob"]
        for budget in (100, 300)
    )
    assert core_seconds(tripled) == pytest.approx(3 * core_seconds(usual))


def test_the_estimates_for_encodings_are_near_the_reference_runs():
    runs = pd.read_csv(Path(__file__).parents[2] / "results/reference/encodings-runs.csv")
    jobs = plan().jobs("encodings")
    runs = runs[runs["algorithm"] != "anneal"]
    own = [jobs[f"{run.instance}/k{run.k}/{run.algorithm}"] for run in runs.itertuples()]
    ratios = runs["seconds"] / [core_seconds(job) / job.runs for job in own]
    means = ratios.groupby([runs["algorithm"], runs["n"]]).mean()
    assert means.min() > 1 / 5 and means.max() < SAFETY_FACTOR


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"rnus": 3}, "unknown key 'rnus' .did you mean 'runs'"),
        ({"bias": {"tree": 3}}, "bias: unknown key 'tree'"),
        ({"instances": [{"path": "a", "metrik": "x"}]}, "instances: unknown key 'metrik'"),
        ({"runs": 0}, "runs: 0 is less than"),
        ({"ranks": "two"}, "ranks: 'two' is not auto or a whole number"),
        ({"bounds": [5, 5]}, "listed twice"),
        ({"bounds": [1]}, "estein50-1: .* k must be at least 2"),
        ({"algorithms": ["enar"]}, "unknown algorithm 'enar'"),
        ({"instances": ["estein50-77"]}, "unknown instance"),
        ({"parameters": {"eanr": {"turnament": 2}}}, "did you mean 'tournament'"),
        ({"slurm": {"batch_seconds": -1}}, "slurm.batch_seconds: -1 is less than"),
        ({"verdicts": {"readings": {"a b": {}}}}, "verdicts.readings: 'a b' does not match"),
        ({"verdicts": {"readings": {"mine": {"replace": "x"}}}}, "readings.mine: unknown replace"),
    ],
)
def test_mistakes_are_named(changes, cause):
    with pytest.raises(InputError, match=cause):
        plan(**changes).check()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("runs: 2\nbounds: [5\n", "line 3"),
        ("runs: 2\nruns: 3\n", "line 2: runs is set twice"),
        ("- 5\n", "must hold settings"),
        ("runs: 2".encode("utf-16"), "not UTF-8"),
    ],
)
def test_unreadable_files_are_named(write, content, cause):
    with pytest.raises(InputError, match=cause):
        snakemake_arguments(["--configfile", str(write(content))])


def test_a_setting_deleted_from_the_defaults_is_named():
    config = read_config_file(workflow_folder() / "config.yaml")
    del config["rivals"]["runs"]
    with pytest.raises(InputError, match="rivals: 'runs' is a required"):
        checked_config(config, workflow_folder() / "workflow/schemas/config.schema.yaml")


def test_a_number_may_have_an_exponent_but_not_be_nan():
    gaps = plan(compare={"target_gaps": ["1e-3", "2E0"]}).config["compare"]["target_gaps"]
    assert gaps == [0.001, 2]
    with pytest.raises(InputError, match="time_limit: 'nan' is not"):
        plan(time_limit=float("nan"))


@pytest.mark.parametrize("seconds, on_the_curve", [(3600, 60), (5, 5)])
def test_only_the_rows_of_table_2_get_a_long_bound(seconds, on_the_curve):
    planned = plan(instances=["estein50-3"], bounds=[5, 7], records={"bound_seconds": seconds})
    limits = {
        job.k: planned.bound_settings(label)["bound_seconds"]
        for label, job in planned.jobs("records").items()
    }
    assert limits == {5: seconds, 7: on_the_curve}
