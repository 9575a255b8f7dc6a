"""Records: the JSON files that each hold all the runs of a finished computation.

A record is one JSON object. We put its header on the first line and each run on a line of its own,
so that it can be read a run at a time. Earlier releases wrote the same fields on a single line.
"""

import hashlib
import json
import os
import platform
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from bdmst._version import __version__
from bdmst.errors import InputError
from bdmst.formats.writing.atomic import open_atomically
from bdmst.study.planning.computations import Computation, Proof
from bdmst.study.planning.names import digest
from bdmst.study.storing.runs import StoredRun, as_json, lacks_tree

FORMAT_VERSION = 1
VERSIONS = {
    "bdmst_version": __version__,
    "python_version": platform.python_version(),
    "numpy_version": np.__version__,
}
NOT_OF_THE_IDENTITY = {
    "format_version",
    "instance",
    "n",
    *VERSIONS,
    "run_count",
    "runs",
    "checksum",
    *("other_files", "without_tree", "processors", "outputs", "sha256"),
}
# The field `checksum` covers these figures of each run, and `sha256` every byte before it.
FIGURES = ("run", "outcome", "weight", "diameter", "evaluations", "lower_bound")
START_OF_RUNS = b',"runs":[\n'
END_OF_RUNS = b"\n],"
MOST_BYTES_AFTER_THE_RUNS = 8192
# These come last in a run's line, so that whoever needs only its figures can skip them.
BULKY_FIELDS = ("parents", "trace", "output")

Kind = TypeVar("Kind", bound=Computation)


class DamagedRecordError(InputError):
    """A record is truncated, fails its checksum, or was made with other settings."""


def header_of(computation: Computation) -> dict[str, Any]:
    """Return the fields that say what a computation's runs are."""
    return {"format_version": FORMAT_VERSION, **computation.description, **computation.identity}


def write_record(computation: Computation, runs: Iterable[StoredRun]) -> None:
    """Write the record of a computation atomically, given all of its runs."""
    header = header_of(computation) | VERSIONS | {"run_count": computation.runs}
    header["other_files"] = computation.entry.other_files
    content, figures = hashlib.sha256(), list[list[object]]()
    without_tree, processors, outputs = 0, set(), set()
    with open_atomically(computation.record_path) as file:

        def write(text: bytes) -> None:
            content.update(text)
            file.write(text)

        write(as_json(header)[:-1] + START_OF_RUNS)
        for run in runs:
            bulky = {name: run.pop(name) for name in BULKY_FIELDS if name in run}
            write((b",\n" if figures else b"") + as_json(run | bulky))
            figures.append(list(map(run.get, FIGURES)))
            without_tree += lacks_tree(run)
            processors.add(run.get("processor"))
            outputs.update(run.get("outputs", ()))
        last = {
            "without_tree": without_tree,
            "processors": sorted(filter(None, processors)),
            "outputs": sorted(outputs),
        }
        write(END_OF_RUNS + as_json(last | {"checksum": digest(figures)})[1:-1])
        file.write(b',"sha256":"%s"}\n' % content.hexdigest().encode())


def read_header(path: Path) -> dict[str, Any]:
    """Return a record's fields, without `runs` unless it is an earlier release's.

    Raise `DamagedRecordError` if it is truncated, and `InputError` if its format is too new.
    """
    with path.open("rb") as file:
        if is_by_lines := (text := file.readline()).endswith(START_OF_RUNS):
            file.seek(max(0, file.seek(0, os.SEEK_END) - MOST_BYTES_AFTER_THE_RUNS))
            last_fields = file.read().rpartition(END_OF_RUNS)[2]
            text = text.removesuffix(START_OF_RUNS) + b"," + last_fields
        else:
            text += file.read()
    try:
        header: dict[str, Any] = json.loads(text)
        if header["format_version"] <= FORMAT_VERSION:
            return header if is_by_lines else _completed(header)
    except (ValueError, KeyError, TypeError):
        raise _damaged(path) from None
    raise InputError(f"{path} has format version {header['format_version']}; upgrade bdmst")


