"""One run of a user's function or program, which we time, and whose trees we verify and weigh."""

import errno
import json
import os
import pickle
import shlex
import signal
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from bdmst.api.study_task import StudyTask
from bdmst.errors import InputError
from bdmst.formats.reading.trees import read_tree
from bdmst.formats.writing.escaping import on_one_line
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.tree import Tree
from bdmst.result import Run
from bdmst.seeded_runs import run_seed
from bdmst.study.external import function_host
from bdmst.study.external.definition import TOLERATED_SECONDS, TOLERATED_SHARE, External
from bdmst.study.external.instance_files import write_instance
from bdmst.study.external.process import Call, Command, Execution, execute
from bdmst.study.planning.computations import Search
from bdmst.study.storing.runs import StoredRun, stored_run

# Slurm ends a job by signalling all its processes, and the program may die of that before we do.
SIGNALS_FROM_OUTSIDE = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGKILL)
SECONDS_FOR_A_CANCELLED_JOB_TO_END = 2
SIGNS_OF_THE_SITE = (
    *map(os.strerror, (errno.ENOSPC, errno.EDQUOT, errno.ESTALE)),
    "error while loading shared libraries",
)
BYTES_PER_EDGE = 64
# Seeds stay below this, so that they fit the signed 32-bit integers of any language.
SEED_LIMIT = 2**31


class Failure(NamedTuple):
    """Why a run has no tree: its `outcome` in runs.csv, and a sentence on the cause."""

    outcome: str
    cause: str


def external_run(search: Search, number: int) -> StoredRun:
    """Do a run in a process of its own. Raise `OSError` for a fault that is not the algorithm's."""
    external = search.entry.external
    assert external is not None
    task = _task(search, number)
    allowed = task.time_limit + max(TOLERATED_SHARE * task.time_limit, TOLERATED_SECONDS)
    with _order(external, task, allowed) as order:
        execution = execute(order)
        if was_killed := not execution.was_stopped and -execution.status in SIGNALS_FROM_OUTSIDE:
            time.sleep(SECONDS_FOR_A_CANCELLED_JOB_TO_END)
        trees = [
            (seconds, _tree_or_fault(tree, task.instance, search.limits))
            for seconds, tree in execution.trees
        ]
        if failure := _failure(execution, [tree for _, tree in trees], external):
            _check_site(order, execution)
    run = _stored(number, execution, [] if failure else trees) | {"run_seed": task.seed}
    if was_killed:
        run["was_killed"] = True  # `disturbances` takes this out again
    if failure:
        run |= {"outcome": failure.outcome, "cause": on_one_line(failure.cause)}
    if failure or execution.output:
        started = order.function if isinstance(order, Call) else shlex.join(order.words)
        run["output"] = f"{started}\n\n{execution.output}"
    return run


def _task(search: Search, number: int) -> StudyTask:
    instance, limits, entry = search.request().instance, search.limits, search.entry
    seed = run_seed(search.seed, instance, limits, entry.name, number) % SEED_LIMIT
    assert entry.time_limit is not None
    return StudyTask(
        instance,
        **vars(limits),
        seed=seed,
        time_limit=entry.time_limit,
        parameters=entry.parameters,
    )


@contextmanager
def _order(external: External, task: StudyTask, seconds: float) -> Iterator[Call | Command]:
    """Give the order that starts a run, with any files that it needs."""
    if external.function is not None:
        yield Call(seconds, external.function, pickle.dumps(task))
        return
    with TemporaryDirectory(prefix="bdmst-", ignore_cleanup_errors=True) as folder:
        instance, tree = Path(folder, "instance.txt"), Path(folder, "tree.csv")
        try:
            write_instance(instance, task.instance, external.instance_format)
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(instance)) from None
        yield Command(seconds, _words(external, task, instance, tree), tree, task.instance.n)


def _words(external: External, task: StudyTask, instance: Path, tree: Path) -> list[str]:
    values = {
        **task.parameters,
        "instance": str(instance),
        "tree": str(tree),
        "n": task.instance.n,
        "k": task.hops if task.roots else task.k,
        "roots": ",".join(map(str, task.roots)) or None,
        "hops": task.hops,
        "max_degree": task.max_degree,
        "seed": task.seed,
        "time_limit": task.time_limit,
    }
    return external.command_with({name: _as_word(value) for name, value in values.items()})


def _as_word(value: object) -> str:
    return "none" if value is None else value if isinstance(value, str) else json.dumps(value)


def _tree_or_fault(given: Path | list[list[int]], instance: Instance, limits: Limits) -> Tree | str:
    try:
        if not isinstance(given, Path):
            return limits.verified(instance, given)
        # The program was given no names, so its numbers must not be taken for any.
        unnamed = replace(instance, labels=range(instance.n))
        return limits.verified(instance, read_tree(given, unnamed))
    except InputError as fault:
        return str(fault).replace(str(given), "its tree file")


def _failure(execution: Execution, trees: list[Tree | str], external: External) -> Failure | None:
    if execution.fault:
        return Failure("invalid", execution.fault)
    if execution.was_stopped:
        # The last file may have been cut short, so any earlier tree will do.
        if any(isinstance(tree, Tree) for tree in trees):
            return None
        if not trees:
            return Failure("timeout", "it gave no tree within the time limit")
    elif external.function is not None and execution.status == function_host.INVALID_TREE_STATUS:
        return Failure("invalid", execution.last_line())
    elif execution.status:
        return Failure("failed", execution.failure())
    elif not trees:
        return Failure("infeasible", "it ended without giving a tree")
    return Failure("invalid", trees[-1]) if isinstance(trees[-1], str) else None


def _check_site(order: Call | Command, execution: Execution) -> None:
    """Raise `OSError` if a run may have failed through a fault of this host."""
    host = socket.gethostname()
    if isinstance(order, Call) and not execution.was_called:
        raise OSError(f"importing {order.function} failed on {host}, where {execution.failure()}")
    for line in execution.output.splitlines():
        if any(sign in line for sign in SIGNS_OF_THE_SITE):
            raise OSError(f"a run on {host} failed through no fault of its own: {line}")
    if isinstance(order, Command):
        # A program may not notice that it has failed to write.
        try:
            order.tree.with_name("room").write_bytes(bytes(BYTES_PER_EDGE * order.nodes))
        except OSError as error:
            raise OSError(
                f"cannot write in {order.tree.parents[1]} on {host}: {error.strerror}"
            ) from None


def _stored(number: int, execution: Execution, trees: list[tuple[float, Tree | str]]) -> StoredRun:
    best: Tree | None = None
    trace = []
    for seconds, tree in trees:
        if isinstance(tree, Tree) and (best is None or tree.weight < best.weight):
            best = tree
            trace.append((0, seconds, tree.weight))
    reason = "time_limit" if execution.was_stopped else "completed"
    run = Run(number, best, 0, execution.seconds, reason, tuple(trace))
    return stored_run(run) | {"evaluations": None}  # only the algorithm could count them
