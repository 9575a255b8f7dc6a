import hashlib
import json
import shlex
import sys
import warnings
from pathlib import Path

from snakemake.exceptions import WorkflowError

from bdmst import InputError, __version__
from bdmst.encoding.catalogue import encoding_version
from bdmst.study.planning import resources as requests
from bdmst.study.planning.config import checked_config
from bdmst.study.planning.jobs import digest
from bdmst.study.planning.plan import INTERPRETATION_PREFIX, Plan
from bdmst.study.running import batches
from bdmst.study.running.dispatch import Dispatcher
from bdmst.study.running.probe import TIMEOUT_SECONDS as PROBE_TIMEOUT_SECONDS
from bdmst.study.running.slurm import keep_allocation
from bdmst.study.running.snakemake_internals import WorkflowState, main_log
from bdmst.study.storing.records import discard_truncated

SNAKEMAKE = WorkflowState(workflow)

if SNAKEMAKE.is_inside_submission:
    keep_allocation()
try:
    SCHEMA = Path(workflow.basedir, "workflow/schemas/config.schema.yaml")
    PLAN = Plan(checked_config(config, SCHEMA))
    DISPATCHER = Dispatcher(PLAN, SNAKEMAKE.uses_cluster)
    if SNAKEMAKE.is_main_process:
        with warnings.catch_warnings(record=True, action="always") as notes:
            PLAN.check()
            DISPATCHER.check()
        for note in notes:
            logger.warning(f"Note: {note.message}")
        discard_truncated(PLAN.record_paths(), SNAKEMAKE.is_dry_run)
except InputError as error:
    raise WorkflowError(f"bad configuration: {error}") from None

STEP = f"{shlex.quote(sys.executable)} -m bdmst.cli.steps"
FIGURE9_GROUPS = PLAN.figure_groups()
FIGURE9_FILES = expand("results/{stem}.{kind}", stem=FIGURE9_GROUPS, kind=["png", "pdf"])


def records_of(grid):
    return [str(job.record_path) for job in PLAN.jobs(grid).values()]


def without_wildcards(value):
    """Snakemake would look for wildcards in the braces of a plain string."""
    return lambda wildcards: value


def stem_of_output(wildcards, output):
    return str(Path(output[0]).with_suffix(""))


def in_report(path, caption, category):
    """An output that the report displays."""
    labels = {"Result": Path(path).stem, "Kind": "figure" if path.endswith(".png") else "table"}
    return report(path, caption=f"../report/{caption}.rst", category=category, labels=labels)


def table_files(stem, category):
    page = in_report(f"results/{stem}.html", stem, category)
    return [page, *expand("results/{stem}.{kind}", stem=stem, kind=["csv", "md", "tex"])]


def figure_files(stem, caption, category):
    return [in_report(f"results/{stem}.png", caption, category), f"results/{stem}.pdf"]


def input_if_requested(target, path):
    """A slow target's table is used where it exists, but only that target may start its jobs."""
    return lambda wildcards: [path] if SNAKEMAKE.is_requested(target) else []


def checksum_of_optional(target, path):
    """Changes with the table, so that what shows it is made again."""

    def state(wildcards):
        if SNAKEMAKE.is_requested(target) or not Path(path).exists():
            return ""
        return hashlib.sha256(Path(path).read_bytes()).hexdigest()

    return state


def once_main_study_has_run(files):
    return files if Path("results/runs.csv").exists() else []
