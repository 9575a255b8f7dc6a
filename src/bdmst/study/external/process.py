"""A user's process, run under `reaper` so that it leaves nothing behind, with a bounded log."""

import json
import os
import select
import signal
import subprocess
import sys
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self

REAPER = Path(__file__).with_name("reaper.py")
# The log keeps this much of the beginning of the output, and as much of its end.
KEPT_BYTES = 32_768
LONGEST_LINE_QUOTED = 200
# With these, a program that uses MPI itself would take itself for one of the study's ranks.
RANK_VARIABLES = ("PMI_", "PMIX_", "OMPI_COMM_WORLD_", "OMPI_MCA_ess", "OMPI_MCA_orte")


class SupervisedProcess:
    """A command that runs without a shell. Leaving the `with` block stops it and its descendants.

    Attributes:
        began: When it was started, by `time.monotonic`.
        ended: When it ended. This and `status` are set once the block is left.
        status: Its exit status, or minus the number of the signal that killed it.
    """

    def __init__(self, command: Sequence[str], scratch: Path) -> None:
        environment = {
            name: value for name, value in os.environ.items() if not name.startswith(RANK_VARIABLES)
        }
        self._head, self._tail, self._omitted = b"", b"", 0
        # In a session of its own, the reaper survives whatever kills the study's process group.
        self._reaper: Any = subprocess.Popen(
            [sys.executable, "-P", REAPER, scratch, *command],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=environment,
            start_new_session=True,
        )
        self._log_reader = threading.Thread(target=self._read_output, daemon=True)
        self._log_reader.start()
        self.began = self.ended = float(self._next_report()["began"])
        self.status = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._reaper.stdin.close()
        report = self._next_report()
        self.status, self.ended = report["status"], report["ended"]
        self._close()

    def ends_within(self, seconds: float) -> bool:
        """Wait for at most `seconds`, and return whether the command has ended."""
        return bool(select.select([self._reaper.stdout], [], [], seconds)[0])

    def output(self) -> str:
        """Return what the command printed, without the middle of a long output."""
        gap = f"\n[{self._omitted:,} bytes left out]\n" if self._omitted else ""
        return self._head.decode(errors="replace") + gap + self._tail.decode(errors="replace")

    def last_line(self) -> str:
        """Return the last line of the output, which after a failure usually names its cause."""
        return (self.output().strip().splitlines() or [""])[-1][:LONGEST_LINE_QUOTED]

    def failure(self) -> str:
        """Describe how the command ended, given that its status is not 0."""
        if self.status < 0:
            ending = f"it was killed by signal {-self.status} ({signal.strsignal(-self.status)})"
        else:
            ending = f"it ended with status {self.status}"
        return ": ".join(filter(None, [ending, self.last_line()]))

    def _next_report(self) -> dict[str, Any]:
        line = self._reaper.stdout.readline()
        report = json.loads(line) if line else {"error": "the run was stopped from outside"}
        if "error" in report:
            # Neither is the algorithm's doing, so neither may be saved as the outcome of its run.
            self._close()
            raise OSError(report["error"])
        return dict(report)

    def _close(self) -> None:
        self._reaper.stdin.close()
        self._reaper.stdout.close()
        self._reaper.wait()
        self._log_reader.join(timeout=5)  # it is endless only if the reaper itself was killed

    def _read_output(self) -> None:
        with self._reaper.stderr as output:
            while chunk := output.read(2 * KEPT_BYTES):
                room = KEPT_BYTES - len(self._head)
                self._head += chunk[:room]
                tail = self._tail + chunk[room:]
                self._tail = tail[-KEPT_BYTES:]
                self._omitted += len(tail) - len(self._tail)
