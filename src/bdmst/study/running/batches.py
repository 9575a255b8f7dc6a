"""Batches: searches that share one launch or one submission, and so the cost of starting it."""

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
    """Each batch but the last keeps its ranks busy for at least `seconds`, by our estimate."""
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
    """It changes with whatever determines the runs, so that no stale batch counts as done."""
    return f"{batch[0].grid}-{digest([[str(job.saved_folder), job.runs] for job in batch])[:8]}"


def record_path(name: str, job: Job) -> Path:
    """Where the batch leaves the record for the job to take."""
    return FOLDER / name / f"{job.label}.json"


def write_batch(batch: Batch) -> None:
    """List the jobs for the batch's process, which cannot plan again once runs are being saved."""
    write_atomically(_listing(name_of(batch)), "".join(job.to_json() + "\n" for job in batch))


def read_batch(name: str) -> Batch:
    """The jobs that `write_batch` listed."""
    return [Job.from_json(line) for line in _listing(name).read_text().splitlines()]


def _listing(name: str) -> Path:
    return Path("logs", "batches", f"{name}.jsonl")
