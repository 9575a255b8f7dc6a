"""The files that a user's code depends on: finding them, and hashing them."""

import glob
import hashlib
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path

from bdmst.errors import InputError

# A word may name a file after an option, in a list, or inside a shell's command.
SEPARATORS = re.compile(r"""[\s=,:;@'"<>|()]+|^-[A-Za-z]""")
# A folder under `files` leaves out these, which the study and Python write.
GENERATED = ("results", "logs")

Hashes = Mapping[str, str]
"""The SHA-256 of files, by their names."""


def listed_files(patterns: Iterable[str]) -> Iterator[str]:
    """Yield the files that the entries of `files` name, which may be folders and patterns."""
    for pattern in patterns:
        # Unlike Path.glob, this takes absolute patterns and leaves out hidden files.
        found = sorted(glob.glob(pattern, recursive=True))  # noqa: PTH207
        matches = [pattern] if os.path.lexists(pattern) else found
        files = [file for match in matches for file in _files_in(match)]
        if not files:
            raise InputError(f"files: no file matches {pattern!r}")
        yield from files


def _files_in(name: str) -> list[str]:
    if not Path(name).is_dir():
        return [] if "__pycache__" in Path(name).parts else [name]
    if any(Path(name).resolve() == Path(folder).resolve() for folder in GENERATED):
        return []
    inside = sorted(path for path in Path(name).iterdir() if not path.name.startswith("."))
    return [file for path in inside for file in _files_in(str(path))]


def possible_names(value: object) -> set[str]:
    """Return each part of some words or parameters that could be the name of a file."""
    if isinstance(value, str):
        return {value, value.partition("=")[2], *SEPARATORS.split(value)} - {""}
    parts = value.values() if isinstance(value, Mapping) else value
    return set().union(*map(possible_names, parts)) if isinstance(parts, Iterable) else set()


def state_of(name: str) -> tuple[int, int] | None:
    """Return what changes whenever a file is written, or None if there is no such file."""
    # A name such as /dev/stdout stands for another file in each process.
    if name.startswith(("/dev/std", "/dev/fd/", "/proc/")):
        return None
    if not os.path.isfile(name):  # noqa: PTH113 (unlike Path, this takes any text)
        return None
    status = Path(name).stat()
    return status.st_ctime_ns, status.st_size


def name_in_study(path: Path) -> str:
    """Return a resolved path relative to the study's folder if it lies there, so both can move."""
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def sha256(name: str) -> str:
    """Return the hash of a file, which is read only if it has changed since the last call."""
    try:
        return _cached_sha256(Path(name).resolve(), state_of(name))
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None


@cache
def _cached_sha256(path: Path, _state: object) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
