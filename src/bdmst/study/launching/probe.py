"""The probe: one tiny job that tests a cluster's set-up before any search is submitted."""

import shlex
import subprocess
import sys

from bdmst._monitor import Monitor
from bdmst.errors import InputError
from bdmst.study.launching.launchers import INSTALL_HINT, loaded_library
from bdmst.study.planning.jobs import Job, Source
from bdmst.study.running import mpi

TIMEOUT_SECONDS = 120
JOB = Job("probe", Source("estein10-1"), 4, "eanr", runs=1, seed=1, parameters={"patience": 100})
TRY_ANOTHER = (
    "Set launcher to auto, to the library's own mpiexec, or to srun with an interface from "
    "'srun --mpi=list'; or set ranks: 1, which needs no MPI"
)
# If the output of a failed start has one of these keys in it, the user gets its advice.
ADVICE = {
    "as root": "Run as another user, or set OMPI_ALLOW_RUN_AS_ROOT and its _CONFIRM to 1",
    "No module named": "Install bdmst on a file system that all compute nodes see",
    "need MPI": "Load your site's MPI module before you start the study, or set ranks: 1",
}


def probe(launch: str, ranks: int) -> None:
    """Start `ranks` ranks as a search would, and raise `InputError` with advice if that fails."""
    if ranks > 1 and not launch:
        raise InputError(f"this compute node finds no MPI or no launcher: {INSTALL_HINT}")
    step = ["launching.probe.report", f"--ranks={ranks}"]
    command = [*shlex.split(launch), sys.executable, "-m", "bdmst.cli.steps", *step]
    output, fault = _outcome(command)
    if fault:
        library = loaded_library()
        advice = next((text for mark, text in ADVICE.items() if mark in output), TRY_ANOTHER)
        raise InputError(
            f"'{launch}' {fault}. The MPI library is {library.vendor if library else 'missing'}. "
            f"{advice}. The launcher's output:\n{output}"
        )
    print(output)


def report(ranks: int) -> None:
    """Have every rank do one short search, and print the host of each."""

    def search(_: object) -> bool:
        return JOB.search().run(1, Monitor()).feasible

    with mpi.rank_pool(ranks) as pool:
        if not pool.is_leader:
            pool.serve(search)
            return
        for rank, _, _ in pool.distribute(iter(range(ranks)), search):
            print(f"rank {rank} works on {pool.hosts[rank]}")


def _outcome(command: list[str]) -> tuple[str, str | None]:
    """Run a command, and return its distinct lines of output and how it failed, if it did."""
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace"
    ) as process:
        try:
            output = process.communicate(timeout=TIMEOUT_SECONDS)[0]
            fault = f"failed with status {process.returncode}" if process.returncode else None
        except subprocess.TimeoutExpired:
            process.terminate()
            output, fault = process.communicate()[0], f"hung for {TIMEOUT_SECONDS} seconds"
    return "\n".join(dict.fromkeys(filter(None, output.splitlines()))), fault
