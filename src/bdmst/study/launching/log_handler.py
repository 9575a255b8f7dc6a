"""The log handler that prints what `bdmst study` shows: progress, failures and the main results.

Snakemake loads it through the package `snakemake_logger_plugin_bdmst`. Snakemake's own output
still goes to its log file.
"""

import logging
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from rich.console import Console

from bdmst.errors import INTERRUPTED
from bdmst.study.launching.launches import PROGRESS_LINE
from bdmst.study.launching.progress import ExpectedJob, StudyProgress, as_duration
from bdmst.study.launching.snakemake_internals import (
    Event,
    FailedJob,
    event_of,
    failed_job,
    job_number,
)

MAIN_RESULTS = {
    "results/table2.md": "Table 2",
    "results/figure9.png": "Figure 9",
    "results/claims.md": "The paper's claims, tested",
    "results/verdicts.md": "The verdicts on the paper's claims",
    "results/rivals.md": "The rivals, rerun",
    "results/encodings.png": "The encodings, compared",
    "results/encodings-problems.png": "The same on two other problems",
    "results/records.md": "Best trees and lower bounds",
    "results/compare.md": "The algorithms, compared",
    "results/compare-gaps.png": "Their gaps against time",
    "results/summary.md": "Every search",
    "results/runs.csv": "Every run",
}
# If Slurm's reason for refusing a job has one of these keys in it, the user gets its advice.
ADVICE_BY_REFUSAL = {
    "qos": "Give a quality of service that your account may use and whose limits the job keeps, "
    "with --slurm-qos NAME.",
    "reservation": "Check --slurm-reservation; 'scontrol show reservation' lists the names.",
    "feature": "Check the constraint in --default-resources; 'sinfo -o %f' lists the features.",
}
SUBMISSION_ADVICE = (
    "Check slurm.account and slurm.partition in the configuration, and that the partition can "
    "give one job as many cores as there are ranks."
)


class StudyLogHandler(logging.Handler):
    """Turns Snakemake's log into a progress bar, the logs of failed jobs, and a closing summary.

    The workflow announces its start with a log entry that has three extra fields. `study_jobs`
    maps the number of each job to an `ExpectedJob`, `study_outputs` lists the files that the
    targets need, and `study_log` is the path of Snakemake's log file. An entry with the field
    `study_conclusion`, such as the summary of a dry run, replaces Snakemake's own output.
    """

    def __init__(self, format_as_snakemake: Callable[[logging.LogRecord], str]) -> None:
        super().__init__()
        self._format_as_snakemake = format_as_snakemake
        self._console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
        self._lines_before_start: list[str] = []
        self._progress: StudyProgress | None = None
        self._results: list[str] = []
        self._log, self._is_quiet = "", False
        self._warnings: set[str] = set()

    def emit(self, entry: logging.LogRecord) -> None:
        """Print a failure or a warning, count a finished job, and leave the rest to the log."""
        fields, event = vars(entry), event_of(entry)
        if "study_jobs" in fields:
            self._console.print(f"{entry.getMessage()} Details: {fields['study_log']}")
            self._start(fields["study_jobs"], fields["study_outputs"], fields["study_log"])
        elif "study_conclusion" in fields:
            print(entry.getMessage(), file=sys.stderr if event is Event.WARNING else sys.stdout)
            self._is_quiet = True
        elif event is Event.JOB_FAILED:
            if INTERRUPTED not in (failure := describe_failure(failed_job(entry))):
                self._console.print(failure)
        elif event is Event.WARNING:
            self._warn_once(entry.getMessage().strip())
        elif event is Event.JOB_STARTED and self._progress:
            self._progress.begin(job_number(entry))
        elif event is Event.JOB_FINISHED and self._progress:
            self._progress.finish(job_number(entry))
        elif event is Event.UP_TO_DATE:
            up_to_date = "Nothing to be done: the results in results/ are up to date."
            self._lines_before_start = [up_to_date]
        elif event is not Event.REDUNDANT and self._progress is None:
            self._lines_before_start.append(self._format_as_snakemake(entry))

    def close(self) -> None:
        """Print how the study ended, once.

        If no job was started, Snakemake had another task, such as --unlock or --report, and its own
        output is printed instead.
        """
        progress, self._progress = self._progress, None
        lines, self._lines_before_start = self._lines_before_start, []
        if progress:
            progress.stop()
            lines = self._summary(progress)
        for line in [] if self._is_quiet else lines:
            self._console.print(line)
        super().close()

    def _warn_once(self, text: str) -> None:
        if text not in self._warnings:
            self._warnings.add(text)
            self._console.print(text)

    def _start(self, jobs: Mapping[int, ExpectedJob], outputs: Sequence[str], log: str) -> None:
        self._results = [path for path in MAIN_RESULTS if path in outputs]
        self._log = log
        self._progress = StudyProgress(jobs, self._console)

    def _summary(self, progress: StudyProgress) -> list[str]:
        duration = as_duration(progress.seconds)
        if not progress.is_complete:
            return [
                f"The study stopped unfinished after {duration}. Every finished run is saved, so "
                f"the same command goes on from here. Details: {self._log}"
            ]
        width = max(map(len, self._results), default=0)
        named = [f"  {path:{width}}  {MAIN_RESULTS[path]}" for path in self._results]
        return [f"Finished in {duration}. The results are in results/.", *named]


def describe_failure(job: FailedJob) -> str:
    """Return the message for a failed job, with all that its logs hold but progress."""
    logs = {path: text for path in job.logs if (text := _contents(path))}
    if job.rule == "probe":
        cause = _why_the_probe_failed(job, logs)
        return f"Error: the test job failed, so no search was submitted. {cause}"
    parts = [f"Error: {job.rule} failed to make {', '.join(job.outputs)}.", job.message]
    return "\n".join(filter(None, [*parts, *(f"{path}:\n{text}" for path, text in logs.items())]))


def _why_the_probe_failed(job: FailedJob, logs: Mapping[Path, str]) -> str:
    """Return the probe's own explanation, or if it never ran, Slurm's with advice."""
    if own_log := logs.get(job.logs[0]):
        return own_log.removeprefix("Error: ")
    if job.refusal is not None:
        fitting = (text for key, text in ADVICE_BY_REFUSAL.items() if key in job.refusal.lower())
        return f"{job.refusal} {next(fitting, SUBMISSION_ADVICE)}"
    hint = "The compute nodes must see this folder and this Python environment."
    return "\n".join([f"{job.message} {hint}", *logs.values()])


def _contents(path: Path) -> str:
    try:
        text = path.read_text(errors="replace")
        return "\n".join(
            line for line in text.splitlines() if not PROGRESS_LINE.match(line)
        ).strip()
    except OSError:
        return ""
