from pathlib import Path

import pandas as pd
import pytest
import yaml
from plans import by_label, checked_plan, config, plan, searches

from bdmst import InputError
from bdmst.study.launching.command import snakemake_arguments, workflow_folder
from bdmst.study.launching.launches import Launch, Work
from bdmst.study.planning.config import checked_config, read_config_file
from bdmst.study.planning.grids import proofs, searches_of
from bdmst.study.planning.parameters import as_meant
from bdmst.study.planning.plan import PLAN_FILE, Plan
from bdmst.study.planning.resources import SAFETY_FACTOR, cost_of


def test_the_default_is_the_papers_500_searches_of_10_runs():
    own = searches()
    assert (len(own), {search.runs for search in own}) == (500, {10})


def test_numbers_from_the_command_line_arrive_as_numbers():
    settings = config(bounds=["5", "10"], rivals={"runs": "2"})
    assert (settings["bounds"], settings["rivals"]["runs"]) == ([5, 10], 2)
    assert config(bias={"instances": "3"})["bias"]["instances"] == 3


def test_an_account_stays_text_beside_a_number():
    slurm = config(slurm={"account": "007", "batch_seconds": "30"})["slurm"]
    assert (slurm["account"], slurm["batch_seconds"]) == ("007", 30)


def test_the_verdicts_use_100_runs_from_a_new_seed():
    own = searches("verdicts", seed=7)
    assert (len(own), {(search.runs, search.seed) for search in own}) == (500, {(100, 8)})


def test_an_interpretation_changes_its_parameter_on_the_tight_bounds():
    own = by_label("reading-pao-only", parameters={"eanr": {"population": 9}})
    assert {search.k for search in own.values()} == {5, 7, 10}
    assert own["estein50-1/k5/eanr"].entry.parameters == {"population": 9, "cao_share": 0}


def test_the_plan_that_is_read_back_has_the_same_work_and_needs_no_instance(write, monkeypatch):
    points = write("name,x,y\nä,0,0\nb,1,0\nc,0,2\n")
    monkeypatch.chdir(points.parent)
    instances = [
        "estein10-1",
        {"path": points.name, "roots": ["b"], "columns": {"y": 3, "x": 2, "name": 1}},
    ]
    own = {"name": "own", "command": "true {tree} {depth}", "parameters": {"depth": 0.5}}
    planned = plan(instances=instances, algorithms=["anneal", own], time_limit=2)
    PLAN_FILE.parent.mkdir()
    PLAN_FILE.write_text(planned.to_json())
    keys = [search.key for search in searches_of(planned, "main")]
    points.unlink()
    assert [search.key for search in searches_of(Plan.read(), "main")] == keys
    assert Plan.read().to_json() == planned.to_json()


def test_the_plan_does_not_depend_on_where_the_study_runs():
    assert plan(ranks=3, slurm={"partition": "x"}).to_json() == plan().to_json()


def launch_of(entry, **changes):
    [search] = searches(instances=["estein50-1"], bounds=[5], algorithms=[entry], **changes)
    return Launch.of("only", [Work(search, search.runs, cost_of(search))], 1)


def test_a_time_limit_bounds_the_request_but_does_not_lengthen_a_short_search():
    assert launch_of("eanr", time_limit=600).minutes == launch_of("eanr").minutes
    patient = {"algorithm": "eanr", "parameters": {"patience": 10**12}}
    for entry in ("anneal", patient, {"name": "own", "command": "true {tree}"}):
        assert 110 < launch_of(entry, time_limit=600).minutes < 115  # for ten runs


def test_requests_cover_the_further_processes_of_external_runs():
    own = launch_of({"name": "own", "command": "true {tree}"}, time_limit=0.01, runs=1000)
    assert own.minutes > 10  # stopping may take longer than running
    assert own.megabytes > launch_of("eanr").megabytes + 500 > 915


def test_the_cost_of_an_encoding_follows_the_configured_budget():
    usual, tripled = (
        by_label("encodings", encodings={"evaluations_per_node": budget})["estein50-1/k5/ea-blob"]
        for budget in (10_000, 30_000)
    )
    assert cost_of(tripled).seconds == pytest.approx(3 * cost_of(usual).seconds, rel=0.01)


