"""What `bdmst study` prints: progress, failures in full, and where the results are."""

import logging
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from rich.console import Console
from snakemake_interface_logger_plugins.common import LogEvent

from bdmst.errors import INTERRUPTED
from bdmst.study.running.progress import StudyProgress, as_duration

MAIN_RESULTS = {
    "results/table2.md": "Table 2",
    "results/figure9.png": "Figure 9",
    "results/claims.md": "The paper's claims, tested",
    "results/verdicts.md": "The verdicts on the paper's claims",
    "results/rivals.md": "The rivals, rerun",
    "results/encodings.png": "The encodings, compared",
    "results/records.md": "Best trees and lower bounds",
    "results/summary.md": "Every job",
    "results/runs.csv": "Every run",
}
SUBMISSION_ADVICE = (
    "Check slurm.account and slurm.partition in the configuration, and that the partition can "
    "give one job as many cores as there are ranks."
)
# Snakemake's words around a failure that has been shown already, or that changes nothing.
NOISE = re.compile(
    r"Exiting because a job|At least one job did not|Exception in run_job|CalledProcessError"
    r"|No SLURM account given|Unable to guess SLURM account|No account was given"
    r"|No partition was given"
)


class Narrator:
    """Hears every record that Snakemake logs."""

    def __init__(self, in_snakemakes_words: Callable[[logging.LogRecord], str]) -> None:
        self._format = in_snakemakes_words
        self._console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
        self._opening: list[str] = []
        self._progress: StudyProgress | None = None
        self._results: list[str] = []
        self._log = ""
        self._said: set[str] = set()

    def hear(self, record: logging.LogRecord) -> None:
        """Show the record, or count it, or leave it to the log file."""
        fields, text = vars(record), record.getMessage()
        event = fields.get("event")
        if "study_work" in fields:
            self._start(fields)
        elif event == LogEvent.JOB_ERROR:
            if INTERRUPTED not in (failure := describe_failure(fields)):
                self._console.print(failure)
        elif record.levelno >= logging.WARNING or text.startswith("Trying to restart"):
            self._say_once(text.strip())
        elif event == LogEvent.JOB_FINISHED and self._progress:
            self._progress.advance(fields["job_id"])
        elif text.startswith("Nothing to be done"):
            self._opening = ["Nothing to be done: the results in results/ are up to date."]
        elif self._progress is None and event != LogEvent.WORKFLOW_STARTED:
            self._opening.append(self._format(record))

    def finish(self) -> None:
        """If no job was started, Snakemake had another task, and its own words are the answer."""
        progress, self._progress = self._progress, None
        lines, self._opening = self._opening, []
        if progress:
            progress.stop()
            lines = self._ending(progress)
        for line in lines:
            self._console.print(line)

    def _say_once(self, text: str) -> None:
        if text not in self._said and not NOISE.search(text):
            self._said.add(text)
            self._console.print(text)

    def _start(self, fields: dict[str, Any]) -> None:
        self._results = [path for path in MAIN_RESULTS if path in fields["study_outputs"]]
        self._log = fields["study_log"]
        self._console.print(f"{len(fields['study_work']):,} jobs to run. Details: {self._log}")
        self._progress = StudyProgress(fields["study_work"], self._console)

    def _ending(self, progress: StudyProgress) -> list[str]:
        duration = as_duration(progress.seconds)
        if not progress.is_complete:
            return [
                f"The study stopped unfinished after {duration}. Every finished run is saved, so "
                f"the same command goes on from here. Details: {self._log}"
            ]
        width = max(map(len, self._results), default=0)
        named = [f"  {path:{width}}  {MAIN_RESULTS[path]}" for path in self._results]
        return [f"Finished in {duration}. The results are in results/.", *named]


def describe_failure(fields: dict[str, Any]) -> str:
    """A failed job, with the whole of its logs."""
    logs = {path: text for path in fields["log"] if (text := _contents(Path(path)))}
    message = str(fields["rule_msg"] or "").partition("For further error details")[0].strip()
    if fields["rule_name"] == "probe":
        cause = _cause_in_probe(logs, fields["log"][0], message)
        return f"Error: the test job failed, so no search was submitted. {cause}"
    parts = [f"Error: {fields['rule_name']} failed to make {', '.join(fields['output'])}.", message]
    return "\n".join(filter(None, [*parts, *(f"{path}:\n{text}" for path, text in logs.items())]))


def _cause_in_probe(logs: dict[str, str], own_log: str, message: str) -> str:
    if own_log in logs:
        return logs[own_log].removeprefix("Error: ")
    if "SLURM-job" not in message:
        refusal = " ".join(message.partition("sbatch call:")[0].split())
        return f"{refusal} {SUBMISSION_ADVICE}"
    hint = "The compute nodes must see this folder and this Python environment."
    return "\n".join([f"{message} {hint}", *logs.values()])


def _contents(path: Path) -> str:
    try:
        return path.read_text(errors="replace").strip()
    except OSError:
        return ""
