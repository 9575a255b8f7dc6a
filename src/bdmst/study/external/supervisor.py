"""The program that starts, times and stops users' code: `python -m ...supervisor`.

Each rank keeps one. It reads pickled orders on stdin and answers each on stdout. If stdin closes,
as it does when the study is killed, it ends all that it has started and exits.

A function's process is a fork of this one, which spares each run the start of Python and NumPy.
That is safe because this process has one thread and never imports a user's module.
"""

import ctypes
import gc
import os
import pickle
import select
import shutil
import signal
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from math import inf
from typing import NoReturn

import psutil
from numpy.random import seed

from bdmst.study.external import function_host
from bdmst.study.external.process import IMPORT_SECONDS, Call, Command, Execution
from bdmst.study.external.tree_watcher import FileWatcher, PipeWatcher, Snapshot, Watcher

POLL_SECONDS, SECONDS_FROM_TERM_TO_KILL = 0.004, 1.0
PR_SET_CHILD_SUBREAPER = 36
STOP_SIGNALS = signal.SIGTERM, signal.SIGINT, signal.SIGHUP
# The log keeps this much of the beginning of the output, and as much of its end.
KEPT_BYTES = 32_768
STDIN, STDOUT, STDERR = range(3)


def main() -> NoReturn:
    """Execute orders until the study has ended."""
    if sys.platform == "linux":
        # Orphans now become our children, so not even a daemon in a new session is missed.
        ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    for number in STOP_SIGNALS:
        signal.signal(number, _stop)
    signals, wake_up = os.pipe()
    os.set_blocking(wake_up, False)
    signal.set_wakeup_fd(wake_up, warn_on_full_buffer=False)
    signal.signal(signal.SIGCHLD, lambda *_: None)
    gc.freeze()  # or each fork's first collection would copy most of our memory
    order = None
    try:
        with os.fdopen(STDIN, "rb") as orders, os.fdopen(STDOUT, "wb") as answers:
            while True:
                order = pickle.load(orders)
                pickle.dump(_answer(order, signals), answers)
                answers.flush()
    except (EOFError, BrokenPipeError):
        _stop()
    finally:
        _kill_descendants()
        if isinstance(order, Command):
            shutil.rmtree(order.tree.parent, ignore_errors=True)


def _stop(*_: object) -> NoReturn:
    # Slurm and MPI may each send a signal, and the second must not cut the clean-up short.
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    sys.exit(1)


def _answer(order: Call | Command, signals: int) -> Execution | OSError:
    """Execute an order. An error of our own is the answer, as it is not the algorithm's doing."""
    try:
        return _execute(order, signals)
    except OSError as error:
        _kill_descendants()
        return error


def _execute(order: Call | Command, signals: int) -> Execution:
    child = Child(order, signals)
    watcher = child.watcher
    while not (has_ended := child.ends_within(POLL_SECONDS)):
        watcher.look(now := time.monotonic())
        allowed = order.seconds if watcher.began else IMPORT_SECONDS
        if now - (watcher.began or child.started) >= allowed or watcher.fault:
            watcher.look(now, is_last=True)
            break
    in_time = list(watcher.snapshots)
    status, output = child.finish()
    watcher.look(child.ended, is_last=True)
    # A tree given in answer to SIGTERM counts, but code that ignores it gains no time.
    kept = watcher.snapshots if has_ended or status != -signal.SIGKILL else in_time
    began = watcher.began or child.started
    trees = [Snapshot(seen - began, tree) for seen, tree in kept]
    seen = trees, watcher.fault, watcher.began is not None, watcher.modules
    return Execution(status, child.ended - began, not has_ended, output, *seen)


