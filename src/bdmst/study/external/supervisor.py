"""The program that starts, times and stops users' code: `python -m ...supervisor`.

Each rank keeps one. It reads pickled `Order`s on stdin and answers each on stdout. If stdin closes,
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
from contextlib import suppress
from math import inf
from typing import NoReturn

import psutil

from bdmst.study.external import function_host
from bdmst.study.external.process import IMPORT_SECONDS, Execution, Order
from bdmst.study.external.tree_watcher import TreeWatcher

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
        if order:
            shutil.rmtree(order.scratch, ignore_errors=True)


def _stop(*_: object) -> NoReturn:
    # Slurm and MPI may each send a signal, and the second must not cut the clean-up short.
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    sys.exit(1)


def _answer(order: Order, signals: int) -> Execution | OSError:
    """Execute an order. An error of our own is the answer, as it is not the algorithm's doing."""
    try:
        return _execute(order, signals)
    except OSError as error:
        _kill_descendants()
        return error


def _execute(order: Order, signals: int) -> Execution:
    watcher = TreeWatcher(order.scratch / function_host.TREE_FILE, order.nodes)
    child = Child(order, signals)
    began = child.time_of_call() if order.function else child.started
    while not (has_ended := child.ends_within(POLL_SECONDS)):
        watcher.look(seconds := time.monotonic() - began)
        if seconds >= order.seconds or watcher.is_oversized:
            watcher.look_now(seconds)
            break
    status, output = child.finish()
    seconds = child.ended - began
    # A tree written in answer to SIGTERM counts, but a program that ignores it gains no time.
    if has_ended or status != -signal.SIGKILL:
        watcher.look_now(seconds)
    return Execution(status, seconds, not has_ended, output, watcher)


class Child:
    """The process of one run, in a group of its own so that a script's `kill 0` spares us.

    Attributes:
        started: When it was started, by `time.monotonic`, which all processes of a host share.
        ended: When it ended, or infinity until then.
    """

    def __init__(self, order: Order, signals: int) -> None:
        self._order, self._signals, self._status = order, signals, 0
        self._head, self._tail, self._omitted = b"", b"", 0
        self._output, sink = os.pipe()
        self._watched = [STDIN, signals, self._output]
        self.started, self.ended = time.monotonic(), inf
        try:
            self._pid = _fork(order, sink) if order.function else _spawn(order, sink)
        finally:
            os.close(sink)

    def time_of_call(self) -> float:
        """Wait until the function is called, and return when. If it never is, return the start."""
        while time.monotonic() < self.started + IMPORT_SECONDS:
            has_ended = self.ends_within(POLL_SECONDS)
            with suppress(FileNotFoundError):
                return float((self._order.scratch / function_host.CALL_TIME_FILE).read_text())
            if has_ended:
                break
        return self.started

    def ends_within(self, seconds: float) -> bool:
        """Collect output for at most `seconds`, and return whether the process has ended."""
        deadline = time.monotonic() + seconds
        while self.ended == inf and (left := deadline - time.monotonic()) > 0:
            ready = select.select(self._watched, [], [], left)[0]
            if STDIN in ready:
                raise EOFError
            if self._output in ready and not self._read_output():
                self._watched.remove(self._output)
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
        while select.select([self._output], [], [], 0)[0] and self._read_output():
            pass
        os.close(self._output)
        gap = f"\n[{self._omitted:,} bytes left out]\n".encode() if self._omitted else b""
        return self._status, (self._head + gap + self._tail).decode(errors="replace")

    def _reap(self) -> None:
        pid, status = os.waitpid(self._pid, os.WNOHANG)
        if pid:
            self._status, self.ended = os.waitstatus_to_exitcode(status), time.monotonic()

    def _read_output(self) -> bool:
        chunk, room = os.read(self._output, 2 * KEPT_BYTES), KEPT_BYTES - len(self._head)
        self._head += chunk[:room]
        tail = self._tail + chunk[room:]
        self._tail = tail[-KEPT_BYTES:]
        self._omitted += len(tail) - len(self._tail)
        return bool(chunk)


def _spawn(order: Order, output: int) -> int:
    streams = [
        (os.POSIX_SPAWN_OPEN, STDIN, os.devnull, os.O_RDONLY, 0),
        *((os.POSIX_SPAWN_DUP2, output, stream) for stream in (STDOUT, STDERR)),
    ]
    ignored_by_python = signal.SIGPIPE, signal.SIGXFSZ
    try:
        return os.posix_spawnp(
            order.command[0],
            list(order.command),
            os.environ,
            file_actions=streams,
            setpgroup=0,
            setsigdef=ignored_by_python,
        )
    except OSError as error:
        raise OSError(f"cannot start {order.command[0]}: {error.strerror}") from None


def _fork(order: Order, output: int) -> int:
    assert order.function is not None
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
        status = function_host.main(order.function, order.scratch)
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
