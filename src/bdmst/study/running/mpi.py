"""Hand numbered pieces of work to MPI ranks as they come free."""

import os
import shlex
import shutil
import sys
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from bdmst.errors import InputError

LEADER = 0
POLL_SECONDS = 0.002
INSTALL_HINT = "install bdmst[mpich], or mpi4py and your site's MPI, or set ranks: 1"

Work = Callable[[int], Any]


def find_launcher(launcher: str) -> str | None:
    """The launcher as a shell command, or None if it or mpi4py is missing.

    The environment's own mpiexec comes first, since it matches the MPI library beside it.
    """
    program, *arguments = shlex.split(launcher)
    folders = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    found = shutil.which(program, path=folders)
    return shlex.join([found, *arguments]) if found and find_spec("mpi4py") else None


def preserve_slurm_conf() -> None:
    """Snakemake's job steps lose SLURM_CONF, without which srun may not find its cluster."""
    if path := os.environ.get("SLURM_CONF") or os.environ.get("BDMST_SLURM_CONF"):
        os.environ["SLURM_CONF"] = os.environ["BDMST_SLURM_CONF"] = path


class Team:
    """The leader, rank 0, works in a thread so that it can answer the other ranks at once.

    With one rank there is no communicator, and MPI is never imported.
    """

    def __init__(self, world: Any = None) -> None:
        self._world = world
        self.size: int = 1 if world is None else world.size
        self.is_leader: bool = world is None or world.rank == LEADER
        self._own_numbers: SimpleQueue[int | None] = SimpleQueue()
        self._own_results: SimpleQueue[Any] = SimpleQueue()

    def serve(self, work: Work) -> None:
        while (number := self._world.recv(source=LEADER)) is not None:
            self._world.send((self._world.rank, work(number)), dest=LEADER)

    def share(self, numbers: list[int], work: Work) -> Iterator[tuple[int, Any]]:
        """Yield the rank and the result of each piece as it finishes."""
        waiting = deque(numbers)
        threading.Thread(target=self._serve_self, args=[work], daemon=True).start()
        for rank in range(self.size):
            self._assign(rank, waiting)
        for _ in numbers:
            rank, result = self._receive()
            self._assign(rank, waiting)
            yield rank, result

    def _assign(self, rank: int, waiting: deque[int]) -> None:
        number = waiting.popleft() if waiting else None
        if rank == LEADER:
            self._own_numbers.put(number)
        else:
            self._world.send(number, dest=rank)

    def _serve_self(self, work: Work) -> None:
        try:
            while (number := self._own_numbers.get()) is not None:
                self._own_results.put(work(number))
        except BaseException as error:
            self._own_results.put(error)

    def _receive(self) -> tuple[int, Any]:
        while self._world is None or not self._world.iprobe():
            try:
                result = self._own_results.get(timeout=POLL_SECONDS)
            except Empty:
                continue
            if isinstance(result, BaseException):
                raise result
            return LEADER, result
        rank, result = self._world.recv()
        return rank, result


@contextmanager
def team(ranks: int) -> Iterator[Team]:
    if ranks == 1:
        yield Team()
        return
    world = _world_of(ranks)
    try:
        yield Team(world)
    except BaseException as error:
        # The other ranks would wait for this one for ever.
        expected = isinstance(error, InputError | OSError)
        cause = str(error) if expected else traceback.format_exc()
        print(f"rank {world.rank} failed: {cause}", file=sys.stderr, flush=True)
        time.sleep(0.2)  # launchers drop output that they have not forwarded by the abort
        world.Abort(1)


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
            "Set launcher to that library's own mpiexec, "
            "or to 'srun --mpi=pmi2' or 'srun --mpi=pmix'"
        )
    return world
