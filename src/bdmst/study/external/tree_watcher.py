"""Collect the trees of a running process with their times: from a file, or from a pipe."""

import json
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

# A tree is kept at most once for each 5% of further time, which bounds their number by hundreds.
SPACING = 1.05
# This is several times the size of GeoJSON, the longest form of a tree.
MOST_BYTES, MOST_BYTES_PER_NODE = 1_000_000, 2000


class Snapshot(NamedTuple):
    """A tree, and the time at which it was seen.

    That of a program is a copy of its file, which may have been half written. That of a function is
    a list of edges.
    """

    time: float
    tree: Path | list[list[int]]


class Watcher:
    """What has been seen of a process's trees.

    Attributes:
        began: When the run's clock started, by `time.monotonic`, or None if it has not.
        snapshots: The trees, oldest first.
        fault: Why the process must be stopped as invalid, if it must.
        modules: The files that a function has reported to import.
    """

    def __init__(self) -> None:
        self.began: float | None = None
        self.snapshots: list[Snapshot] = []
        self.fault: str | None = None
        self.modules: list[str] | None = None

    def look(self, now: float, *, is_last: bool = False) -> None:
        """Take note of a new tree, if there is one and it is worth the time."""

    def _is_spaced(self, earlier: float, later: float) -> bool:
        assert self.began is not None
        return later - self.began >= SPACING * (earlier - self.began)


class PipeWatcher(Watcher):
    """Collects a function's trees, as `function_host` sends them."""

    def __init__(self) -> None:
        super().__init__()
        self._unfinished = bytearray()

    def receive(self, data: bytes) -> None:
        """Take the next bytes from the pipe."""
        self._unfinished += data
        if b"\n" in data:
            *lines, self._unfinished = self._unfinished.split(b"\n")
            for kind, time, value in map(json.loads, lines):
                if kind == "call":
                    self.began = time
                elif kind == "modules":
                    self.modules = value
                else:
                    self._add(time, value)

    def _add(self, time: float, edges: list[list[int]]) -> None:
        # Each tree is better than the last, so one that came soon after another can give way.
        if len(kept := self.snapshots) > 1 and not self._is_spaced(kept[-2].time, kept[-1].time):
            kept.pop()
        kept.append(Snapshot(time, edges))


class FileWatcher(Watcher):
    """Copies a program's tree file whenever it has changed, to be read once the run has ended."""

    def __init__(self, path: Path, n: int, began: float) -> None:
        super().__init__()
        self._path, self._content, self.began, self._last_look = path, b"", began, began
        self._most_bytes = MOST_BYTES + MOST_BYTES_PER_NODE * n

    def look(self, now: float, *, is_last: bool = False) -> None:
        """Test the file's size, and copy it if that is due and it holds something new."""
        content = b""
        with suppress(FileNotFoundError):
            if self._path.stat().st_size > self._most_bytes:
                self.fault = f"its tree file grew past {self._most_bytes:,} bytes"
            is_due = is_last or self._is_spaced(self._last_look, now)
            if is_due and not self.fault and self._path.is_file():
                with self._path.open("rb") as file:
                    content = file.read(self._most_bytes)
        if content:
            self._last_look = now
        if content and content != self._content:
            self._content = content
            copy = self._path.with_name(f"snapshot-{len(self.snapshots)}")
            copy.write_bytes(content)
            self.snapshots.append(Snapshot(now, copy))
