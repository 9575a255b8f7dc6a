"""Compute the runs that a launch lacks, and write the records of its computations.

The ranks share three stages: finding the missing runs, computing them into journals of their own,
and folding those into the store and the records. The leader only hands out the work.
"""

import shutil
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from math import ceil
from typing import NamedTuple

from bdmst.errors import InputError
from bdmst.formats.writing.atomic import open_atomically
from bdmst.study.external.process import stop_supervisor
from bdmst.study.launching.launches import Launch, progress_line
from bdmst.study.planning.computations import Computation
from bdmst.study.planning.plan import Plan
from bdmst.study.planning.resources import cost_of
from bdmst.study.running import compute, mpi
from bdmst.study.storing import records, saved
from bdmst.study.storing.journals import Extent, Journal
from bdmst.study.storing.runs import StoredRun

# A rank gets this much work at a time, which hides the wait for the leader's answer.
PORTION_SECONDS = 0.2
PROGRESS_SECONDS = 1.0
MOST_FAILURES_NAMED = 20


class Portion(NamedTuple):
    """Some runs of one computation, which a rank does before it asks for more."""

    key: str
    numbers: Sequence[int]


def run_launch(plan: Plan, name: str) -> None:
    """Be one of the ranks of the named launch."""
    launch = Launch.read(name)
    run(launch.computations(plan), launch.ranks, name)


def probe(ranks: int) -> None:
    """Start as the ranks of any launch do, and compute nothing."""
    with mpi.rank_pool(ranks) as pool:
        pool.gather(None)


def run(computations: Iterable[Computation], ranks: int = 1, name: str = "launch") -> None:
    """Complete the computations together with the other ranks.

    One that fails does not stop the others. At the end, an `InputError` names each that did.
    """
    # Grids may share a key, and then share its runs too.
    by_key = defaultdict(list)
    for computation in computations:
        by_key[computation.key].append(computation)
    folder = saved.JOURNALS / name
    with mpi.rank_pool(ranks) as pool:
        if pool.is_leader:
            saved.recover(folder)
        needs = pool.map(lambda key: _need(by_key[key]), list(by_key))
        dealer = Dealer(needs, len(pool.workers))
        with closing(Journal(folder)) as journal:
            host = pool.hosts[pool.rank]
            for _, portion, failure in pool.distribute(
                lambda portion: _compute(by_key[portion.key][0], portion.numbers, journal, host),
                dealer.portions(),
            ):
                dealer.count(portion, failure)
        stop_supervisor()
        extents: dict[str, list[Extent]] = {key: [] for key in by_key}
        for own in pool.gather(journal.extents):
            for key in own:
                extents[key] += own[key]
        pool.map(lambda item: _finish(by_key[item[0]], item[1]), list(extents.items()))
        if pool.is_leader:
            shutil.rmtree(folder, ignore_errors=True)
    if failures := [
        f"\n{by_key[key][0].label} failed: {why}" for key, why in dealer.failures.items()
    ]:
        named = "".join(failures[:MOST_FAILURES_NAMED])
        raise InputError(f"{len(failures):,} of {len(by_key):,} failed; the rest are saved{named}")


class Need(NamedTuple):
    """The runs that a computation lacks, the seconds for each, and when it last killed a launch."""

    key: str
    numbers: Sequence[int]
    seconds: float
    interrupted: float


def _need(alike: Sequence[Computation]) -> Need:
    numbers = sorted({number for each in alike for number in saved.SavedRuns(each).missing()})
    key = alike[0].key
    return Need(key, numbers, cost_of(alike[0]).seconds, saved.last_interrupted(key))


class Dealer:
    """The leader's part: cuts the missing runs into portions, and logs how many are done.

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
        self._seconds = sum(len(need.numbers) * need.seconds for need in needs)
        self._runs_done, self._seconds_done, self._logged = 0, 0.0, time.monotonic()
        self.failures: dict[str, str] = {}

    def portions(self) -> Iterator[Portion]:
        """Yield portions, which shrink towards the end so that all ranks finish together."""
        mpi.log(f"{self._runs:,} runs to compute")
        left = self._runs
        for key, numbers, seconds, _ in self._needs.values():
            start = 0
            while start < len(numbers) and key not in self.failures:
                size = ceil(min(PORTION_SECONDS / seconds, (left - start) / (2 * self._workers)))
                yield Portion(key, numbers[start : start + size])
                start += size
            left -= len(numbers)

    def count(self, portion: Portion, failure: str | None) -> None:
        """Take note of a finished portion, and log the progress if that is due."""
        if failure:
            self.failures[portion.key] = failure
        self._runs_done += len(portion.numbers)
        self._seconds_done += (seconds := len(portion.numbers) * self._needs[portion.key].seconds)
        # Where runs may be long, the next chance to log may be far off.
        is_due = time.monotonic() > self._logged + PROGRESS_SECONDS or seconds >= PROGRESS_SECONDS
        if is_due or self._runs_done == self._runs:
            mpi.log(progress_line(self._runs_done, self._seconds_done / self._seconds))
            self._logged = time.monotonic()


def _compute(
    computation: Computation, numbers: Sequence[int], journal: Journal, host: str
) -> str | None:
    """Compute and save some runs, and return the cause if one fails. A failure to save raises."""
    journal.add(computation.key, 0, records.header_of(computation))
    runs = _runs_or_cause(computation, numbers)
    for number, run in zip(numbers, runs, strict=False):
        if isinstance(run, str):
            return run
        journal.add(computation.key, number, run | {"host": host} | records.VERSIONS)
    return None


def _runs_or_cause(computation: Computation, numbers: Sequence[int]) -> Iterator[StoredRun | str]:
    try:
        yield from map(compute.runs_of(computation), numbers)
    except Exception as error:
        yield mpi.cause_of(error)


def _finish(alike: Sequence[Computation], extents: Sequence[Extent]) -> None:
    """Fold the new runs of a key into the store, and write each record that is now complete."""
    if extents:
        saved.fold(alike[0].key, extents)
    for computation in alike:
        if not (runs := saved.SavedRuns(computation)).missing():
            records.write_record(computation, _with_log(computation, runs))


def _with_log(computation: Computation, runs: Iterable[StoredRun]) -> Iterator[StoredRun]:
    """Yield the runs, and write what any of them printed into one log beside their record."""
    path, log = computation.record_path.with_suffix(".log"), None
    with ExitStack() as stack:
        for run in runs:
            if "output" in run:
                log = log or stack.enter_context(open_atomically(path))
                log.write(f"== Run {run['run']}: {run['output']}\n".encode())
                run["log"] = str(path)
            yield run
    if log is None:
        path.unlink(missing_ok=True)
