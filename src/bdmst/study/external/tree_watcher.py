"""Timed copies of the file to which a running process writes its trees."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

# A copy is made at most once for each 5% of further time, which bounds their number by hundreds.
SPACING = 1.05
# This is several times the size of GeoJSON, the longest form of a tree.
MOST_BYTES, MOST_BYTES_PER_NODE = 1_000_000, 2000


class Snapshot(NamedTuple):
    """A copy of the tree file, and the seconds into the run at which it was made."""

    seconds: float
    path: Path


class TreeWatcher:
    """Copies a file whenever it has changed. Reading the copies can then wait until the run ends.

    Attributes:
        snapshots: The copies, oldest first. One may have caught the file half written.
        most_bytes: The size above which the file cannot be a tree.
        is_oversized: Whether the file has been seen above that size.
    """

    def __init__(self, path: Path, n: int) -> None:
        self._path, self._content, self._next_look = path, b"", 0.0
        self.snapshots: list[Snapshot] = []
        self.most_bytes = MOST_BYTES + MOST_BYTES_PER_NODE * n
        self.is_oversized = False

    def look(self, seconds: float) -> None:
        """Copy the file if enough time has passed since the last look, and always test its size."""
        if self._is_readable() and seconds >= self._next_look:
            self.look_now(seconds)

    def look_now(self, seconds: float) -> None:
        """Copy the file if it holds something new."""
        content = b""
        if self._is_readable():
            with suppress(FileNotFoundError), self._path.open("rb") as file:
                content = file.read(self.most_bytes)
        if not content:
            return
        self._next_look = SPACING * seconds
        if content != self._content:
            self._content = content
            copy = self._path.with_name(f"snapshot-{len(self.snapshots)}")
            copy.write_bytes(content)
            self.snapshots.append(Snapshot(seconds, copy))

    def _is_readable(self) -> bool:
        with suppress(FileNotFoundError):
            self.is_oversized |= self._path.stat().st_size > self.most_bytes
            return self._path.is_file() and not self.is_oversized
        return False
