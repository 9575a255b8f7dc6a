"""What the rules ask of a study in any Snakemake process, also on a compute node."""

import shlex
import sys
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from bdmst.study.external.environment import THREAD_VARIABLES
from bdmst.study.launching import sites
from bdmst.study.launching.allocation import Allocation
from bdmst.study.launching.launches import Launch
from bdmst.study.launching.schedule import marker_of, name_of_search
from bdmst.study.launching.snakemake_internals import WorkflowState
from bdmst.study.planning.names import RESULTS
from bdmst.study.planning.plan import Plan

# These words call a function of bdmst.study. With -P, no file in the study's folder hides a module.
CALL = shlex.join([sys.executable, "-P", "-m", "bdmst.cli.steps"])
# Without these variables, each rank would inherit the whole job's thread count, and srun would let
# the other ranks wait for a dead one until the time limit.
RANK_ENVIRONMENT = " ".join(f"{name}=1" for name in (*THREAD_VARIABLES, "SLURM_KILL_BAD_EXIT"))


class Study:
    """A study that reads its plan and its launches from their files, as a submitted job does.

    The rules call the methods that take `wildcards` for each job of `search` and `batch`.
    """

    def __init__(self, snakemake: WorkflowState, config: Mapping[str, Any], plan: Plan) -> None:
        self.snakemake, self.config, self.plan = snakemake, config, plan

    @cached_property
    def site(self) -> sites.Local:
        """Where launches run, which is known once the Snakefile is parsed."""
        if self.snakemake.uses_cluster():
            return sites.Submitted(self.config, self.snakemake.resource("batch", "slurm_partition"))
        if allocation := Allocation.current():
            return sites.InsideJob(self.config, self.snakemake.cores(), allocation)
        return sites.Local(self.config, self.snakemake.cores())

    def is_requested(self, target: str) -> bool:
        """Return whether the user named a target."""
        return target in self.snakemake.targets()

    def files_for(self, *grids: str) -> list[str]:
        """Return the outputs of the jobs that must run before these grids have their records."""
        return []

    def prerequisites(self, wildcards: Any) -> list[str]:
        """Return the files that a launch waits for."""
        return []

    def launch_of(self, wildcards: Any) -> Launch:
        """Return a job's launch."""
        return Launch.read(wildcards.get("batch") or name_of_search(output_of(wildcards)))

    def cores_of(self, wildcards: Any) -> int:
        """Return the cores that Snakemake must keep free for a launch."""
        launch = self.launch_of(wildcards)
        return self.site.cores_of(launch.ranks, launch.threads)

    def start_of(self, ranks: int, threads: int = 1) -> str:
        """Return the words that start a command on this many ranks, such as "mpiexec -n 2"."""
        return f"{RANK_ENVIRONMENT} {self.site.start(ranks, threads)}".strip()

    @property
    def step(self) -> str:
        """The words that call a function in one process, on any free core of a Slurm job."""
        return f"{self.start_of(1)} {CALL}"

    def mpi_resource(self, ranks: int) -> str:
        """Return the resource `mpi`, which tells Slurm's executor that a job starts its own ranks.

        The executor refuses an MPI job of one task, and wraps a job that lacks this resource in an
        srun that has lost SLURM_CONF. For one rank, an empty value avoids both.
        """
        return (self.site.launcher or "none") if ranks > 1 else ""

    @property
    def slurm_resources(self) -> dict[str, object]:
        """The account and the partition. One that is null is left to --default-resources."""
        given = {f"slurm_{name}": self.config["slurm"][name] for name in ("account", "partition")}
        return {name: value for name, value in given.items() if value is not None}

    def start(self, logs: list[str]) -> None:
        """Do what must precede the first job."""

    def finish(self) -> None:
        """Do what must follow the last job, if all have succeeded."""


def output_of(wildcards: Any) -> Path:
    """Return the output of a job of `search` or `batch`."""
    if batch := wildcards.get("batch"):
        return marker_of(batch)
    return RESULTS / "jobs/{grid}/{instance}/k{k}/{algorithm}.json".format_map(wildcards)
