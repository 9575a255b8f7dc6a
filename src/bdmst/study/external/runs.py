"""One run of a user's function or program, which we time, and whose trees we verify and weigh."""

import json
import pickle
import shlex
import signal
import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from bdmst.api.study_task import StudyTask
from bdmst.errors import InputError
from bdmst.formats.reading.trees import read_tree
from bdmst.formats.writing.escaping import on_one_line
from bdmst.problem.tree import Tree
from bdmst.result import Run
from bdmst.seeded_runs import run_seed
from bdmst.study.external import function_host
from bdmst.study.external.definition import TOLERATED_SECONDS, TOLERATED_SHARE, External
from bdmst.study.external.instance_files import write_instance
from bdmst.study.external.process import Execution, Order, execute
from bdmst.study.external.tree_watcher import Snapshot
from bdmst.study.planning.computations import Search
from bdmst.study.storing.runs import StoredRun, stored_run

# Slurm ends a job by signalling all its processes, and the program may die of that before we do.
SIGNALS_OF_A_CANCELLED_JOB = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGKILL)
SECONDS_FOR_A_CANCELLED_JOB_TO_END = 2
# Seeds stay below this, so that they fit the signed 32-bit integers of any language.
SEED_LIMIT = 2**31


class Failure(NamedTuple):
    """Why a run has no tree: its `outcome` in runs.csv, and a sentence on the cause."""

    outcome: str
    cause: str


def external_run(search: Search, number: int) -> StoredRun:
    """Do a run in a process of its own. Whatever that process does, the result is a stored run."""
    external = search.entry.external
    assert external is not None
    external.check_unchanged()
    with TemporaryDirectory(prefix="bdmst-", ignore_cleanup_errors=True) as folder:
        order = _prepared_order(external, _task(search, number), Path(folder))
        execution = execute(order)
        if not execution.was_stopped and -execution.status in SIGNALS_OF_A_CANCELLED_JOB:
            time.sleep(SECONDS_FOR_A_CANCELLED_JOB_TO_END)
        snapshots = execution.watcher.snapshots
        trees = [(snapshot.seconds, _tree_or_fault(snapshot, search)) for snapshot in snapshots]
    failure = _failure(execution, [tree for _, tree in trees], external)
    run = _stored(number, execution, [] if failure else trees)
    if failure:
        run |= {"outcome": failure.outcome, "cause": on_one_line(failure.cause)}
    if failure or execution.output:
        run["output"] = f"{order.function or shlex.join(order.command)}\n\n{execution.output}"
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


def _prepared_order(external: External, task: StudyTask, scratch: Path) -> Order:
    """Write the process's input into `scratch`, and return the order that starts it."""
    allowed = task.time_limit + max(TOLERATED_SHARE * task.time_limit, TOLERATED_SECONDS)
    order = Order(scratch, allowed, task.instance.n, external.function)
    if external.function is not None:
        (scratch / function_host.TASK_FILE).write_bytes(pickle.dumps(task))
        return order
    write_instance(path := scratch / "instance.txt", task.instance, external.instance_format)
    values = {
        **task.parameters,
        "instance": str(path),
        "tree": str(scratch / function_host.TREE_FILE),
        "n": task.instance.n,
        "k": task.hops if task.roots else task.k,
        "roots": ",".join(map(str, task.roots)) or None,
        "hops": task.hops,
        "max_degree": task.max_degree,
        "seed": task.seed,
        "time_limit": task.time_limit,
    }
    words = {name: _as_word(value) for name, value in values.items()}
    return order._replace(command=external.command_with(words))


def _as_word(value: object) -> str:
    return "none" if value is None else value if isinstance(value, str) else json.dumps(value)


def _tree_or_fault(snapshot: Snapshot, search: Search) -> Tree | str:
    instance = search.request().instance
    # The process was given no names, so its numbers must not be taken for any.
    unnamed = replace(instance, labels=range(instance.n))
    try:
        return search.limits.verified(instance, read_tree(snapshot.path, unnamed))
    except InputError as fault:
        return str(fault).replace(str(snapshot.path), "its tree file")


def _failure(execution: Execution, trees: list[Tree | str], external: External) -> Failure | None:
    watcher = execution.watcher
    if watcher.is_oversized:
        return Failure("invalid", f"its tree file grew past {watcher.most_bytes:,} bytes")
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


def _stored(number: int, execution: Execution, trees: list[tuple[float, Tree | str]]) -> StoredRun:
    best: Tree | None = None
    trace = []
    for seconds, tree in trees:
        if isinstance(tree, Tree) and (best is None or tree.weight < best.weight):
            best = tree
            trace.append((0, min(seconds, execution.seconds), tree.weight))
    reason = "time_limit" if execution.was_stopped else "completed"
    run = Run(number, best, 0, execution.seconds, reason, tuple(trace))
    return stored_run(run) | {"evaluations": None}  # only the algorithm could count them
