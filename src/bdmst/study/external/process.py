"""Have a user's code executed by this process's supervisor, which is started on first use."""

import pickle
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from bdmst.study.external.environment import users_environment
from bdmst.study.external.tree_watcher import Snapshot

IMPORT_SECONDS = 120
LONGEST_LINE_QUOTED = 200


class Call(NamedTuple):
    """The order to call a function for at most `seconds`, or without a task only to import it."""

    seconds: float
    function: str
    pickled_task: bytes | None = None


class Command(NamedTuple):
    """The order to run a program for at most `seconds`, on an instance of `nodes` nodes.

    Its file `tree` lies in a scratch folder, which is removed if the study is killed.
    """

    seconds: float
    words: Sequence[str]
    tree: Path
    nodes: int


class Execution(NamedTuple):
    """What was seen of a process.

    Attributes:
        status: Its exit status, or minus the number of the signal that killed it.
        seconds: How long it ran. A function's time counts from its call.
        was_stopped: Whether we had to stop it.
        output: What it printed, without the middle of a long output.
        trees: Its trees, each with the seconds at which it was seen.
        fault: Why we stopped it as invalid, if we did.
        was_called: Whether the user's code was reached. A function's may fail to be imported.
        modules: The user's own files that a function imports, if it was only to be imported.
    """

    status: int
    seconds: float
    was_stopped: bool
    output: str
    trees: list[Snapshot]
    fault: str | None
    was_called: bool
    modules: list[str] | None

    def last_line(self) -> str:
        """Return the last line of the output, which after a failure usually names its cause."""
        return (self.output.strip().splitlines() or [""])[-1][:LONGEST_LINE_QUOTED]

    def failure(self) -> str:
        """Describe how the process ended, given that its status is not 0."""
        if self.status < 0:
            ending = f"it was killed by signal {-self.status} ({signal.strsignal(-self.status)})"
        else:
            ending = f"it ended with status {self.status}"
        return ": ".join(filter(None, [ending, self.last_line()]))


def execute(order: Call | Command) -> Execution:
    """Execute an order in a process of its own, which leaves no descendant behind.

    Raise `OSError` for a fault that is not the algorithm's, which must not be saved as its outcome.
    """
    supervisor = _supervisor()
    try:
        pickle.dump(order, supervisor.stdin)
        supervisor.stdin.flush()
        answer: Execution | OSError = pickle.load(supervisor.stdout)
    except (EOFError, BrokenPipeError):
        stop_supervisor()
        raise OSError("the run was stopped from outside") from None
    if isinstance(answer, OSError):
        raise answer
    return answer


def stop_supervisor() -> None:
    """End the supervisor, if there is one, and wait for it."""
    if _supervisor.cache_info().currsize:
        with suppress(BrokenPipeError), _supervisor():
            _supervisor.cache_clear()


@cache
def _supervisor() -> Any:
    # In a session of its own, it survives whatever kills the study's process group.
    return subprocess.Popen(
        [sys.executable, "-P", "-u", "-m", "bdmst.study.external.supervisor"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=users_environment(),
        start_new_session=True,
    )
