"""The store of saved runs, results/saved/, which no rule has as an output and so none deletes.

    journals/LAUNCH/    The journals of a launch that is running or was killed
    KEY/                The runs of one computation: a file for each launch that added some

Folding copies a computation's lines from the journals into a new file in its folder. That file has
a random name and never changes. So no two writers meet, and copying one store into another merges
them. Format 1 had a record for each run in that folder, and those are read too.
"""

import json
import secrets
import shutil
import sys
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, suppress
from datetime import datetime
from functools import cache
from itertools import islice
from pathlib import Path

from bdmst.formats.writing.atomic import open_atomically
from bdmst.study.planning.computations import Computation
from bdmst.study.planning.names import RESULTS, digest
from bdmst.study.storing import journals, records
from bdmst.study.storing.journals import Extent, Line
from bdmst.study.storing.runs import StoredRun, lacks_tree

SAVED = RESULTS / "saved"
JOURNALS = SAVED / "journals"
# This file marks a computation that a rank was working on when its launch was killed.
INTERRUPTED = "interrupted"


def journals_in(folder: Path = JOURNALS) -> list[Path]:
    """Return the journals of one launch, or by default of all."""
    return sorted(folder.rglob(f"*{journals.SUFFIX}"))


def fold(key: str, extents: Iterable[Extent]) -> None:
    """Copy the lines in these parts of journals into the store, with one description."""
    lines = (line for extent in extents for line in journals.lines_in(extent) if line)
    _store(key, (line.text for line in _distinct(lines)))


def _distinct(lines: Iterable[Line]) -> Iterator[Line]:
    seen = set()
    for line in lines:
        if line.number not in seen:
            seen.add(line.number)
            yield line


def _store(key: str, lines: Iterable[bytes]) -> None:
    with open_atomically(SAVED / key / f"runs-{secrets.token_hex(8)}{journals.SUFFIX}") as file:
        file.writelines(lines)


def recover(folder: Path = JOURNALS, *, are_abandoned: bool = True) -> None:
    """Fold the journals that killed launches have left, and remove them if none is in use."""
    paths = journals_in(folder)
    for key, extents in journals.extents_in(paths).items():
        fold(key, extents)
    if are_abandoned:
        for path in paths:
            if last := deque(filter(None, journals.lines_in(journals.whole(path))), maxlen=1):
                (SAVED / last[0].key / INTERRUPTED).touch()
        shutil.rmtree(folder, ignore_errors=True)


def discard(computation: Computation, *, only_failed: bool) -> None:
    """Remove a computation's record, and its saved runs or those without a valid tree."""

    def is_discarded(run: StoredRun) -> bool:
        return lacks_tree(run) or not only_failed

    for path in _files_of(computation.key):
        if path.suffix == ".json":
            if any(map(is_discarded, _format_1_runs(path))):
                path.unlink()
            continue
        lines = list(filter(None, journals.lines_in(journals.whole(path))))
        kept = [line for line in lines if not (line.number and is_discarded(line.value))]
        if len(kept) < len(lines):
            if any(line.number for line in kept):
                _store(computation.key, (line.text for line in kept))
            path.unlink()
    computation.record_path.unlink(missing_ok=True)


def last_interrupted(key: str) -> float:
    """Return when a launch was last found to have died during a computation, or else 0."""
    with suppress(OSError):
        return (SAVED / key / INTERRUPTED).stat().st_mtime
    return 0.0


def keep_recorded_runs(computation: Computation) -> None:
    """Save the runs of a record that is about to be replaced, if the store has none like them."""
    record = computation.record_path
    with suppress(FileNotFoundError, records.DamagedRecordError):
        key = f"{computation.label}/{digest(records.identity_in(records.read_header(record)))}"
        if not (SAVED / key).exists():
            runs = list(records.read_runs(record))
            _store(key, (journals.line_of(key, run["run"], run) for run in runs))


