"""The progress of a search, on stderr."""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from bdmst.worker_threads import Progress

SECONDS_BETWEEN_LOG_LINES = 5


@contextmanager
def progress_line() -> Iterator[Callable[[Progress], None]]:
    """Give a callback that keeps one line up to date on a terminal, or logs one now and then."""
    if sys.stderr.isatty():
        from rich.console import Console

        with Console(stderr=True).status("starting") as status:
            yield lambda progress: status.update(_progress_text(progress))
        return
    logged = 0

    def log(progress: Progress) -> None:
        nonlocal logged
        if progress.seconds // SECONDS_BETWEEN_LOG_LINES > logged:
            logged += 1
            click.echo(_progress_text(progress), err=True)

    yield log


def _progress_text(progress: Progress) -> str:
    runs = f", {progress.finished} of {progress.total} runs" if progress.total > 1 else ""
    best = f", best weight {progress.best_weight:.8g}" if progress.best_weight < math.inf else ""
    return f"{progress.stage}: {progress.seconds:.0f} s{runs}{best}"
