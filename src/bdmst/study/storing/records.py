"""Write and read records, the JSON files that store runs.

Each run is saved in a record of its own as soon as it ends, so an interrupted job loses little. A
finished job also has one record with all its runs. docs/study.md describes the format.
"""

import json
import os
import platform
import sys
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from bdmst._version import __version__
from bdmst.errors import InputError
from bdmst.formats.writing.atomic import write_atomically
from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.tree import Tree, edges_of_parents
from bdmst.result import Run
from bdmst.study.planning.jobs import Job, digest

FORMAT_VERSION = 1
# A trace keeps this many significant digits of each weight.
TRACE_DIGITS = 7

StoredRun = dict[str, Any]


class DamagedRecordError(InputError):
    """A record is truncated, fails its checksum, or was made with other settings."""


def stored_run(run: Run) -> StoredRun:
    """Return a run as an entry of a record's `runs`, with its tree as each node's parent."""
    tree = run.tree
    return {
        "run": run.number,
        "outcome": "feasible" if tree else "infeasible",
        "weight": run.weight,
        "diameter": run.diameter,
        "evaluations": run.evaluations,
        "seconds": run.seconds,
        "stop_reason": run.stop_reason,
        "lower_bound": run.lower_bound,
        "details": dict(run.details),
        "parents": _parents(tree) if tree else None,
        "trace": [
            [steps, round(seconds, 5), float(f"{weight:.{TRACE_DIGITS}g}")]
            for steps, seconds, weight in run.trace
        ],
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
    }


def _parents(tree: Tree) -> list[int]:
    """Return each node's parent, which is -1 for a root and for a node that is dropped."""
    roots = tree.roots or (tree.first_node,)
    n = len(tree.edges) + len(roots) + len(tree.dropped)
    return list(breadth_first_search(n, tree.edges, roots)[0].tolist())


def stored_tree(job: Job, run: StoredRun) -> Tree:
    """Return the tree of a feasible stored run, verified against the job's instance and bound."""
    edges = edges_of_parents(np.array(run["parents"], dtype=np.int32))
    return job.request.verified(edges)


def write_record(path: Path, job: Job, runs: Iterable[StoredRun]) -> None:
    """Write a record of these runs and of all that determines them, atomically."""
    record = {
        "format_version": FORMAT_VERSION,
        "instance": job.source.name,
        "n": job.source.load().n,
        **job.identity(),
        "bdmst_version": __version__,
        "python_version": platform.python_version(),
        "numpy_version": np.__version__,
        "runs": list(runs),
    }
    record["checksum"] = _checksum(record)
    write_atomically(path, json.dumps(record, separators=(",", ":")) + "\n")


def read_runs(path: Path) -> list[StoredRun]:
    """Return the runs in a record.

    Raise `DamagedRecordError` if it is damaged, and `InputError` if its format is too new.
    """
    return list(_read_record(path)["runs"])


def _read_record(path: Path) -> dict[str, Any]:
    try:
        record: dict[str, Any] = json.loads(path.read_bytes())
        if record["format_version"] <= FORMAT_VERSION:
            if record["checksum"] != _checksum(record):
                raise ValueError("wrong checksum")
            return record
    except (ValueError, KeyError, TypeError):
        raise DamagedRecordError(f"{path} is truncated or damaged") from None
    raise InputError(f"{path} has format version {record['format_version']}; upgrade bdmst")


def _checksum(record: dict[str, Any]) -> str:
    """Return a hash of each run's number, outcome, weight, diameter, evaluations and bound."""
    figures = ("run", "outcome", "weight", "diameter", "evaluations", "lower_bound")
    return digest([[run[name] for name in figures] for run in record["runs"]])


def recorded_runs(jobs: Iterable[Job]) -> Iterator[tuple[Job, dict[int, StoredRun]]]:
    """Yield each job with the runs in its record, by their numbers.

    A record that is damaged or left from other settings is deleted, so that the next study makes it
    again, and at the end a `DamagedRecordError` names all such records. Snakemake notices changed
    settings itself, unless its .snakemake folder was lost.
    """
    faults = []
    for job in jobs:
        try:
            record = _current_record(job)
        except DamagedRecordError as error:
            job.record_path.unlink()
            faults.append(str(error))
        else:
            yield job, {run["run"]: run for run in record["runs"]}
    if faults:
        raise DamagedRecordError("; ".join([*faults, "run the study again to recompute"]))


def _current_record(job: Job) -> dict[str, Any]:
    record = _read_record(job.record_path)
    if len(record["runs"]) != job.runs or not job.identity().items() <= record.items():
        raise DamagedRecordError(f"{job.record_path} was made with other settings")
    return record


def is_finished(job: Job) -> bool:
    """Return whether all of the job's runs are stored, in its record or as saved runs."""
    try:
        return bool(_current_record(job))
    except (FileNotFoundError, DamagedRecordError):
        return job.saved_folder.exists() and len(saved_runs(job)) == job.runs


def save_run(job: Job, run: StoredRun) -> None:
    """Save one finished run in the job's `saved_folder`."""
    write_record(job.saved_folder / f"run-{run['run']}.json", job, [run])


def saved_runs(job: Job) -> dict[int, StoredRun]:
    """Return the job's saved runs by number. A damaged one is named on stderr and left out."""
    runs = {}
    folder = job.saved_folder
    for number in range(1, job.runs + 1):
        try:
            [runs[number]] = read_runs(folder / f"run-{number}.json")
        except FileNotFoundError:
            pass
        except DamagedRecordError as error:
            print(f"{error}; it will be recomputed", file=sys.stderr)
    return runs


def discard_truncated(paths: Iterable[Path], dry_run: bool) -> None:
    """Name and delete the records that lack their end, so that the workflow makes them again.

    Only the last bytes of each are read. A dry run names them but deletes none.
    """
    for path in paths:
        if path.exists() and not _has_end(path):
            print(f"{path} is truncated; it will be recomputed", file=sys.stderr)
            if not dry_run:
                path.unlink()


def _has_end(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(0, file.seek(0, os.SEEK_END) - 2))
        return file.read() == b"}\n"
