"""Run a command, and end every process that it starts: `python reaper.py SCRATCH COMMAND...`.

The command is stopped when this program's stdin closes, which also happens if the study is killed.
Its output goes to stderr. On stdout are two lines of JSON: when it began, and how it ended. Times
are those of `time.monotonic`, which all processes of a host share.

This file is run as a script, without importing `bdmst`, so that it starts in a few milliseconds.
"""

import ctypes
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress

import psutil

SECONDS_FROM_TERM_TO_KILL = 1.0
PR_SET_CHILD_SUBREAPER = 36
STOP_SIGNALS = signal.SIGTERM, signal.SIGINT, signal.SIGHUP


def main(scratch: str, *command: str) -> None:
    """Supervise the command, and remove the folder `scratch` if the study is no longer there."""
    if sys.platform == "linux":
        # Orphans now become our children, so not even a daemon in a new session is missed.
        ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    for number in STOP_SIGNALS:
        signal.signal(number, lambda *_: _give_up(scratch))
    try:
        _supervise(command)
    except BrokenPipeError:
        _give_up(scratch)


def _give_up(scratch: str) -> None:
    # Slurm and MPI may each send a signal, and the second must not cut the clean-up short.
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    _kill_descendants()
    shutil.rmtree(scratch, ignore_errors=True)
    os._exit(1)


def _supervise(command: tuple[str, ...]) -> None:
    began = time.monotonic()
    try:
        # In a group of its own, a script's `kill 0` does not reach this process.
        child = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=sys.stderr, process_group=0
        )
    except OSError as error:
        _report(error=f"cannot start {command[0]}: {error.strerror}")
        return
    _report(began=began)
    threading.Thread(target=_stop_once_stdin_closes, daemon=True).start()
    status, ended = child.wait(), time.monotonic()
    _kill_descendants()
    _report(status=status, ended=ended)


def _stop_once_stdin_closes() -> None:
    os.read(sys.stdin.fileno(), 1)
    _signal_descendants(signal.SIGTERM)
    time.sleep(SECONDS_FROM_TERM_TO_KILL)
    _signal_descendants(signal.SIGKILL)


def _kill_descendants() -> None:
    # A process may start another between being listed and being killed.
    while descendants := _signal_descendants(signal.SIGKILL):
        psutil.wait_procs(descendants, timeout=0.1)


def _signal_descendants(number: signal.Signals) -> list[psutil.Process]:
    signalled = []
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            process.send_signal(number)
            signalled.append(process)
    return signalled


def _report(**fields: object) -> None:
    os.write(sys.stdout.fileno(), json.dumps(fields).encode() + b"\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
