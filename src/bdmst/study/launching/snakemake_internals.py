"""All that the study knows of Snakemake beyond its documented interface.

The rules need facts that only Snakemake's `workflow` object has, and the log handler must
recognize events that Snakemake reports only in English. Both get them from here, so a new release
of Snakemake can break this module alone. tests/study/test_snakemake_internals.py checks it against
the installed Snakemake and its Slurm executor.
"""

import logging
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Sequence
from enum import Enum, auto
from pathlib import Path
from typing import Any, NamedTuple

from snakemake_interface_logger_plugins.common import LogEvent

from bdmst.errors import InputError

# Parts of the messages of Snakemake and of its Slurm executor.
RETRY = "Trying to restart"
UP_TO_DATE = "Nothing to be done"
JOB_COUNTS = "Job stats:"
END_OF_DRY_RUN = "This was a dry-run"
POINTER_TO_LOGS = "For further error details"
SUBMISSION_COMMAND = "sbatch call:"
SUBMITTED_JOB = "SLURM-job"
# These repeat a failure that has been reported already, or warn of what changes nothing.
REDUNDANT_WARNINGS = (
    "Exiting because a job",
    "At least one job did not",
    "Exception in run_job",
    "CalledProcessError",
    "No SLURM account given",
    "Unable to guess SLURM account",
    "No account was given",
    "No partition was given",
)


class PendingJob(NamedTuple):
    """A job that Snakemake is about to run, with the number that its log entries give it."""

    number: int
    rule: str
    outputs: list[str]
    logs: list[str]

    @property
    def output(self) -> str:
        """The first output, or an empty string for a job that has none."""
        return next(iter(self.outputs), "")


class WorkflowState:
    """A view of the `workflow` object that Snakemake puts into a Snakefile's namespace."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow

    @property
    def is_main_process(self) -> bool:
        """Whether the user started this Snakemake, and not another Snakemake."""
        return bool(self._workflow.is_main_process)

    @property
    def is_inside_submission(self) -> bool:
        """Whether this Snakemake runs on a compute node, to execute one submitted job."""
        return bool(self._workflow.remote_exec)

    @property
    def is_dry_run(self) -> bool:
        """Whether the user gave --dry-run. This is known while the Snakefile is being parsed."""
        return bool(self._workflow.output_settings.dryrun)

    @property
    def is_unlocking(self) -> bool:
        """Whether the user gave --unlock, which Snakemake does not tell a Snakefile."""
        return "--unlock" in sys.argv

    def uses_cluster(self) -> bool:
        """Return whether jobs run on a cluster. Call this only once the Snakefile is parsed."""
        if self._workflow.dryrun:
            # A dry run hides its executor. A cluster's needs --jobs, so that is taken as the sign,
            # although a local dry run with --jobs is then planned as on a cluster too.
            return self._workflow.resource_settings.nodes is not None
        return bool(self._workflow.non_local_exec) or self.is_inside_submission

    def cores(self) -> int:
        """Return the value of --cores, or 1 without it."""
        return int(self._workflow.resource_settings.cores or 1)

    def targets(self) -> list[str]:
        """Return the rules and files that were asked for, once the Snakefile is parsed."""
        return sorted(map(os.path.normpath, self._workflow.dag_settings.targets)) or [
            self._workflow.default_target
        ]

    def force(self, paths: Iterable[str]) -> None:
        """Have these files made again if they are needed. Call this from an input function."""
        self._workflow.dag.forcefiles.update(paths)

    def ignore_changed_lists_of_inputs(self) -> None:
        """Rerun no job just for having other inputs, since a launch is one only while it is due."""
        settings = self._workflow.dag_settings
        settings.rerun_triggers = {each for each in settings.rerun_triggers if each.name != "INPUT"}

    def is_forced(self) -> bool:
        """Return whether the user gave --forceall, --forcerun or --force."""
        settings = self._workflow.dag_settings
        return bool(settings.forceall or settings.forcerun or settings.forcetargets)

    def texts_of_settings(self) -> list[str]:
        """Return as YAML each of the user's files of settings, and then each value of --config."""
        settings = self._workflow.config_settings
        files = [Path(path).read_text("utf-8-sig") for path in settings.configfiles]
        return [*files, *(value.replace("=", ": ", 1) for value in settings.config_args or ())]

    def resource(self, rule: str, name: str) -> object:
        """Return a rule's constant resource, wherever it was set, or else None."""
        return getattr(self._workflow.get_rule(rule).resources.get(name), "raw", None)

    def is_touching(self) -> bool:
        """Return whether the user gave --touch, so that no job really runs."""
        return bool(self._workflow.touch)

    def before_verdict(self, callback: Callable[[], None]) -> None:
        """Have a function called once all jobs are known, even if none is to run, as no hook is."""
        _call_before((JOB_COUNTS, UP_TO_DATE), callback)

    def after_dry_run(self, callback: Callable[[], None]) -> None:
        """Have a function called when a dry run has listed its jobs, as no hook is."""
        _call_before((END_OF_DRY_RUN, UP_TO_DATE), callback)

    def pending_jobs(self) -> list[PendingJob]:
        """Return the jobs that are not up to date. Call this from `onstart` or after a dry run."""
        jobs = self._workflow.dag.needrun_jobs(exclude_finished=False)
        return [
            PendingJob(
                job.jobid, job.rule.name, list(map(str, job.output)), list(map(str, job.log))
            )
            for job in jobs
        ]

    def outputs(self) -> list[str]:
        """Return every file that the targets need, up to date or not. Call this from `onstart`."""
        return [str(path) for job in self._workflow.dag.jobs for path in job.output]

    def forbid_retries(self, rule: str) -> None:
        """Exempt a rule from --retries, as `retries: 0` cannot: Snakemake takes 0 for unset."""
        self._workflow.get_rule(rule).restart_times = 0

    def add_retries(self, rule: str, count: int) -> None:
        """Give a rule this many retries beyond those of --retries."""
        self._workflow.get_rule(rule).restart_times += count


