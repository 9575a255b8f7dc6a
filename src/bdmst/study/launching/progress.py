"""Show how much of the study is done: as a bar on a terminal, and elsewhere as occasional lines."""

import time
from collections.abc import Mapping
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

LINES_PER_STUDY = 20
LONGEST_SILENCE_SECONDS = 600
# The first jobs say little about the pace.
LEAST_SHARE_FOR_A_FORECAST = 0.02


class StudyProgress:
    """Shows the share of the expected work that is done, and forecasts the time that is left."""

    def __init__(self, work: Mapping[int, float], console: Console) -> None:
        """Start showing progress. `work` maps the number of each job to its expected seconds."""
        self._work, self._console = work, console
        self._total, self._done, self._jobs_done = sum(work.values()), 0.0, 0
        self._began = self._last_line = time.monotonic()
        self._lines = 0
        self._bar = Progress(
            BarColumn(bar_width=24),
            TextColumn("{task.description}"),
            console=console,
            transient=True,
            refresh_per_second=2,
            disable=not console.is_interactive,
        )
        self._task = self._bar.add_task(self._status(), total=self._total)
        if console.is_interactive:
            self._bar.start()

    @property
    def is_complete(self) -> bool:
        """Whether every job has finished."""
        return self._jobs_done == len(self._work)

    @property
    def seconds(self) -> float:
        """The seconds since the study began."""
        return time.monotonic() - self._began

    def advance(self, job: int) -> None:
        """Count the job with this number as finished, and show the new state if that is due."""
        self._done += self._work.get(job, 0)
        self._jobs_done += 1
        self._bar.update(self._task, completed=self._done, description=self._status())
        lines_due = int(LINES_PER_STUDY * self._done / self._total)
        is_overdue = time.monotonic() - self._last_line > LONGEST_SILENCE_SECONDS
        if not self._console.is_interactive and (lines_due > self._lines or is_overdue):
            self._console.print(self._status())
            self._lines, self._last_line = lines_due, time.monotonic()

    def stop(self) -> None:
        """Take the bar off the screen."""
        if self._console.is_interactive:
            self._bar.stop()

    def _status(self) -> str:
        share = self._done / self._total
        status = f"{share:4.0%}, {self._jobs_done:,} of {len(self._work):,} jobs"
        if share < LEAST_SHARE_FOR_A_FORECAST or self.is_complete:
            return status
        return f"{status}, about {as_duration(self.seconds * (1 - share) / share)} left"


def as_duration(seconds: float) -> str:
    """Return the seconds as hours, minutes and seconds, such as 0:04:10."""
    return str(timedelta(seconds=round(seconds)))