def _completed(record: dict[str, Any]) -> dict[str, Any]:
    """Check a record that is not laid out by lines, and add the fields that it lacks."""
    runs = record["runs"]
    # With `sha256`, the record has been laid out anew, and so may have been edited unnoticed.
    if "sha256" in record or record["checksum"] != digest(
        [[run[name] for name in FIGURES] for run in runs]
    ):
        raise ValueError("wrong checksum")
    lacking = sum(map(lacks_tree, runs))
    return record | {
        "run_count": len(runs),
        "other_files": {},
        "without_tree": lacking,
        "processors": [],
        "outputs": [],
    }


def _damaged(path: Path) -> DamagedRecordError:
    return DamagedRecordError(f"{path} is truncated or damaged")


def read_runs(path: Path, *, bulky: bool = True) -> Iterator[StoredRun]:
    """Check a record, and return its runs one by one. Without `bulky` they may lack BULKY_FIELDS.

    Raise `DamagedRecordError` at once if it is damaged.
    """
    if "runs" in (header := read_header(path)):
        return iter(list(header["runs"]))
    content = hashlib.sha256()
    with path.open("rb") as file:
        while not (line := file.readline() or b"]").startswith(b"]"):
            content.update(line)
    before, _, after = line.partition(b',"sha256":"')
    content.update(before)
    if not after.startswith(content.hexdigest().encode()):
        raise _damaged(path)
    return _runs_by_line(path, bulky)


def _runs_by_line(path: Path, bulky: bool) -> Iterator[StoredRun]:
    with path.open("rb") as file:
        file.readline()
        while (line := file.readline()).startswith(b"{"):
            cut = -1 if bulky else line.find(b',"parents":')
            yield json.loads(line.rstrip(b",\n") if cut < 0 else line[:cut] + b"}")


def identity_in(header: Mapping[str, Any]) -> dict[str, Any]:
    """Return the `identity` of the computation that a record was made for."""
    return {name: value for name, value in header.items() if name not in NOT_OF_THE_IDENTITY}


def describes(header: Mapping[str, Any], computation: Computation) -> bool:
    """Return whether a record's runs are runs of this computation, however many it has."""
    if isinstance(computation, Proof) and "runs" in header:
        # Earlier releases did not record a proof's settings, which no longer matter if it held.
        holds = header["runs"][0]["stop_reason"] == "optimal"
        return holds and describes(header, computation.search)
    has_same_files = header["other_files"] == computation.entry.other_files
    return has_same_files and computation.key.endswith(digest(identity_in(header)))


def current_header(computation: Computation) -> dict[str, Any] | None:
    """Return the header of the record if that is there and current. Only its two ends are read."""
    try:
        header = read_header(computation.record_path)
    except (FileNotFoundError, NotADirectoryError):
        return None
    is_current = header["run_count"] == computation.runs and describes(header, computation)
    return header if is_current else None


def recorded_runs(
    computations: Sequence[Kind], *, bulky: bool = True
) -> Iterator[tuple[Kind, Iterator[StoredRun]]]:
    """Yield each computation with the runs in its record.

    A record that is damaged or left from other settings is deleted, so that the next study makes it
    again, and at the end a `DamagedRecordError` names all such records.
    """
    faults = []
    for computation in computations:
        path = computation.record_path
        try:
            if not current_header(computation):
                _look_again(path)
                if not current_header(computation):
                    raise DamagedRecordError(f"{path} is missing or was made with other settings")
            runs = read_runs(path, bulky=bulky)
        except DamagedRecordError as error:
            path.unlink(missing_ok=True)
            faults.append(str(error))
        else:
            yield computation, runs
    if faults:
        raise DamagedRecordError("; ".join([*faults, "run the study again to make them anew"]))


def _look_again(path: Path) -> None:
    """List the folders above a path, so that NFS forgets that it did not find the file before."""
    with suppress(OSError):
        for folder in reversed(path.parents):
            next(folder.iterdir(), None)