def _call_before(messages: tuple[str, ...], callback: Callable[[], None]) -> None:
    """Have a function called just before Snakemake first logs one of these messages."""

    def watch(entry: logging.LogRecord) -> bool:
        if entry.getMessage().startswith(messages) and waiting:
            waiting.pop()()
        return True

    waiting = [callback]
    logging.getLogger("snakemake.logging").addFilter(watch)


def parsed(arguments: Sequence[str]) -> Namespace:
    """Return Snakemake's reading of its arguments, without the defaults of any profile."""
    from snakemake.cli import CliException, get_argument_parser

    try:
        options: Namespace = get_argument_parser().parse_args(list(arguments))
    except CliException as error:
        raise InputError(str(error)) from None
    return options


def profile_named(name: str) -> Path | None:
    """Return the folder in which Snakemake would find a profile, if there is one."""
    from snakemake.cli import get_profile_dir

    found = get_profile_dir(name)
    return Path(found[0]) if found else None


def lock_files() -> list[Path]:
    """Return the files by which running or killed Snakemakes lock the current folder."""
    return list(Path(".snakemake", "locks").glob("*.lock"))


def main_log(logs: Sequence[str]) -> str:
    """Return the relative path of Snakemake's log file, given the `log` that `onstart` sees."""
    return os.path.relpath(logs[-1]) if logs else ""


class Event(Enum):
    """What an entry in Snakemake's log means to the study."""

    JOB_FAILED = auto()
    JOB_STARTED = auto()
    JOB_FINISHED = auto()
    WARNING = auto()
    """A warning, an error that belongs to no job, or the notice of a retry."""
    UP_TO_DATE = auto()
    REDUNDANT = auto()
    OTHER = auto()


def event_of(entry: logging.LogRecord) -> Event:
    """Classify an entry of Snakemake's log."""
    event, text = getattr(entry, "event", None), entry.getMessage()
    if event == LogEvent.JOB_ERROR:
        return Event.JOB_FAILED
    if entry.levelno >= logging.WARNING or text.startswith(RETRY):
        is_redundant = any(words in text for words in REDUNDANT_WARNINGS)
        return Event.REDUNDANT if is_redundant else Event.WARNING
    if event == LogEvent.JOB_INFO:
        return Event.JOB_STARTED
    if event == LogEvent.JOB_FINISHED:
        return Event.JOB_FINISHED
    if text.startswith(UP_TO_DATE):
        return Event.UP_TO_DATE
    return Event.REDUNDANT if event == LogEvent.WORKFLOW_STARTED else Event.OTHER


def job_number(entry: logging.LogRecord) -> int:
    """Return the number of the job that a `JOB_STARTED` or `JOB_FINISHED` entry reports."""
    fields = vars(entry)
    return int(fields["jobid"] if "jobid" in fields else fields["job_id"])


class FailedJob(NamedTuple):
    """What Snakemake reports of a job that failed."""

    rule: str
    outputs: list[str]
    logs: list[Path]
    """The rule's own log comes first, and Slurm's after it."""
    message: str
    """The executor's account of the failure. It may be empty."""

    @property
    def refusal(self) -> str | None:
        """Why sbatch refused a job that was meant for Slurm, or None if it accepted the job."""
        if SUBMITTED_JOB in self.message:
            return None
        return " ".join(self.message.partition(SUBMISSION_COMMAND)[0].split())


def failed_job(entry: logging.LogRecord) -> FailedJob:
    """Return the job that a `JOB_FAILED` entry reports."""
    fields = vars(entry)
    message = str(fields["rule_msg"] or "").partition(POINTER_TO_LOGS)[0].strip()
    logs = list(map(Path, fields["log"]))
    return FailedJob(fields["rule_name"], list(fields["output"]), logs, message)
