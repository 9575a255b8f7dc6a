# Check the configuration, plan the jobs, and define what the other rule files share. Snakemake
# reruns a rule whose command or params have changed, so some rules have params, such as `version`,
# that their commands do not use.

import hashlib
import json
import shlex
import sys
import warnings
from pathlib import Path

from snakemake.exceptions import WorkflowError

from bdmst import InputError, __version__
from bdmst.encoding.catalogue import BUILT_IN_VERSION, encoding_version
from bdmst.study import best_known
from bdmst.study.planning import resources as requests
from bdmst.study.planning.config import checked_config
from bdmst.study.planning.jobs import digest
from bdmst.study.planning.plan import INTERPRETATION_PREFIX, Plan
from bdmst.study.launching import batches
from bdmst.study.launching.dispatch import Dispatcher
from bdmst.study.launching.locks import Signature
from bdmst.study.launching.probe import TIMEOUT_SECONDS as PROBE_TIMEOUT_SECONDS
from bdmst.study.launching.slurm import keep_allocation, keep_cluster_reachable
from bdmst.study.launching.snakemake_internals import WorkflowState, main_log
from bdmst.study.storing.records import discard_truncated

SNAKEMAKE = WorkflowState(workflow)

if SNAKEMAKE.is_inside_submission:
    keep_allocation()
try:
    SCHEMA = Path(workflow.basedir, "workflow/schemas/config.schema.yaml")
    PLAN = Plan(checked_config(config, SCHEMA))
    DISPATCHER = Dispatcher(PLAN, SNAKEMAKE.uses_cluster, SNAKEMAKE.cores())
    if SNAKEMAKE.is_main_process:
        with warnings.catch_warnings(record=True, action="always") as notes:
            PLAN.check()
            DISPATCHER.check()
        for note in notes:
            logger.warning(f"Note: {note.message}")
        discard_truncated(PLAN.record_paths(), SNAKEMAKE.is_dry_run)
except InputError as error:
    raise WorkflowError(f"bad configuration: {error}") from None

FIGURE9_GROUPS = PLAN.figure_groups()
FIGURE9_FILES = expand("results/{stem}.{kind}", stem=FIGURE9_GROUPS, kind=["png", "pdf"])


def records_of(grid):
    """Return the paths of the records of a grid's jobs."""
    return [str(job.record_path) for job in PLAN.jobs(grid).values()]


def without_wildcards(value):
    """Return a param with this value. In a plain string, braces would mark wildcards."""
    return lambda wildcards: value


def stem_of_output(wildcards, output):
    """Return the path of the rule's first output without its suffix."""
    return str(Path(output[0]).with_suffix(""))


def in_report(path, caption, category):
    """Mark an output for the report, with its caption from workflow/report/."""
    labels = {"Result": Path(path).stem, "Kind": "figure" if path.endswith(".png") else "table"}
    return report(path, caption=f"../report/{caption}.rst", category=category, labels=labels)


def table_files(stem, category):
    """Return a table's four files, of which the report shows the HTML."""
    page = in_report(f"results/{stem}.html", stem, category)
    return [page, *expand("results/{stem}.{kind}", stem=stem, kind=["csv", "md", "tex"])]


def figure_files(stem, caption, category):
    """Return a figure's two files, of which the report shows the PNG."""
    return [in_report(f"results/{stem}.png", caption, category), f"results/{stem}.pdf"]


def input_if_requested(target, path):
    """Return an input function that gives `path` only if the user asked for `target`.

    The table of a slow target is used wherever it exists, but no other target may start its jobs.
    """
    return lambda wildcards: [path] if SNAKEMAKE.is_requested(target) else []


def checksum_of_optional(target, path):
    """Return a param that changes with such a table, so that what shows it is made again."""

    def state(wildcards):
        if SNAKEMAKE.is_requested(target) or not Path(path).exists():
            return ""
        return hashlib.sha256(Path(path).read_bytes()).hexdigest()

    return state


def once_main_study_has_run(files):
    """Return the files if the main study has run, so that they are updated but never start it."""
    return files if Path("results/table2.csv").exists() else []
