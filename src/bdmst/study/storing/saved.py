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
from contextlib import suppress
from itertools import islice
from pathlib import Path

from bdmst.formats.writing.atomic import open_atomically
from bdmst.study.planning.computations import Computation
from bdmst.study.planning.names import RESULTS, digest
from bdmst.study.storing import journals, records
from bdmst.study.storing.journals import Extent, Line
from bdmst.study.storing.runs import StoredRun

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
    """

    def __init__(self, computation: Computation, unfolded: Sequence[Extent] = ()) -> None:
        self._wanted, folder = computation.runs, SAVED / computation.key
        self._recorded, self._record = 0, iter(list[StoredRun]())
        with suppress(FileNotFoundError, records.DamagedRecordError):
            if records.describes(
                header := records.read_header(computation.record_path), computation
            ):
                self._record = records.read_runs(computation.record_path)
                self._recorded = min(header["run_count"], self._wanted)
        self._places: dict[int, Extent | StoredRun] = {}
        for path in sorted(folder.iterdir()) if folder.is_dir() else ():
            if path.suffix == journals.SUFFIX:
                self._add_lines(journals.whole(path))
            elif path.suffix == ".json":
                self._add_format_1(path)
        for extent in unfolded:
            self._add_lines(extent)

    def missing(self) -> list[int]:
        """Return the numbers of the runs that are still to be computed."""
        return [number for number in self._unrecorded() if number not in self._places]

    def __iter__(self) -> Iterator[StoredRun]:
        """Yield the runs that the computation asks for and that are saved, in order and once."""
        yield from islice(self._record, self._recorded)
        for number in self._unrecorded():
            if isinstance(place := self._places.get(number), Extent):
                [line] = filter(None, journals.lines_in(place))
                yield json.loads(line.text)[-1]
            elif place is not None:
                yield place

    def _unrecorded(self) -> range:
        return range(self._recorded + 1, self._wanted + 1)

    def _add_lines(self, extent: Extent) -> None:
        for line in journals.lines_in(extent):
            if line is None:
                _report_damage(f"{extent.path} has a damaged line")
            else:
                self._places.setdefault(line.number, line.extent)

    def _add_format_1(self, path: Path) -> None:
        try:
            [run], header = records.read_runs(path), records.read_header(path)
        except records.DamagedRecordError as error:
            _report_damage(str(error))
        else:
            self._places.setdefault(
                run["run"], {name: header[name] for name in records.VERSIONS} | run
            )


def _report_damage(damage: str) -> None:
    print(f"{damage}; its run will be recomputed if it is needed", file=sys.stderr)
