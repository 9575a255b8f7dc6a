"""Batches: jobs that share one launch or one submission, and so the cost of starting it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from bdmst.formats.writing.atomic import write_atomically
from bdmst.study.planning.jobs import RESULTS, Job, digest
from bdmst.study.planning.resources import core_seconds

FOLDER = RESULTS / "batches"

Batch = Sequence[Job]


def packed(
    jobs: Iterable[Job], seconds: float, ranks_of: Callable[[Batch], int]
) -> Iterator[Batch]:
    """Yield batches of consecutive jobs, closing each as soon as it holds enough work.

    That is `seconds` of estimated work for each of its `ranks_of(batch)` ranks. The last batch may
    hold less.
    """
    batch: list[Job] = []
    total = 0.0
    for job in jobs:
        batch.append(job)
        total += core_seconds(job)
        if total >= seconds and total >= seconds * ranks_of(batch):
            yield batch
            batch, total = [], 0.0
    if batch:
        yield batch


def name_of(batch: Batch) -> str:
    """Return the batch's name, which is a hash of all that determines its runs.

    So the output of a batch with other settings never counts as this one's.
    """
    return f"{batch[0].grid}-{digest([[str(job.saved_folder), job.runs] for job in batch])[:8]}"


def record_path(name: str, job: Job) -> Path:
    """Return where the named batch writes a job's record, for the rule `search` to copy."""
    return FOLDER / name / f"{job.label}.json"


def write_batch(batch: Batch) -> None:
    """Write the list of a batch's jobs, for the process that computes them.

    That process cannot plan the batch itself, because the packing changes as runs are saved.
    """
    write_atomically(_listing(name_of(batch)), "".join(job.to_json() + "\n" for job in batch))


def read_batch(name: str) -> Batch:
    """Return the jobs that `write_batch` listed for the named batch."""
    return [Job.from_json(line) for line in _listing(name).read_text().splitlines()]


def _listing(name: str) -> Path:
    return Path("logs", "batches", f"{name}.jsonl")
