"""Compute the runs of a search, a proof or a sample."""

import platform
import re
import socket
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from importlib import import_module
from pathlib import Path

# NumPy imports this on first use, which would take from the time of a process's first run.
import numpy.ma  # noqa: F401

from bdmst._monitor import Monitor
from bdmst.study.external.runs import external_run
from bdmst.study.planning.computations import Computation, Proof, Sample, Search
from bdmst.study.running.disturbances import undisturbed
from bdmst.study.running.proofs import proof_run
from bdmst.study.storing.records import VERSIONS
from bdmst.study.storing.runs import StoredRun, stored_run


def runs_of(computation: Computation) -> Callable[[int], StoredRun]:
    """Prepare a computation, and return the function that computes a run from its number."""
    run = _prepared(computation)
    if computation.entry.time_limit or computation.entry.is_users:
        run = partial(undisturbed, computation.entry, run)
    return lambda number: run(number) | _origin()


@cache
def _origin() -> dict[str, str]:
    """Return the host, the processor and the versions that compute this process's runs."""
    names = []
    with suppress(OSError):
        names = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return {
        "host": socket.gethostname(),
        "processor": next(iter(names), platform.machine()),
        **VERSIONS,
    }


def _prepared(computation: Computation) -> Callable[[int], StoredRun]:
    if isinstance(computation, Proof):
        return lambda _: proof_run(computation)
    if isinstance(computation, Sample):
        return partial(_sample_run, computation)
    assert isinstance(computation, Search)
    if computation.entry.external is not None:
        return partial(external_run, computation)
    seeded, time_limit = computation.seeded(), computation.entry.time_limit
    return lambda number: (
        stored_run(seeded.run(number, Monitor(time_limit))) | {"run_seed": seeded.seed_of(number)}
    )


def _sample_run(sample: Sample, number: int) -> StoredRun:
    module, _, name = sample.function.rpartition(".")
    function = getattr(import_module(f"bdmst.study.{module}"), name)
    return {"run": number, "rows": function(sample.n, number, **sample.arguments)}
