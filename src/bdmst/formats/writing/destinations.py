"""Checks that a result can be written to a path. A command makes them before it searches."""

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

from bdmst.arguments import of_type
from bdmst.errors import InputError
from bdmst.formats.writing import maps
from bdmst.formats.writing.escaping import on_one_line
from bdmst.formats.writing.trees import WRITERS
from bdmst.problem.instance import Instance

FileName: TypeAlias = str | os.PathLike[str]

TREE_SUFFIXES = (".json", *WRITERS)
TABLE_SUFFIXES = (".csv", ".json")
PLOT_SUFFIXES = (".png", ".svg", ".pdf")


def checked_destination(name: FileName, suffixes: Sequence[str] = ()) -> Path:
    """Return the path, or raise `InputError` if it cannot be written or lacks a required suffix."""
    path = Path(of_type("a file name", name, str | os.PathLike, "text or a path"))
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"cannot write {path}: the name must end in {', '.join(suffixes)}")
    if not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
        raise InputError(f"cannot write {path}: {path.parent} is not a writable directory")
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a directory")
    return path


def check_format_holds(path: Path, instance: Instance) -> None:
    """Raise `InputError` if the format of `path` cannot hold a tree of this instance."""
    suffix = path.suffix.lower()
    if suffix in maps.NAMES:
        try:
            maps.check_can_be_mapped(instance, suffix)
        except InputError as error:
            raise InputError(f"cannot write {path}: {error}") from None
    if suffix == ".json" or isinstance(instance.labels, range):
        return
    # Labels such as 1 and "1" differ in Python, but would be one node in a file of names.
    names = [str(label) for label in instance.labels]
    if suffix in (".graphml", ".kml"):
        names = [on_one_line(name) for name in names]
    [(name, count)] = Counter(names).most_common(1)
    if count > 1:
        raise InputError(
            f"cannot write {path}: {count} nodes would be named {name!r} there; write .json"
        )
