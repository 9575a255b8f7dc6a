"""Run a launcher, and say what to change if its ranks fail to start: `watchdog.py COMMAND...`.

A launcher whose helper on another host has died may wait for ever, so it gets a time limit until
the ranks report. This file is run as a script, without importing `bdmst`, to start at once.
"""

import base64
import json
import os
import shlex
import signal
import subprocess
import sys
import threading
import zlib

RANKS_HAVE_STARTED = "The ranks have started"
# Each rank imports its modules from the same file system, so many ranks start more slowly.
TIMEOUT_SECONDS, SECONDS_FOR_A_RANK = 120, 0.5
HELPER_HAS_DIED = "srun: fatal"
# This variable carries the environment from before the launcher to the ranks, for users' code.
ENVIRONMENT_VARIABLE = "BDMST_ENVIRONMENT"
TRY_ANOTHER = (
    "Set launcher to auto, to the library's own mpiexec, or to srun with an interface from "
    "'srun --mpi=list'; or set ranks: 1, which needs no MPI"
)
# If the output of a failed start has one of these keys in it, the user gets its advice.
ADVICE = {
    "as root": "Run as another user, or set OMPI_ALLOW_RUN_AS_ROOT and its _CONFIRM to 1",
    "No module named": "Install bdmst on a file system that all compute nodes see",
    "need MPI": "Load your site's MPI module before you start the study, or set ranks: 1",
    "No such file": "Load your site's MPI module before you start the study, or set ranks: 1",
}


def main(*command: str) -> int:
    """Run the launcher's command, pass on its output, and return its exit status."""
    signal.signal(signal.SIGINT, lambda *_: None)  # the launcher gets Ctrl-C too
    os.environ[ENVIRONMENT_VARIABLE] = packed(dict(os.environ))
    try:
        launcher = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace"
        )
    except OSError as error:
        return _explain(command, "could not be started", [str(error)])
    assert launcher.stdout is not None
    signal.signal(signal.SIGTERM, lambda *_: launcher.terminate())
    lines: list[str] = []
    seconds = TIMEOUT_SECONDS + SECONDS_FOR_A_RANK * int(command[command.index("-n") + 1])
    silent = f"started no ranks in {seconds:g} seconds"
    alarm = threading.Timer(seconds, _give_up, [launcher, command, silent, lines])
    alarm.start()
    for line in launcher.stdout:
        if RANKS_HAVE_STARTED in line:
            alarm.cancel()
            print(*lines, line, sep="", end="", flush=True)
            for line in launcher.stdout:
                print(line, end="", flush=True)
            return launcher.wait()
        lines.append(line)
        if HELPER_HAS_DIED in line:
            _give_up(launcher, command, "cannot reach its hosts", lines)
    alarm.cancel()
    return _explain(command, f"failed with status {launcher.wait()}", lines)


def packed(environment: dict[str, str]) -> str:
    """Return an environment as text. It is compressed, since Linux limits a variable to 128 KB."""
    return base64.b64encode(zlib.compress(json.dumps(environment).encode())).decode()


def unpacked(text: str) -> dict[str, str]:
    """Return the environment that `packed` gave this text for."""
    return dict(json.loads(zlib.decompress(base64.b64decode(text))))


def _give_up(
    launcher: subprocess.Popen[str], command: tuple[str, ...], fault: str, lines: list[str]
) -> None:
    status = _explain(command, fault, lines)
    launcher.terminate()
    os._exit(status)  # its helpers may keep the output open


def _explain(command: tuple[str, ...], fault: str, lines: list[str]) -> int:
    output = "\n".join(dict.fromkeys(filter(None, map(str.rstrip, lines))))
    advice = next((text for mark, text in ADVICE.items() if mark in output), TRY_ANOTHER)
    launcher = shlex.join(command[: command.index("-n") + 2])
    print(f"Error: '{launcher}' {fault}. {advice}. The launcher's output:\n{output}", flush=True)
    return 2


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
