"""Show how much of the study is done: as a bar on a terminal, and elsewhere as occasional lines."""

import os
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from bdmst.study.launching.launches import PROGRESS_LINE

LINES_PER_STUDY = 20
LONGEST_SILENCE_SECONDS = 600
LOOK_SECONDS, LOG_TAIL_BYTES = 1.0, 4096
# The first runs say little about the pace.
LEAST_SHARE_FOR_A_FORECAST = 0.02


class ExpectedJob(NamedTuple):
    """The expected seconds of one of Snakemake's jobs, and for a launch its runs and its log."""

    seconds: float
    runs: int = 0
    log: Path | None = None


class StudyProgress:
    """Shows the share of the expected work that is done, and forecasts the time that is left.

    A launch may run on another host, so a thread reads its progress from its log.
    """

    def __init__(self, jobs: Mapping[int, ExpectedJob], console: Console) -> None:
        """Start showing the progress of these jobs, which are given by their numbers."""
        self._jobs, self._console = jobs, console
        self._running: set[int] = set()
        self._finished: set[int] = set()
        self._began = self._last_line = time.monotonic()
        self._lines = 0
        self._bar = Progress(
            BarColumn(bar_width=24),
            TextColumn("{task.description}"),
            console=console,
            transient=True,
            auto_refresh=False,
            disable=not console.is_interactive,
        )
        self._task = self._bar.add_task("", total=1)
        if console.is_interactive:
            self._bar.start()
        self._has_stopped = threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()

    @property
    def is_complete(self) -> bool:
        """Whether every job has finished."""
        return len(self._finished) == len(self._jobs)

    @property
    def seconds(self) -> float:
        """The seconds since the study began."""
        return time.monotonic() - self._began

    def begin(self, job: int) -> None:
        """Count the job with this number as running."""
        self._running.add(job)

    def finish(self, job: int) -> None:
        """Count the job with this number as finished."""
        self._finished.add(job)

    def stop(self) -> None:
        """Take the bar off the screen."""
        self._has_stopped.set()
        self._watcher.join()
        if self._console.is_interactive:
            self._bar.stop()

    def _watch(self) -> None:
        total = sum(job.seconds for job in self._jobs.values())
        while not self._has_stopped.wait(LOOK_SECONDS):
            runs, seconds = map(sum, zip(*map(self._done, self._jobs), strict=True))
            share = seconds / total
            self._show(share, self._status(int(runs), share))

    def _done(self, number: int) -> tuple[int, float]:
        """Return the runs and the expected seconds of a job that are done."""
        job = self._jobs[number]
        if number in self._finished:
            return job.runs, job.seconds
        if number in self._running and job.log:
            with suppress(OSError, IndexError), job.log.open("rb") as file:
                file.seek(max(0, file.seek(0, os.SEEK_END) - LOG_TAIL_BYTES))
                runs, percent = PROGRESS_LINE.findall(file.read().decode(errors="replace"))[-1]
                return int(runs), job.seconds * float(percent) / 100
        return 0, 0.0

    def _show(self, share: float, status: str) -> None:
        self._bar.update(self._task, completed=share, description=status, refresh=True)
        lines_due = int(LINES_PER_STUDY * share)
        is_overdue = time.monotonic() - self._last_line > LONGEST_SILENCE_SECONDS
        if not self._console.is_interactive and (lines_due > self._lines or is_overdue):
            self._console.print(status)
            self._lines, self._last_line = lines_due, time.monotonic()

    def _status(self, runs: int, share: float) -> str:
        parts = [f"{share:4.0%}"]
        if total := sum(job.runs for job in self._jobs.values()):
            parts.append(f"{runs:,} of {total:,} runs")
        parts.append(f"{len(self._finished):,} of {len(self._jobs):,} jobs")
        if LEAST_SHARE_FOR_A_FORECAST <= share < 1:
            parts.append(f"about {as_duration(self.seconds * (1 - share) / share)} left")
        return ", ".join(parts)


def as_duration(seconds: float) -> str:
    """Return the seconds as hours, minutes and seconds, such as 0:04:10."""
    return str(timedelta(seconds=round(seconds)))