class Child:
    """The process of one run, in a group of its own so that a script's `kill 0` spares us.

    Attributes:
        started: When it was started, by `time.monotonic`, which all processes of a host share.
        ended: When it ended, or infinity until then.
        watcher: What collects its trees.
    """

    def __init__(self, order: Call | Command, signals: int) -> None:
        self._signals, self._status = signals, 0
        self._head, self._tail, self._omitted = b"", b"", 0
        self._pipes: dict[int, Callable[[bytes], None]] = {}
        self.started, self.ended = time.monotonic(), inf
        self.watcher: Watcher
        with self._pipe_to(self._keep_output) as output:
            if isinstance(order, Command):
                self.watcher = FileWatcher(order.tree, order.nodes, self.started)
                self._pid = _spawn(order.words, output)
            else:
                self.watcher = PipeWatcher()
                with self._pipe_to(self.watcher.receive) as trees:
                    self._pid = _fork(order, output, trees)

    def ends_within(self, seconds: float) -> bool:
        """Read its pipes for at most `seconds`, and return whether the process has ended."""
        deadline = time.monotonic() + seconds
        while self.ended == inf and (left := deadline - time.monotonic()) > 0:
            ready = select.select([STDIN, self._signals, *self._pipes], [], [], left)[0]
            if STDIN in ready:
                raise EOFError
            self._read(ready)
            if self._signals in ready:
                os.read(self._signals, 4096)
                self._reap()
        return self.ended < inf

    def finish(self) -> tuple[int, str]:
        """End the process and its descendants, and return its status and its output.

        The status is minus the number of the signal that killed it, if one did.
        """
        number = signal.SIGTERM
        while self.ended == inf:
            _signal_descendants(number)
            self.ends_within(SECONDS_FROM_TERM_TO_KILL)
            number = signal.SIGKILL
        _kill_descendants()
        while ready := select.select(list(self._pipes), [], [], 0)[0]:
            self._read(ready)
        for pipe in self._pipes:
            os.close(pipe)
        gap = f"\n[{self._omitted:,} bytes left out]\n".encode() if self._omitted else b""
        return self._status, (self._head + gap + self._tail).decode(errors="replace")

    @contextmanager
    def _pipe_to(self, receiver: Callable[[bytes], None]) -> Iterator[int]:
        """Give the end of a new pipe that is for the child to write to."""
        ours, theirs = os.pipe()
        self._pipes[ours] = receiver
        try:
            yield theirs
        finally:
            os.close(theirs)

    def _read(self, ready: list[int]) -> None:
        for pipe in self._pipes.keys() & ready:
            if data := os.read(pipe, 2 * KEPT_BYTES):
                self._pipes[pipe](data)
            else:
                os.close(pipe)
                del self._pipes[pipe]

    def _reap(self) -> None:
        pid, status = os.waitpid(self._pid, os.WNOHANG)
        if pid:
            self._status, self.ended = os.waitstatus_to_exitcode(status), time.monotonic()

    def _keep_output(self, data: bytes) -> None:
        room = KEPT_BYTES - len(self._head)
        self._head += data[:room]
        tail = self._tail + data[room:]
        self._tail = tail[-KEPT_BYTES:]
        self._omitted += len(tail) - len(self._tail)


def _spawn(words: Sequence[str], output: int) -> int:
    streams = [
        (os.POSIX_SPAWN_OPEN, STDIN, os.devnull, os.O_RDONLY, 0),
        *((os.POSIX_SPAWN_DUP2, output, stream) for stream in (STDOUT, STDERR)),
    ]
    ignored_by_python = signal.SIGPIPE, signal.SIGXFSZ
    try:
        return os.posix_spawnp(
            words[0],
            list(words),
            os.environ,
            file_actions=streams,
            setpgroup=0,
            setsigdef=ignored_by_python,
        )
    except OSError as error:
        raise OSError(f"cannot start {words[0]}: {error.strerror}") from None


def _fork(call: Call, output: int, trees: int) -> int:
    seed()  # or all forks would draw the same numbers from NumPy's global generator
    if pid := os.fork():
        return pid
    status = 1
    try:
        os.setpgid(0, 0)
        signal.set_wakeup_fd(-1)
        for number in (*STOP_SIGNALS, signal.SIGCHLD):
            signal.signal(number, signal.SIG_DFL)
        os.dup2(os.open(os.devnull, os.O_RDONLY), STDIN)
        os.dup2(output, STDOUT)
        os.dup2(output, STDERR)
        status = function_host.main(call.function, call.pickled_task, trees)
    finally:
        os._exit(status)  # the fork must never return into the supervisor's loop


def _kill_descendants() -> None:
    # A process may start another between being listed and being killed.
    while _has_children() and (descendants := _signal_descendants(signal.SIGKILL)):
        psutil.wait_procs(descendants, timeout=0.1)


def _has_children() -> bool:
    """Return whether a child is left, which is far quicker to learn than a list of them."""
    with suppress(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)
        return True
    return False


def _signal_descendants(number: signal.Signals) -> list[psutil.Process]:
    signalled = []
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            process.send_signal(number)
            signalled.append(process)
    return signalled


if __name__ == "__main__":
    main()
