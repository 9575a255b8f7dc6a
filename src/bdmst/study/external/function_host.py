"""Call a user's function, in a process that the supervisor has forked for one run.

It reads the task from a scratch folder, and writes each better tree there as any program would.
If that folder has no task, it only tests that the function can be called.
"""

import inspect
import json
import os
import pickle
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from itertools import chain
from math import inf
from numbers import Real
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from numpy.random import seed

from bdmst.api.study_task import StudyTask
from bdmst.errors import InputError
from bdmst.problem.limits import Limits
from bdmst.problem.tree import Tree

TASK_FILE, TREE_FILE = "task.pickle", "tree.csv"
# This file holds the time of the call, so that starting Python and importing do not count.
CALL_TIME_FILE = "called"
INVALID_TREE_STATUS = os.EX_DATAERR


class InvalidTreeError(Exception):
    """The function gave something other than a tree within the limits."""


def main(reference: str, scratch: Path) -> int:
    """Import the function, run it if there is a task, and return the exit status."""
    seed()  # or all forks would draw the same numbers from NumPy's global generator
    try:
        function = _imported(reference)
        if (scratch / TASK_FILE).exists():
            _run(function, scratch)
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
    return 0


def _imported(reference: str) -> Callable[[StudyTask], Any]:
    file, _, name = reference.rpartition(":")
    path = Path(file).resolve()
    sys.path.insert(0, str(path.parent))
    module = ModuleType(path.stem if path.stem not in sys.modules else "bdmst_function")
    module.__file__, sys.modules[module.__name__] = str(path), module
    # Python's cache of compiled files would miss an edit of the same size within a second.
    exec(compile(path.read_bytes(), path, "exec"), vars(module))
    function: Callable[[StudyTask], Any] | None = getattr(module, name, None)
    if not callable(function):
        raise NameError(f"{file} has no function {name!r}")
    try:
        inspect.signature(function).bind(None)
    except TypeError:
        raise TypeError(f"{name} must take one argument, the task") from None
    except ValueError:
        pass  # a compiled function may hide its signature
    return function


def _run(function: Callable[[StudyTask], Any], scratch: Path) -> None:
    stored = (scratch / TASK_FILE).read_bytes()
    # The function gets a copy, so that it cannot change the weights that its trees are judged by.
    task, own_copy = pickle.loads(stored), pickle.loads(stored)
    called, lightest = time.monotonic(), inf
    _replace(scratch / CALL_TIME_FILE, repr(called))
    for found in _trees_in(function(own_copy)):
        if found is not None and (tree := _verified(found, task)).weight < lightest:
            lightest = tree.weight
            _replace(scratch / TREE_FILE, json.dumps(tree.edges.tolist()))
        if time.monotonic() - called >= task.time_limit:
            return


def _trees_in(returned: Any) -> Iterator[Any]:
    """Yield what a function returned, or else all that it yields and then returns."""
    if not isinstance(returned, Iterator):
        yield returned
        return
    items = _with_return_value(returned)
    first = next(items)
    if isinstance(first, tuple | list | np.ndarray) and len(first) and isinstance(first[0], Real):
        yield [edge for edge in chain([first], items) if edge is not None]  # the edges of one tree
    else:
        yield from chain([first], items)


def _with_return_value(items: Any) -> Iterator[Any]:
    yield (yield from items)


def _verified(found: Any, task: StudyTask) -> Tree:
    edges = getattr(found, "edges", found)  # a Result has them, and so has a NetworkX graph
    limits = Limits(task.k, task.roots, task.hops, task.max_degree)
    try:
        pairs = list(edges) if np.iterable(edges) and not hasattr(edges, "__array__") else edges
        return limits.verified(task.instance, pairs)
    except InputError as fault:
        raise InvalidTreeError(fault) from None


def _replace(path: Path, text: str) -> None:
    draft = path.with_name("draft")
    draft.write_text(text)
    draft.replace(path)
