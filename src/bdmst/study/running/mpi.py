"""A leader-worker pool of MPI ranks, in which each rank takes the next task once it is free."""

import os
import socket
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from queue import Empty, SimpleQueue
from typing import Any

from bdmst.errors import INTERRUPTED, InputError
from bdmst.study.launching.launchers import INSTALL_HINT
from bdmst.study.launching.slurm import allocated_hosts

LEADER = 0
POLL_SECONDS = 0.002

Work = Callable[[Any], Any]


class RankPool:
    """The ranks of one launch. The leader, rank 0, calls `distribute`, and the others `serve`.

    The leader does tasks too, in a thread, so that it can answer the other ranks at once. With one
    rank there is no communicator, and MPI is never imported. No task may be None, which tells a
    rank to stop.
    """

    def __init__(self, world: Any = None) -> None:
        self._world = world
        self.is_leader: bool = world is None or world.rank == LEADER
        host = socket.gethostname()
        self.hosts: list[str] = [host] if world is None else world.allgather(host)
        """The name of each rank's host."""
        self._own_tasks: SimpleQueue[Any] = SimpleQueue()
        self._own_results: SimpleQueue[Any] = SimpleQueue()

    def serve(self, work: Work) -> None:
        """Apply `work` to each task from the leader and return the result, until none is left."""
        while (task := self._world.recv(source=LEADER)) is not None:
            self._world.send((self._world.rank, work(task)), dest=LEADER)

    def distribute(self, tasks: Iterator[Any], work: Work) -> Iterator[tuple[int, Any, Any]]:
        """Have the ranks do the tasks, and yield each rank, task and result as it finishes.

        A task is drawn from `tasks` only when a rank is free for it.
        """
        threading.Thread(target=self._serve_self, args=[work], daemon=True).start()
        assigned = [self._assign(rank, tasks) for rank in range(len(self.hosts))]
        while any(task is not None for task in assigned):
            rank, result = self._receive()
            task, assigned[rank] = assigned[rank], self._assign(rank, tasks)
            yield rank, task, result

    def _assign(self, rank: int, tasks: Iterator[Any]) -> Any:
        task = next(tasks, None)
        if rank == LEADER:
            self._own_tasks.put(task)
        else:
            self._world.send(task, dest=rank)
        return task

    def _serve_self(self, work: Work) -> None:
        try:
            while (task := self._own_tasks.get()) is not None:
                self._own_results.put(work(task))
        except BaseException as error:
            self._own_results.put(error)

    def _receive(self) -> tuple[int, Any]:
        while self._world is None or not self._world.iprobe():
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
        yield pool
    except BaseException as error:
        # The other ranks would wait for this one for ever.
        print(f"rank {world.rank} failed: {cause_of(error)}", file=sys.stderr, flush=True)
        time.sleep(0.2)  # launchers drop output that they have not forwarded by the abort
        world.Abort(1)
        os._exit(1)  # MPICH may return from the abort before its launcher has acted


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
