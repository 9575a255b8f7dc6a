"""Call a user's function, in a process that the supervisor has forked for one run.

It reports on a pipe, in lines of JSON: first the time of the call, so that importing does not
count, and then each better tree with its time. Without a task it reports the modules imported.
"""

import atexit
import ctypes
import gc
import inspect
import io
import json
import os
import pickle
import sys
import time
import traceback
from _io import _IOBase
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain, takewhile
from math import inf
from numbers import Real
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from bdmst.api.study_task import StudyTask
from bdmst.errors import InputError
from bdmst.problem.arrays import Edges
from bdmst.problem.limits import Limits
from bdmst.problem.validation import node_pairs
from bdmst.study.external.imports import loaded_files, with_imports

INVALID_TREE_STATUS = os.EX_DATAERR
LAYERS: dict[type, int] = {
    io.TextIOWrapper: 0,
    io.BufferedWriter: 2,
    io.BufferedRandom: 2,
    io.FileIO: 3,
}
C_LIBRARY = ctypes.CDLL(None)


class InvalidTreeError(Exception):
    """The function gave something other than a tree within the limits."""


def main(reference: str, task: bytes | None, pipe: int) -> int:
    """Import the function, run it if there is a pickled task, and return the exit status."""
    try:
        function = _imported(reference)
        if task is None:
            _check_signature(function, reference.rpartition(":")[2])
            _report(pipe, "modules", list(map(str, with_imports(loaded_files()))))
        else:
            _run(function, task, pipe)
    except SystemExit as stop:
        if isinstance(stop.code, int | None):
            return stop.code or 0
        print(stop.code, file=sys.stderr)
        return 1
    except InvalidTreeError as fault:
        print(f"\n{fault}", file=sys.stderr)
        return INVALID_TREE_STATUS
    except Exception as error:
        traceback.print_exception(error)
        # A message may have several lines, and the study quotes the last line of the output.
        print(f"{type(error).__name__}: {' '.join(str(error).split())}", file=sys.stderr)
        return 1
    finally:
        _flush()
    return 0


def _flush() -> None:
    """Write out what the function has left in open files, as the end of Python would.

    That end itself would take longer than many runs, and would wait for the function's threads.
    """
    atexit._run_exitfuncs()
    # Only the objects made since the fork are listed.
    files: list[Any] = [each for each in gc.get_objects() if _IOBase in type(each).__mro__]
    # Text may lie above a compressed file, and that above a buffer. Each is closed before the next.
    for file in sorted(files, key=lambda file: LAYERS.get(type(file), 1)):
        with suppress(Exception):
            file.close()
    C_LIBRARY.fflush(None)


def _imported(reference: str) -> Callable[[StudyTask], Any]:
    file, _, name = reference.rpartition(":")
    path = Path(file).resolve()
    package = _package_of(path)
    top = path.parents[len(package)]
    # As under `python FILE`, the file's own folder comes first. The study's comes last.
    sys.path[:] = [str(path.parent), *sys.path, str(top), str(Path.cwd())]
    module = ModuleType(path.stem if path.stem not in sys.modules else "bdmst_function")
    module.__package__ = ".".join(package)
    module.__file__, sys.modules[module.__name__] = str(path), module
    # Python's cache of compiled files would miss an edit of the same size within a second.
    exec(compile(path.read_bytes(), path, "exec"), vars(module))
    function: Callable[[StudyTask], Any] | None = getattr(module, name, None)
    if not callable(function):
        raise NameError(f"{file} has no function {name!r}")
    return function


def _package_of(path: Path) -> Sequence[str]:
    """Return the names of the packages around a file, from which its relative imports start."""
    folders = list(takewhile(lambda folder: (folder / "__init__.py").exists(), path.parents))
    if not folders and path.is_relative_to(Path.cwd()):
        return path.parent.relative_to(Path.cwd()).parts
    return [folder.name for folder in reversed(folders)]


def _check_signature(function: Callable[[StudyTask], Any], name: str) -> None:
    try:
        inspect.signature(function).bind(None)
    except TypeError:
        raise TypeError(f"{name} must take one argument, the task") from None
    except ValueError:
        pass  # a compiled function may hide its signature


def _run(function: Callable[[StudyTask], Any], stored: bytes, pipe: int) -> None:
    task = pickle.loads(stored)
    n, deadline = task.instance.n, _report(pipe, "call") + task.time_limit
    returned = function(task)
    if isinstance(returned, Iterator):
        # The function has its own copy, so it cannot change the weights that its trees get.
        _report_improvements(_trees_in(returned), pickle.loads(stored), deadline, pipe)
    elif returned is not None:
        _report(pipe, "tree", _edges(returned, n).tolist())  # the rank verifies it


def _report_improvements(trees: Iterator[Any], task: StudyTask, deadline: float, pipe: int) -> None:
    limits, lightest = Limits(task.k, task.roots, task.hops, task.max_degree), inf
    for found in trees:
        if found is not None:
            with _as_invalid_tree():
                tree = limits.verified(task.instance, _edges(found, task.instance.n))
            if tree.weight < lightest:
                lightest = tree.weight
                _report(pipe, "tree", tree.edges.tolist())
        if time.monotonic() >= deadline:
            return


def _report(pipe: int, kind: str, value: object = None) -> float:
    """Send a report with the present time, and return that time."""
    now = time.monotonic()
    line = json.dumps([kind, now, value]).encode() + b"\n"
    while line:
        line = line[os.write(pipe, line) :]
    return now


def _trees_in(returned: Iterator[Any]) -> Iterator[Any]:
    """Yield all that a function yields and then returns."""
    items = _with_return_value(returned)
    first = next(items)
    if isinstance(first, tuple | list | np.ndarray) and len(first) and isinstance(first[0], Real):
        yield [edge for edge in chain([first], items) if edge is not None]  # the edges of one tree
    else:
        yield from chain([first], items)


def _with_return_value(items: Any) -> Iterator[Any]:
    yield (yield from items)


def _edges(found: Any, n: int) -> Edges:
    edges = getattr(found, "edges", found)  # a Result has them, and so has a NetworkX graph
    is_listed = not np.iterable(edges) or hasattr(edges, "__array__")
    pairs = edges if is_listed else list(edges)
    with _as_invalid_tree():
        return node_pairs(pairs, n)


@contextmanager
def _as_invalid_tree() -> Iterator[None]:
    try:
        yield
    except InputError as fault:
        raise InvalidTreeError(fault) from None
