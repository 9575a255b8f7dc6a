"""Find the launcher: the command, such as mpiexec or srun, that starts MPI ranks.

It must match the MPI library that mpi4py loads. Otherwise each process may believe that it is the
only rank.
"""

import json
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from bdmst.errors import InputError

AUTO = "auto"
INSTALL_HINT = "install bdmst[mpich], or mpi4py and your site's MPI, or set ranks: 1"
MPIEXEC_NAMES = ("mpiexec", "mpirun")
# What `mpiexec --version` prints, by the vendor of the library that it belongs to.
VERSION_MARKS = {"Open MPI": ("Open MPI", "OpenRTE", "open-mpi"), "Intel MPI": ("Intel(R) MPI",)}
MARKS_OF_OTHER_VENDORS = ("HYDRA",)  # the launcher of MPICH, which its relatives share
# This script runs in a process of its own, because a library that cannot be loaded may crash it.
ASK_LIBRARY = """
import json, os, mpi4py
mpi4py.rc.initialize = False
from mpi4py import MPI
maps = open("/proc/self/maps") if os.path.exists("/proc/self/maps") else []
files = [line.split(maxsplit=5)[-1].strip() for line in maps if "/libmpi" in line]
print(json.dumps([MPI.get_vendor()[0], files[0] if files else None]))
"""


class Library(NamedTuple):
    """An MPI library: its vendor, and the path of its shared object where that can be found."""

    vendor: str
    path: str | None

    @property
    def is_open_mpi(self) -> bool:
        """Whether the library is Open MPI. Any other is treated as a relative of MPICH."""
        return self.vendor == "Open MPI"


@cache
def loaded_library() -> Library | None:
    """Return the MPI library that mpi4py loads, or None if either is missing."""
    answer = find_spec("mpi4py") and _output_of([sys.executable, "-P", "-c", ASK_LIBRARY])
    return Library(*json.loads(answer.splitlines()[-1])) if answer else None


@cache
def find_launcher(setting: str, *, submitted: bool = False) -> str | None:
    """Return the `launcher` setting as a shell command without -n.

    Return None if MPI or the launcher is missing. Only a `submitted` job, which runs in a Slurm
    allocation, can fall back on srun.
    """
    try:
        program, *arguments = shlex.split(setting)
    except ValueError as error:
        raise InputError(f"launcher: {error}") from None
    if (library := loaded_library()) is None:
        return None
    if program == AUTO:
        command = _automatic(library, arguments, submitted)
    else:
        command = _named(library, program, arguments)
    return shlex.join(command) if command else None


def _automatic(library: Library, arguments: list[str], submitted: bool) -> list[str]:
    """Prefer the library's own mpiexec, since srun fits only if both were built to match."""
    if mpiexec := _own_mpiexec(library, "mpiexec"):
        return _with_defaults(mpiexec, arguments)
    if submitted and shutil.which("srun"):
        return ["srun", *_srun_interface(library), *arguments]
    return []


def _named(library: Library, program: str, arguments: list[str]) -> list[str]:
    found = _own_mpiexec(library, program) if program in MPIEXEC_NAMES else None
    found = found or next(_programs([program], _search_path()), None)
    return _with_defaults(found, arguments) if found else []


def _with_defaults(program: str, arguments: list[str]) -> list[str]:
    """Return the command, with options for Open MPI unless the user places the ranks.

    Open MPI would pin the ranks of every job to the same first cores, and refuse extra ranks.
    """
    is_placed = any(each.lstrip("-").startswith(("bind-to", "map-by")) for each in arguments)
    is_mpiexec = Path(program).name.startswith(MPIEXEC_NAMES)
    if is_mpiexec and not is_placed and _belongs_to("Open MPI", program):
        return [program, "--bind-to", "none", "--oversubscribe", *arguments]
    return [program, *arguments]


def _own_mpiexec(library: Library, name: str) -> str | None:
    """Return an mpiexec that says it is the library's. Slurm, for one, ships another."""
    beside = [str(Path(library.path).parents[1] / "bin")] if library.path else []
    names = [name, f"{name}.openmpi", f"{name}.mpich"]  # Debian installs both side by side
    for program in _programs(names, [*beside, *_search_path()]):
        if _belongs_to(library.vendor, program):
            return program
    return None


def _srun_interface(library: Library) -> list[str]:
    if "Cray" in library.vendor:  # its sites set the right default
        return []
    return ["--mpi=pmix" if library.is_open_mpi else "--mpi=pmi2"]


def _search_path() -> list[str]:
    return [str(Path(sys.executable).parent), *os.get_exec_path()]


def _programs(names: Sequence[str], folders: Sequence[str]) -> Iterator[str]:
    for folder in folders:
        yield from filter(None, (shutil.which(name, path=folder) for name in names))


@cache
def _belongs_to(vendor: str, mpiexec: str) -> bool:
    version = _output_of([mpiexec, "--version"])
    return any(mark in version for mark in VERSION_MARKS.get(vendor, MARKS_OF_OTHER_VENDORS))


def _output_of(command: list[str]) -> str:
    """Return what a command prints, or an empty string if it fails."""
    try:
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace"
        )
    except OSError:
        return ""
    return done.stdout if done.returncode == 0 else ""
