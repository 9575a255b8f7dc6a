"""What the study assumes of the installed Snakemake. After an upgrade, look here first."""

import json
import logging
import re
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest
from processes import run

from bdmst.study.launching import snakemake_internals as internals
from bdmst.study.launching.command import workflow_folder
from bdmst.study.launching.log_handler import SUBMISSION_ADVICE, describe_failure
from bdmst.study.launching.snakemake_internals import Event, FailedJob

SLURM_EXECUTOR = "snakemake_executor_plugin_slurm"
needs_executor = pytest.mark.skipif(not find_spec(SLURM_EXECUTOR), reason="needs bdmst[slurm]")

# It appends what the module makes of the workflow and of each log entry to seen.jsonl.
SNAKEFILE = """
import json, logging
from bdmst.study.launching import snakemake_internals as internals
state = internals.WorkflowState(workflow)

def see(what, value):
    with open("seen.jsonl", "a") as file:
        print(json.dumps([what, value], default=str), file=file)

class Handler(logging.Handler):
    def emit(self, entry):
        event = internals.event_of(entry)
        read = {"JOB_FAILED": internals.failed_job}
        read["JOB_STARTED"] = read["JOB_FINISHED"] = internals.job_number
        see(event.name, read.get(event.name, logging.LogRecord.getMessage)(entry))

def look(wildcards):
    see("cluster", state.uses_cluster())
    see("requested", state.targets())
    state.ignore_changed_lists_of_inputs()
    state.force(["forced.made"])
    return []

logger.addHandler(Handler())
see("process", [state.is_main_process, state.is_inside_submission, state.is_dry_run])
state.after_dry_run(lambda: see("planned", sorted(job.output for job in state.pending_jobs())))

onstart:
    see("pending", [[job.number, job.rule, job.output] for job in state.pending_jobs()])
    see("outputs", sorted(state.outputs()))
    locks = len(internals.lock_files())
    see("locks", [state.cores(), locks, state.is_touching()])
    see("log", internals.main_log(log))

rule goal:
    input: look, "old.made", "forced.made", "retried", "not-retried"
rule make:
    output: touch("{name}.made")
rule retried:
    output: "retried"
    log: "retried.log"
    shell: "false"
rule not_retried:
    output: "not-retried"
    shell: "false"
state.forbid_retries("not_retried")
"""


@pytest.fixture
def snakemake(tmp_path):
    """Run the Snakefile above, and return the values that it saw under each name."""
    (tmp_path / "Snakefile").write_text(SNAKEFILE)
    (tmp_path / "old.made").touch()
    (tmp_path / "forced.made").touch()

    def seen_with(*arguments):
        done = run([sys.executable, "-m", "snakemake", *arguments], tmp_path)
        assert (tmp_path / "seen.jsonl").exists(), done.stderr
        seen = {}
        for what, value in map(json.loads, (tmp_path / "seen.jsonl").read_text().splitlines()):
            seen.setdefault(what, []).append(value)
        return seen

    return seen_with


def test_the_state_and_the_log_of_a_local_run(snakemake, tmp_path):
    seen = snakemake("goal", "-c1", "--keep-going", "--retries", "1", "--scheduler", "greedy")
    assert seen["process"] == [[True, False, False]]
    assert (seen["cluster"][0], seen["requested"][0]) == (False, ["goal"])
    assert seen["outputs"] == [["forced.made", "not-retried", "old.made", "retried"]]
    assert seen["locks"] == [[1, 2, False]]
    [log] = seen["log"]
    assert not Path(log).is_absolute() and "rule make" in (tmp_path / log).read_text()

    pending = {rule: (number, output) for number, rule, output in seen["pending"][0]}
    assert len(seen["pending"][0]) == len(pending) == 4
    assert pending["make"] == (*seen["JOB_FINISHED"], "forced.made")
    assert pending["make"][0] in seen["JOB_STARTED"] and "planned" not in seen
    assert ["retried", ["retried"], ["retried.log"], ""] in seen["JOB_FAILED"]
    assert seen["WARNING"] == [f"Trying to restart job {pending['retried'][0]}."]


@pytest.mark.parametrize(
    ("options", "uses_cluster"),
    [(["-c", "2"], False), pytest.param(["-j", "2", "-e", "slurm"], True, marks=needs_executor)],
)
def test_a_dry_run_knows_where_its_jobs_would_run(snakemake, options, uses_cluster):
    seen = snakemake("goal", "-n", *options)
    assert (seen["process"], seen["cluster"][0]) == ([[True, False, True]], uses_cluster)
    assert seen["planned"] == [["", "forced.made", "not-retried", "retried"]]


@needs_executor
def test_every_message_that_we_match_is_still_in_the_sources():
    """Most of them appear only on a cluster, so a run here could not show a new wording."""
    packages = "snakemake", "snakemake_interface_executor_plugins", SLURM_EXECUTOR
    folders = [Path(find_spec(name).origin).parent for name in packages]
    sources = "".join(path.read_text("utf-8") for each in folders for path in each.rglob("*.py"))
    constants = [value for name, value in vars(internals).items() if name.isupper()]
    messages = [each for each in constants if isinstance(each, str)]
    messages += internals.REDUNDANT_WARNINGS
    assert internals.SUBMITTED_JOB in messages
    assert [message for message in messages if message not in sources] == []


@pytest.mark.parametrize(
    ("level", "text", "event"),
    [
        (logging.WARNING, "No SLURM account given, trying to guess.", Event.REDUNDANT),
        (logging.WARNING, "Note: one rank", Event.WARNING),
        (logging.INFO, "Nothing to be done (all requested files are present).", Event.UP_TO_DATE),
        (logging.INFO, "Building DAG of jobs...", Event.OTHER),
    ],
)
def test_messages_are_classified(level, text, event):
    assert internals.event_of(logging.makeLogRecord({"levelno": level, "msg": text})) is event


def test_a_refused_probe_is_told_from_one_that_never_started(tmp_path):
    def described(message):
        return describe_failure(FailedJob("probe", [], [tmp_path / "none.log"], message))

    refused = described("SLURM sbatch failed.\n  'no such partition'.\n  sbatch call: sbatch -p x")
    assert refused.endswith(f"SLURM sbatch failed. 'no such partition'. {SUBMISSION_ADVICE}")
    for reason, advice in [
        ("Invalid qos specification", "--slurm-qos"),
        ("Requested reservation is invalid", "--slurm-reservation"),
        ("Invalid feature specification", "constraint"),
    ]:
        assert advice in described(f"SLURM sbatch failed. '{reason}'. sbatch call: sbatch --qos=x")
    assert "must see this folder" in described("SLURM-job '7' failed, SLURM status is: 'FAILED'.")


def test_the_rules_leave_snakemakes_internals_to_that_module():
    paths = [workflow_folder() / "Snakefile", *workflow_folder().glob("workflow/rules/*.smk")]
    used = re.findall(r"\bworkflow\.\w+|\.rule\.\w+", "".join(map(Path.read_text, paths)))
    assert len(paths) > 5 and used == []
