"""A leader-worker pool of MPI ranks, in which each rank takes the next task once it is free."""

import os
import socket
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from math import ceil
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from bdmst.errors import INTERRUPTED, InputError
from bdmst.study.launching.launchers import INSTALL_HINT
from bdmst.study.launching.slurm import allocated_hosts
from bdmst.study.launching.watchdog import RANKS_HAVE_STARTED

LEADER = 0
POLL_SECONDS = 0.001
# With more ranks, answering them would take a share of the leader's core from its own runs.
MOST_RANKS_WITH_A_WORKING_LEADER = 16
# `map` deals each rank about this many parts, so that one slow part keeps few ranks waiting.
PARTS_FOR_A_RANK = 8

Task = TypeVar("Task")
Result = TypeVar("Result")


class RankPool:
    """The ranks of one launch, which must all call the same methods in the same order.

    Only the leader, rank 0, has tasks and gets results. Among few ranks it does tasks too, in a
    thread, so that it can answer the others at once. With one rank there is no communicator, and
    MPI is never imported.

    Attributes:
        hosts: The name of each rank's host.
        workers: The ranks that do tasks.
    """

    def __init__(self, world: Any = None) -> None:
        self._world, host = world, socket.gethostname()
        self.rank: int = LEADER if world is None else world.rank
        self.is_leader = self.rank == LEADER
        self.hosts: list[str] = [host] if world is None else world.allgather(host)
        size = len(self.hosts)
        self.workers = range(0 if size <= MOST_RANKS_WITH_A_WORKING_LEADER else 1, size)
        self._own_tasks: SimpleQueue[Any] = SimpleQueue()
        self._own_results: SimpleQueue[Any] = SimpleQueue()

    def distribute(
        self, work: Callable[[Task], Result], tasks: Iterator[Task]
    ) -> Iterator[tuple[int, Task, Result]]:
        """Have the workers do the tasks, and yield each rank, task and result as it finishes.

        A task is drawn only when a rank is free for it. None may be None, which stops a rank.
        """
        if not self.is_leader:
            while (task := self._world.recv(source=LEADER)) is not None:
                self._world.send((self.rank, work(task)), dest=LEADER)
            return
        if LEADER in self.workers:
            self._own_tasks = SimpleQueue()  # the last call's thread may not have taken its None
            threading.Thread(
                target=self._serve_self, args=[work, self._own_tasks], daemon=True
            ).start()
        assigned: dict[int, Task] = {}
        for rank in self.workers:
            self._assign(rank, next(tasks, None), assigned)
        while assigned:
            rank, result = self._receive()
            task = assigned.pop(rank)
            self._assign(rank, next(tasks, None), assigned)
            yield rank, task, result

    def map(self, work: Callable[[Task], Result], tasks: Sequence[Task]) -> list[Result]:
        """Return the result of each of many short tasks, in their order."""
        size = ceil(len(tasks) / (PARTS_FOR_A_RANK * len(self.workers))) or 1
        parts = ((start, tasks[start : start + size]) for start in range(0, len(tasks), size))
        done = self.distribute(lambda part: list(map(work, part[1])), parts)
        by_start = {start: results for _, (start, _), results in done}
        return [result for start in sorted(by_start) for result in by_start[start]]

    def gather(self, value: Result) -> list[Result]:
        """Return every rank's value, once all have given theirs."""
        return [value] if self._world is None else self._world.gather(value, root=LEADER) or []

    def _assign(self, rank: int, task: Task | None, assigned: dict[int, Task]) -> None:
        if task is not None:
            assigned[rank] = task
        if rank == LEADER:
            self._own_tasks.put(task)
        else:
            self._world.send(task, dest=rank)

    def _serve_self(self, work: Callable[[Any], Any], tasks: SimpleQueue[Any]) -> None:
        try:
            while (task := tasks.get()) is not None:
                self._own_results.put(work(task))
        except BaseException as error:
            self._own_results.put(error)

    def _receive(self) -> tuple[int, Any]:
        while self._world is None or (LEADER in self.workers and not self._world.iprobe()):
            try:
                result = self._own_results.get(timeout=self._world and POLL_SECONDS)
            except Empty:
                continue
            if isinstance(result, BaseException):
                raise result
            return LEADER, result
        rank, result = self._world.recv()
        return rank, result


@contextmanager
def rank_pool(ranks: int) -> Iterator[RankPool]:
    """Give the pool of this launch's ranks, and abort them all if one raises an exception.

    Raise `InputError` if MPI is missing, or if the launcher did not start `ranks` ranks.
    """
    if ranks == 1:
        yield RankPool()
        return
    world = _world_of(ranks)
    try:
        pool = RankPool(world)
        if pool.is_leader:
            _check_spread(pool.hosts)
            log(f"{RANKS_HAVE_STARTED} on {', '.join(dict.fromkeys(pool.hosts))}")
        yield pool
    except BaseException as error:
        # The other ranks would wait for this one for ever.
        log(f"rank {world.rank} failed: {cause_of(error)}")
        time.sleep(0.2)  # launchers drop output that they have not forwarded by the abort
        world.Abort(1)
        os._exit(1)  # MPICH may return from the abort before its launcher has acted


def log(line: str) -> None:
    """Add a line to the launch's log."""
    print(line, file=sys.stderr, flush=True)


def cause_of(error: BaseException) -> str:
    """Return the message of an error that a user can mend, or the traceback of any other."""
    if isinstance(error, KeyboardInterrupt):
        return INTERRUPTED
    is_expected = isinstance(error, InputError | OSError)
    return str(error) if is_expected else "".join(traceback.format_exception(error))


def _world_of(ranks: int) -> Any:
    try:
        import mpi4py

        mpi4py.rc.thread_level = "funneled"
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        cause = str(error).splitlines()[0]
        raise InputError(f"{ranks} ranks need MPI ({cause}): {INSTALL_HINT}") from None
    world = MPI.COMM_WORLD
    if world.size != ranks:
        raise InputError(
            f"expected {ranks} MPI ranks, but this process is rank {world.rank} of {world.size}: "
            "the launcher does not match the MPI library that mpi4py loads. "
            "Set launcher to auto, or to 'srun --mpi=pmi2' or 'srun --mpi=pmix'"
        )
    return world


def _check_spread(hosts: list[str]) -> None:
    """Raise `InputError` if the ranks lie on fewer hosts than Slurm allocated."""
    if len(set(hosts)) < allocated_hosts():
        raise InputError(
            f"Slurm allocated {allocated_hosts()} hosts, but the launcher started the ranks only "
            f"on {', '.join(sorted(set(hosts)))}. Set launcher to auto, or to srun with --mpi"
        )
