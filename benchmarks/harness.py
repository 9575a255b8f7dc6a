"""Helpers that the benchmarks share, to time commands and to print values beside their targets.

Run the benchmarks on an idle machine.
"""

import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

BDMST = [sys.executable, "-m", "bdmst"]
CHECKOUT = Path(__file__).parents[1]
RELEASES = FIRST_RELEASE, SECOND_RELEASE, _ = "3dbd1d9", "2835f3e", "4737228"


class Measurement(NamedTuple):
    """A command's standard output, its wall-clock time, and its largest process's peak memory."""

    output: str
    seconds: float
    megabytes: float

    @property
    def json(self) -> Any:
        """The output, parsed as JSON."""
        return json.loads(self.output)


def measure(command: Sequence[object], folder: Path | None = None) -> Measurement:
    """Run a command in `folder` and measure it. Exit if it fails."""
    began = time.perf_counter()
    with subprocess.Popen(
        list(map(str, command)),
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    ) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {command}")
    return Measurement(output, time.perf_counter() - began, usage.ru_maxrss / 1024)


def seconds_to_interrupt(command: Sequence[str], delay: float) -> float:
    """Press Ctrl-C `delay` seconds into a command, and return how long it then takes to exit."""
    with subprocess.Popen(
        command,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        # A shell makes the jobs that it runs in the background ignore the signal.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        time.sleep(delay)
        process.send_signal(signal.SIGINT)
        sent = time.perf_counter()
    return time.perf_counter() - sent


@contextmanager
def built_release(commit: str, header: str | None = None) -> Iterator[Path]:
    """Build a commit, and yield a folder in which BDMST runs it instead of the installed one.

    `header` is C text to put before every source file.
    """
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        measure(["git", "archive", "--output", folder / "source.tar", commit], CHECKOUT)
        measure(["tar", "--extract", "--file", "source.tar"], folder)
        (folder / "before.h").write_text(header or "")
        flags = ["env", f"CPPFLAGS=-include {folder / 'before.h'}"]
        measure([*flags, sys.executable, "setup.py", "build_ext", "--inplace"], folder)
        measure([sys.executable, "-m", "compileall", "-q", "src"], folder)
        yield folder / "src"


@contextmanager
def study_folder(settings: Mapping[str, object]) -> Iterator[Path]:
    """Yield a temporary folder with a config.yaml that has these settings."""
    with TemporaryDirectory() as folder:
        Path(folder, "config.yaml").write_text(json.dumps(settings))
        yield Path(folder)


def at_most(subject: str, value: float, limit: float) -> None:
    """Print a value, and whether it meets an upper limit."""
    print(f"{subject}: {value:.6g} (at most {limit:.6g}: {_verdict(value <= limit)})", flush=True)


def at_least(subject: str, value: float, limit: float) -> None:
    """Print a value, and whether it meets a lower limit."""
    print(f"{subject}: {value:.6g} (at least {limit:.6g}: {_verdict(value >= limit)})", flush=True)


def _verdict(is_met: bool) -> str:
    return "met" if is_met else "MISSED"


def run_parts(parts: Mapping[str, Callable[[], None]]) -> None:
    """Run the parts of a benchmark that the command line names, or all if it names none."""
    if unknown := set(sys.argv[1:]) - set(parts):
        sys.exit(f"unknown part {unknown.pop()}; choose from {', '.join(parts)}")
    for name in sys.argv[1:] or parts:
        print(f"== {name}", flush=True)
        parts[name]()
