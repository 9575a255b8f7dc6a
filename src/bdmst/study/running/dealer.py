"""The leader's part in a launch: it deals the missing runs to the ranks, and logs the progress."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import ceil
from threading import Event, Thread
from typing import NamedTuple

from bdmst.study.launching.launches import progress_line
from bdmst.study.running import mpi

# A rank gets this much work at a time, which hides the wait for the leader's answer.
PORTION_SECONDS = 0.2
PROGRESS_SECONDS = 1.0


class Portion(NamedTuple):
    """Some runs of one computation, which a rank does at a time, and when they were dealt."""

    key: str
    numbers: Sequence[int]
    dealt: float


class Need(NamedTuple):
    """The runs that a computation lacks, the seconds for each, and when it last killed a launch."""

    key: str
    numbers: Sequence[int]
    seconds: float
    interrupted: float


class Dealer:
    """Cuts the missing runs into portions, and counts those that are done.

    Attributes:
        failures: The cause of each failed computation's failure, by its key.
    """

    def __init__(self, needs: Sequence[Need], workers: int) -> None:
        # With the longest runs first, ranks idle least at the end. But a computation may be what
        # killed the last launch, so a retry does the others before it.
        ordered = sorted(needs, key=lambda need: (need.interrupted, -need.seconds))
        self._needs = {need.key: need for need in ordered}
        self._workers = workers
        self._runs = sum(len(need.numbers) for need in needs)
        self._runs_done, self._seconds_done = 0, 0.0
        self._pace = {need.key: need.seconds for need in needs}
        self.failures: dict[str, str] = {}

    def portions(self) -> Iterator[Portion]:
        """Yield portions, which shrink towards the end so that all ranks finish together."""
        mpi.log(f"{self._runs:,} runs to compute")
        left = self._runs
        for key, numbers, _, _ in self._needs.values():
            start = 0
            while start < len(numbers) and key not in self.failures:
                fair_share = (left - start) / (2 * self._workers)
                size = ceil(min(PORTION_SECONDS / self._pace[key], fair_share))
                yield Portion(key, numbers[start : start + size], time.monotonic())
                start += size
            left -= len(numbers)

    def count(self, portion: Portion, failure: str | None) -> None:
        """Take note of a finished portion, whose time sets the size of the next ones."""
        key, numbers, dealt = portion
        if failure:
            self.failures[key] = failure
        # One quick run may be a fluke, so portions at most quadruple from one to the next.
        self._pace[key] = max(time.monotonic() - dealt, PORTION_SECONDS / 4) / len(numbers)
        self._runs_done += len(numbers)
        self._seconds_done += len(numbers) * self._needs[key].seconds

    @contextmanager
    def logging_progress(self) -> Iterator[None]:
        """Log the progress from a thread, whenever it has changed."""
        total, has_ended = sum(len(n.numbers) * n.seconds for n in self._needs.values()), Event()

        def keep_logging() -> None:
            logged, is_last = 0, False
            while not is_last:
                is_last = has_ended.wait(PROGRESS_SECONDS)
                if logged < (logged := self._runs_done):
                    mpi.log(progress_line(logged, self._seconds_done / total))

        (thread := Thread(target=keep_logging, daemon=True)).start()
        try:
            yield
        finally:
            has_ended.set()
            thread.join()
