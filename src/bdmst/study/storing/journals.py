"""Journals: files with a line for each finished run, to which only one process ever appends.

Appending to one file from several hosts is not safe on NFS, and neither is a database. A line is
the JSON array [checksum, key, number, run], so a kill or a full disk can only tear the last one.
A line with the number 0 says that work on its key begins, and describes that computation.
"""

import json
import os
import re
import secrets
import time
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, NamedTuple

from bdmst.study.storing.runs import StoredRun, as_json

SUFFIX = ".jsonl"
# A killed process loses nothing that it has written. A host that fails loses this much work.
SYNC_SECONDS = 2.0
LINE_START = re.compile(rb'\["([0-9a-f]{8})","([A-Za-z0-9][A-Za-z0-9/-]*)",([0-9]+),')
CHECKSUM_BYTES = len(b'["01234567",')


class Extent(NamedTuple):
    """The bytes of a file from `start` to just before `end`."""

    path: Path
    start: int
    end: float


Extents = defaultdict[str, list[Extent]]
"""Where the lines of each key lie."""


class Line(NamedTuple):
    """An intact line of a journal: its key, its run's number, all its text, and its place."""

    key: str
    number: int
    text: bytes
    extent: Extent

    @property
    def value(self) -> StoredRun:
        """The run, or the description."""
        return dict(json.loads(self.text)[-1])


def line_of(key: str, number: int, value: object) -> bytes:
    """Return the line that stores a run, or with the number 0 a description."""
    content = as_json([key, number, value])[1:] + b"\n"
    return b'["%08x",%s' % (zlib.crc32(content), content)


def lines_in(extent: Extent) -> Iterator[Line | None]:
    """Yield the lines in part of a journal, with None for each that is torn or damaged."""
    with extent.path.open("rb") as file:
        start = file.seek(extent.start)
        while start < extent.end and (text := file.readline()):
            found, end = LINE_START.match(text), start + len(text)
            if found and int(found[1], 16) == zlib.crc32(text[CHECKSUM_BYTES:]):
                yield Line(found[2].decode(), int(found[3]), text, Extent(extent.path, start, end))
            else:
                yield None
            start = end


def whole(path: Path) -> Extent:
    """Return the extent of a whole file."""
    return Extent(path, 0, float("inf"))


def extents_in(journals: Iterable[Path]) -> Extents:
    """Read journals, and return where the intact lines of each key lie."""
    extents: Extents = defaultdict(list)
    for path in journals:
        for line in filter(None, lines_in(whole(path))):
            _extend(extents[line.key], line.extent)
    return extents


def _extend(extents: list[Extent], new: Extent) -> None:
    if extents and (extents[-1].path, extents[-1].end) == (new.path, new.start):
        new = new._replace(start=extents.pop().start)
    extents.append(new)


class Journal:
    """A new journal in a folder, whose file is made when the first line is added.

    Attributes:
        extents: Where it has put the lines of each key.
    """

    def __init__(self, folder: Path) -> None:
        self._path = folder / f"{secrets.token_hex(8)}{SUFFIX}"
        self._file: IO[bytes] | None = None
        self._size, self._synced = 0, time.monotonic()
        self.extents: Extents = defaultdict(list)

    def add(self, key: str, number: int, value: object) -> None:
        """Append a line, and hand it to the operating system at once."""
        line = line_of(key, number, value)
        with self._naming_errors():
            if self._file is None:
                self._path.parent.mkdir(parents=True, exist_ok=True)
                self._file = self._path.open("xb")
            self._file.write(line)
            self._file.flush()
            if time.monotonic() - self._synced > SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        _extend(self.extents[key], Extent(self._path, self._size, self._size + len(line)))
        self._size += len(line)

    def close(self) -> None:
        """Close the file. On NFS, only that lets other hosts see all of it."""
        if self._file is not None:
            with self._naming_errors():
                self._file.close()

    @contextmanager
    def _naming_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise OSError(error.errno, error.strerror, error.filename or str(self._path)) from None