class SavedRuns:
    """The saved runs of a computation, by their numbers. Each is read when it is asked for.

    They come from its record, its folder, and any `unfolded` parts of journals. If a number is
    saved twice, the first of these counts, so merging two stores changes no finished table.

    Attributes:
        outputs: The named files that those runs which are not in the record were seen to write.
    """

    def __init__(self, computation: Computation, unfolded: Sequence[Extent] = ()) -> None:
        self._wanted, self._entry = computation.runs, computation.entry
        self._recorded, self._record = 0, iter(list[StoredRun]())
        with suppress(FileNotFoundError, records.DamagedRecordError):
            header = records.read_header(computation.record_path)
            if records.describes(header, computation):
                self._record = records.read_runs(computation.record_path)
                self._recorded = min(header["run_count"], self._wanted)
        self._places: dict[int, Extent | StoredRun] = {}
        self._without_tree: set[int] = set()
        self.outputs: set[str] = set()
        for path in _files_of(computation.key):
            if path.suffix == journals.SUFFIX:
                self._add_lines(journals.whole(path))
            else:
                for run in filter(self._follows_our_files, _format_1_runs(path)):
                    self._add(run["run"], run, lacks_tree(run))
        for extent in unfolded:
            self._add_lines(extent)

    def missing(self) -> list[int]:
        """Return the numbers of the runs that are still to be computed."""
        return [number for number in self._unrecorded() if number not in self._places]

    def count_without_tree(self) -> int:
        """Return how many of the runs have no valid tree. Call this in place of iterating."""
        recorded = sum(map(lacks_tree, islice(self._record, self._recorded)))
        return recorded + len(self._without_tree.intersection(self._unrecorded()))

    def __iter__(self) -> Iterator[StoredRun]:
        """Yield the runs that the computation asks for and that are saved, in order and once."""
        yield from islice(self._record, self._recorded)
        with ExitStack() as stack:
            # On a network file system, opening a file costs far more than reading a run.
            opened = cache(lambda path: stack.enter_context(path.open("rb")))
            for place in filter(None, map(self._places.get, self._unrecorded())):
                if isinstance(place, Extent):
                    (file := opened(place.path)).seek(place.start)
                    yield json.loads(file.readline())[-1]
                else:
                    yield place

    def _add(self, number: int, place: Extent | StoredRun, has_no_tree: bool) -> None:
        if self._places.setdefault(number, place) is place and has_no_tree:
            self._without_tree.add(number)

    def _unrecorded(self) -> range:
        return range(self._recorded + 1, self._wanted + 1)

    def _add_lines(self, extent: Extent) -> None:
        for line in journals.lines_in(extent):
            if line is None:
                _report_damage(f"{extent.path} has a damaged line")
            elif line.number and (not self._entry.is_users or self._had_our_files(line.value)):
                self._add(line.number, line.extent, b'"parents":null' in line.text)

    def _had_our_files(self, run: StoredRun) -> bool:
        """Return whether a run's other files were those of the plan, but for its own outputs."""
        if "processor" not in run:  # it comes from an earlier release's record
            return self._follows_our_files(run)
        files, outputs = self._entry.other_files, run.get("outputs", ())
        self.outputs.update(outputs)
        inputs = {name: files[name] for name in files if name not in outputs}
        return bool(inputs == run.get("inputs", {}))

    def _follows_our_files(self, run: StoredRun) -> bool:
        """Judge a run of an earlier release, which noted no other files, by their times."""
        if not self._entry.other_files:
            return True
        edited = max(Path(name).stat().st_mtime for name in self._entry.other_files)
        return bool(edited < datetime.fromisoformat(run["finished"]).timestamp() - run["seconds"])


def _files_of(key: str) -> list[Path]:
    paths = (SAVED / key).iterdir() if (SAVED / key).is_dir() else ()
    return sorted(path for path in paths if path.suffix in (journals.SUFFIX, ".json"))


def _format_1_runs(path: Path) -> list[StoredRun]:
    """Return the run in a file of format 1, with the versions that computed it, unless damaged."""
    try:
        record = records.read_header(path)
    except records.DamagedRecordError as error:
        _report_damage(str(error))
        return []
    return [{name: record[name] for name in records.VERSIONS} | run for run in record["runs"]]


def _report_damage(damage: str) -> None:
    print(f"{damage}; its run will be recomputed if it is needed", file=sys.stderr)