def test_the_estimates_for_encodings_are_near_the_reference_runs():
    runs = pd.read_csv(Path(__file__).parents[2] / "results/reference/encodings-runs.csv")
    planned = by_label("encodings")
    runs = runs[runs["algorithm"] != "anneal"]
    own = [planned[f"{run.instance}/k{run.k}/{run.algorithm}"] for run in runs.itertuples()]
    ratios = runs["seconds"] / [cost_of(search).seconds for search in own]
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
        checked_plan(**changes)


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


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--cores x", "must be integer or 'all'"),
        ("--cores 0", "must be at least 1"),
        ("--config runs=2 compare", "not 'compare'; put targets before it"),
        ("--config compare.reference_seconds=3", r"write 'compare=\{reference_seconds: 3\}'"),
        ("--configfile config.yml compare", "no file 'compare'; put targets before --configfile"),
    ],
)
def test_a_misplaced_argument_is_named(write, monkeypatch, arguments, cause):
    monkeypatch.chdir(write("runs: 2", "config.yml").parent)
    with pytest.raises(InputError, match=cause):
        snakemake_arguments(arguments.split())


def test_the_settings_of_the_studys_folder_are_found_under_either_suffix(write):
    own = write("runs: 2", "config.yml")
    assert str(own) in snakemake_arguments(["-d", str(own.parent)])
    usual = write("runs: 3", "config.yaml")
    with pytest.warns(UserWarning, match="config.yml is not"):
        assert str(usual) in snakemake_arguments([f"--directory={own.parent}"])


def test_a_users_own_profile_named_slurm_is_not_passed_over_in_silence(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("slurm").mkdir()
    Path("slurm/config.yaml").write_text("jobs: 3")
    with pytest.warns(UserWarning, match=f"To use yours, give --profile {tmp_path}/slurm"):
        snakemake_arguments(["--profile", "slurm"])


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("function", [0.001, "1e-3", False, True, 0.5, 7, None, [2e5]]),
        ("command", ["1e-3", "1e-3", "off", True, 0.5, 7, None, ["2e5"]]),
    ],
)
def test_parameters_arrive_as_they_were_meant(kind, expected):
    written = "{a: 1e-3, b: '1e-3', c: off, d: true, e: 0.50, f: 7, g: null, h: [2e5]}"
    text = f"algorithms: [eanr, {{name: own, {kind}: x, parameters: {written}}}]"
    for loader in (yaml.SafeLoader, yaml.BaseLoader):  # as Snakemake reads a file, and --config
        _, entry = as_meant(yaml.load(text, loader)["algorithms"], ["runs: 2", text, "seed: 3"])
        assert list(entry["parameters"].values()) == expected


@pytest.mark.parametrize(("text", "number"), [("010", 8), ("1:30", 90)])
def test_a_number_that_yaml_reads_oddly_is_named_for_a_function_and_kept_for_a_program(
    text, number
):
    def meant(kind):
        written = f"algorithms:\n- name: own\n  {kind}: x\n  parameters:\n    mask: {text}"
        return as_meant(yaml.safe_load(written)["algorithms"], [written])[0]["parameters"]["mask"]

    assert meant("command") == text
    with pytest.warns(UserWarning, match=f"reads {text} as {number} in the parameter mask of own"):
        assert meant("function") == number


def test_a_setting_deleted_from_the_defaults_is_named():
    settings = read_config_file(workflow_folder() / "config.yaml")
    del settings["rivals"]["runs"]
    with pytest.raises(InputError, match="rivals: 'runs' is a required"):
        checked_config(settings, workflow_folder() / "workflow/schemas/config.schema.yaml")


def test_a_number_may_have_an_exponent_but_not_be_nan():
    gaps = config(compare={"target_gaps": ["1e-3", "2E0"]})["compare"]["target_gaps"]
    assert gaps == [0.001, 2]
    with pytest.raises(InputError, match="time_limit: 'nan' is not"):
        plan(time_limit=float("nan"))


@pytest.mark.parametrize("seconds, on_the_curve", [(3600, 60), (5, 5)])
def test_only_the_rows_of_table_2_get_a_long_bound(seconds, on_the_curve):
    planned = plan(instances=["estein50-3"], bounds=[5, 7], records={"bound_seconds": seconds})
    limits = {proof.search.k: proof.settings["bound_seconds"] for proof in proofs(planned)}
    assert limits == {5: seconds, 7: on_the_curve}
