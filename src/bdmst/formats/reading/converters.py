"""The running of a converter, which is a program that reads a binary format for us.

The compiled libraries behind the converters can exhaust memory or abort on a damaged file. So each
runs in a process of its own, with limits on memory and time. A converter is a module with a
function `convert(data, **request)`, which returns a report in JSON's types and some bytes. It
refuses a file by raising `SystemExit` with the cause.

This module is also the program's entry point, and imports nothing of bdmst, to start quickly.
"""

import contextlib
import gc
import json
import os
import resource
import runpy
import subprocess
import sys
from pathlib import Path
from typing import Any

REFUSED = 2
MAX_MEMORY = 2 * 2**30
# A GeoPackage is a database, and a view in it may never end.
MAX_CPU_SECONDS = 300


class ConversionError(Exception):
    """A converter's failure. `is_refusal` says that the message is meant for the user as it is."""

    def __init__(self, done: subprocess.CompletedProcess[bytes]) -> None:
        said = done.stderr.decode(errors="replace").strip()
        super().__init__(said.rpartition("\n")[2])
        self.is_refusal = done.returncode == REFUSED
        signs = ("MemoryError", "Cell limit", "bad_alloc")
        self.hit_limit = done.returncode < 0 or any(sign in said for sign in signs)


def convert(converter: str, request: dict[str, Any], data: bytes = b"") -> tuple[Any, bytes]:
    """Run the module `converter` of `file_formats`, and return its report and its bytes."""
    program = Path(__file__).with_name("file_formats") / f"{converter}.py"
    done = subprocess.run(
        [sys.executable, "-P", __file__, program],
        input=json.dumps(request).encode() + b"\n" + data,
        capture_output=True,
        # Each of OpenBLAS's threads would reserve memory.
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    if done.returncode:
        raise ConversionError(done)
    first_line, _, text = done.stdout.partition(b"\n")
    return json.loads(first_line), text


def _run_within_limits(program: str) -> None:
    gc.disable()  # The process is short, and makes millions of objects that it keeps.
    limits = {resource.RLIMIT_AS: MAX_MEMORY, resource.RLIMIT_CPU: MAX_CPU_SECONDS}
    for kind, limit in (limits | {resource.RLIMIT_CORE: 0}).items():
        # Setting a limit fails if a lower one is in force, or if the system does not support it.
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(kind, (limit, limit))
    try:
        report, text = runpy.run_path(program)["convert"](
            sys.stdin.buffer, **json.loads(sys.stdin.buffer.readline())
        )
    except SystemExit as refusal:
        sys.stderr.buffer.write(" ".join(str(refusal).splitlines()).encode(errors="replace"))
        sys.exit(REFUSED)
    sys.stdout.buffer.writelines([json.dumps(report).encode(), b"\n", text])


if __name__ == "__main__":
    _run_within_limits(sys.argv[1])
