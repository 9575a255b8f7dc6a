"""Compute the runs that a launch lacks, and write the records of its computations.

The ranks share three stages: finding the missing runs, computing them into journals of their own,
and folding those into the store and the records. The leader only hands out the work.
"""

import shutil
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing

from bdmst.errors import InputError
from bdmst.formats.writing.atomic import open_atomically
from bdmst.study.external.process import stop_supervisor
from bdmst.study.launching.launches import Launch
from bdmst.study.planning.computations import Computation
from bdmst.study.planning.plan import Plan
from bdmst.study.planning.resources import cost_of
from bdmst.study.running import compute, mpi
from bdmst.study.running.dealer import Dealer, Need, Portion
from bdmst.study.running.disturbances import check_unchanged
from bdmst.study.storing import records, saved
from bdmst.study.storing.journals import Extent, Journal
from bdmst.study.storing.runs import StoredRun

MOST_NAMED = 20

ByKey = Mapping[str, Sequence[Computation]]
"""Computations by their key. Those of several grids may share one, and then share their runs."""


def run_launch(plan: Plan, name: str) -> None:
    """Be one of the ranks of the named launch."""
    launch = Launch.read(name)
    computations = launch.computations(plan)
    # A user's encoding is imported once and at once, so an edit that is undone later would stay.
    for entry in (each.entry for each in computations if each.entry.external is None):
        check_unchanged({**entry.files, **entry.other_files})
    run(computations, launch.ranks, name)


def probe(ranks: int) -> None:
    """Start as the ranks of any launch do, and compute nothing."""
    with mpi.rank_pool(ranks) as pool:
        pool.gather(None)


def run(computations: Iterable[Computation], ranks: int = 1, name: str = "launch") -> None:
    """Complete the computations together with the other ranks.

    One that fails does not stop the others. At the end, an `InputError` names each that did.
    """
    by_key = defaultdict(list)
    for computation in computations:
        by_key[computation.key].append(computation)
    folder = saved.JOURNALS / name
    with mpi.rank_pool(ranks) as pool:
        if pool.is_leader:
            saved.recover(folder)
        dealer = Dealer(pool.map(lambda key: _need(by_key[key]), list(by_key)), len(pool.workers))
        extents = _compute_missing(pool, dealer, by_key, Journal(folder))
        pool.map(lambda item: _finish(by_key[item[0]], item[1]), list(extents.items()))
        if pool.is_leader:
            shutil.rmtree(folder, ignore_errors=True)
    if failures := list(dealer.failures.items()):
        named = (f"\n{by_key[key][0].label} failed: {why}" for key, why in failures[:MOST_NAMED])
        raise InputError(
            f"{len(failures):,} of {len(by_key):,} failed; the rest are saved{''.join(named)}"
        )


def _compute_missing(
    pool: mpi.RankPool, dealer: Dealer, by_key: ByKey, journal: Journal
) -> dict[str, list[Extent]]:
    """Compute the dealer's runs, and tell the leader where the journals have those of each key."""

    def work(portion: Portion) -> str | None:
        return _compute(by_key[portion.key][0], portion.numbers, journal)

    with closing(journal), dealer.logging_progress():
        for _, portion, failure in pool.distribute(work, dealer.portions()):
            dealer.count(portion, failure)
    stop_supervisor()
    extents: dict[str, list[Extent]] = {key: [] for key in by_key}
    for own in pool.gather(journal.extents):
        for key in own:
            extents[key] += own[key]
    return extents


def _need(alike: Sequence[Computation]) -> Need:
    numbers = sorted({number for each in alike for number in saved.SavedRuns(each).missing()})
    key = alike[0].key
    return Need(key, numbers, cost_of(alike[0]).seconds, saved.last_interrupted(key))


def _compute(computation: Computation, numbers: Sequence[int], journal: Journal) -> str | None:
    """Compute and save some runs, and return the cause if one fails. A failure to save raises."""
    journal.add(computation.key, 0, records.header_of(computation))
    runs = _runs_or_cause(computation, numbers)
    for number, run in zip(numbers, runs, strict=False):
        if isinstance(run, str):
            return run
        journal.add(computation.key, number, run)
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
