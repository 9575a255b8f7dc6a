"""Threads for compiled work, which leave the caller's thread free for progress and Ctrl-C."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass
from math import inf
from typing import TypeVar

from bdmst._monitor import Monitor

POLL_SECONDS = 0.1

Value = TypeVar("Value")


@dataclass(frozen=True)
class Progress:
    """The state of a running `solve`, as its `progress` function receives it.

    Attributes:
        stage: "search", or "bound" while the lower bound is being proven.
        finished: The runs of this stage that have ended.
        total: The runs that this stage has in all.
        best_weight: The weight of the lightest tree so far, or infinity until there is one.
        seconds: The time since the search began.
    """

    stage: str
    finished: int
    total: int
    best_weight: float
    seconds: float


class WorkerThreads:
    """Runs jobs in a thread pool, and turns Ctrl-C into a request that they stop."""

    def __init__(self, progress: Callable[[Progress], None] | None = None) -> None:
        self._progress = progress
        self._root = Monitor()
        self._best_weight = inf

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C or an error has stopped the jobs."""
        return self._root.interrupted

    def perform(
        self,
        stage: str,
        jobs: Sequence[Callable[[Monitor], Value]],
        time_limit: float | None = None,
        workers: int = 1,
    ) -> list[Value]:
        """Run the jobs, each within the time limit, and return their values in order.

        After Ctrl-C no further job is begun, except the first, so that there is always a value.
        """
        monitors: list[Monitor] = []

        def begin(index: int) -> list[Value]:
            if index and self.interrupted:
                return []
            monitor = self._root.within(inf if time_limit is None else time_limit)
            monitors.append(monitor)
            return [jobs[index](monitor)]

        with ThreadPoolExecutor(workers) as pool:
            try:
                futures = [pool.submit(begin, index) for index in range(len(jobs))]
                pending = set(futures)
                while pending:
                    try:
                        done, pending = wait(pending, POLL_SECONDS, FIRST_EXCEPTION)
                        for future in done:
                            future.result()
                        self._show(stage, len(jobs) - len(pending), len(jobs), monitors)
                    except KeyboardInterrupt:
                        self._root.interrupt()
            except BaseException:
                self._root.interrupt()
                raise
        return [value for future in futures for value in future.result()]

    def _show(self, stage: str, finished: int, total: int, monitors: list[Monitor]) -> None:
        if self._progress is not None:
            self._best_weight = min([self._best_weight, *(each.best_weight for each in monitors)])
            self._progress(Progress(stage, finished, total, self._best_weight, self._root.elapsed))
