import hashlib
import json
import shlex
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError

from bdmst import InputError, __version__
from bdmst.study.planning import resources as requests
from bdmst.study.planning.config import checked_config
from bdmst.study.planning.jobs import digest
from bdmst.study.running.mpi import preserve_slurm_conf
from bdmst.study.planning.plan import Plan
from bdmst.study.storing.records import discard_truncated

preserve_slurm_conf()
try:
    SCHEMA = Path(workflow.basedir, "workflow/schemas/config.schema.yaml")
    PLAN = Plan(checked_config(config, SCHEMA))
    if workflow.is_main_process:
        PLAN.check()
        discard_truncated(PLAN.record_paths(), workflow.output_settings.dryrun)
except InputError as error:
    raise WorkflowError(f"bad configuration: {error}") from None

STEP = f"{shlex.quote(sys.executable)} -m bdmst.cli.steps"
# Each rank would inherit the whole job's thread count, and srun would let the others wait for a
# dead rank until the time limit.
RANK_ENVIRONMENT = "OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 SLURM_KILL_BAD_EXIT=1"
FIGURE9_GROUPS = PLAN.figure_groups()
FIGURE9_FILES = expand("results/{stem}.{kind}", stem=FIGURE9_GROUPS, kind=["png", "pdf"])


def records_of(grid):
    return [str(job.record_path) for job in PLAN.jobs(grid).values()]


def job_of(wildcards):
    return PLAN.jobs(wildcards.grid)[wildcards.label]


def ranks_of(wildcards):
    return PLAN.ranks_of(job_of(wildcards))


def launcher_of(wildcards):
    """None for one rank, which drops the resource: Slurm's executor refuses a one-task MPI job."""
    return PLAN.launcher if ranks_of(wildcards) > 1 else None


def launch(wildcards):
    ranks = ranks_of(wildcards)
    return f"{PLAN.launcher} -n {ranks}" if ranks > 1 else ""


def slurm_setting(name):
    """A function, since only a function's None drops a resource."""
    return lambda wildcards: PLAN.config["slurm"][name]


def as_is(value):
    """Snakemake would look for wildcards in the braces of a plain string."""
    return lambda wildcards: value


def stem_of_output(wildcards, output):
    return str(Path(output[0]).with_suffix(""))


def shown(path, caption, category):
    """An output that the report displays."""
    labels = {"Result": Path(path).stem}
    return report(path, caption=f"../report/{caption}.rst", category=category, labels=labels)


def table_files(stem, category):
    page = shown(f"results/{stem}.html", stem, category)
    return [page, *expand("results/{stem}.{kind}", stem=stem, kind=["csv", "md", "tex"])]


def figure_files(stem, caption, category):
    return [shown(f"results/{stem}.png", caption, category), f"results/{stem}.pdf"]


def is_requested(target):
    """Known only once the Snakefile is parsed, so ask from input and params functions."""
    return target in workflow.dag_settings.targets


def input_if_requested(target, path):
    """A slow target's table is used where it exists, but only that target may start its jobs."""
    return lambda wildcards: [path] if is_requested(target) else []


def state_of_optional(target, path):
    """Changes with the table, so that what shows it is made again."""

    def state(wildcards):
        if is_requested(target) or not Path(path).exists():
            return ""
        return hashlib.sha256(Path(path).read_bytes()).hexdigest()

    return state


def once_main_study_has_run(files):
    return files if Path("results/runs.csv").exists() else []
