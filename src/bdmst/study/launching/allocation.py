"""The cores of the Slurm job in which the user started the study, and how commands reach them.

A command gets there in one of two ways. A launch of MPI ranks has the whole allocation to itself.
A single process becomes a job step, which Slurm places on any host that has free cores.
"""

import os
import re
import shlex
import socket
import sys
from dataclasses import dataclass
from itertools import groupby
from typing import Self

from bdmst.study.launching.slurm import HOSTS_VARIABLE, answer_of

# These describe the tasks that the user asked for, and would limit the ranks or the steps.
TASK_VARIABLES = (
    "SLURM_CPUS_PER_TASK",
    "SRUN_CPUS_PER_TASK",
    "SLURM_TRES_PER_TASK",
    "SLURM_NTASKS_PER_NODE",
    "SLURM_NTASKS_PER_SOCKET",
    "SLURM_NTASKS_PER_CORE",
    "SLURM_DISTRIBUTION",
    # A job also inherits these from a job or a step in which it was submitted. They would confine
    # our steps to that one's cores, and srun refuses two kinds of memory at once.
    *(f"SLURM_CPU_BIND{suffix}" for suffix in ("", "_LIST", "_TYPE", "_VERBOSE")),
    *(f"SLURM_MEM_PER_{unit}" for unit in ("CPU", "GPU", "NODE")),
)
# After `sbatch --export=NONE`, srun would drop the environment that the job's script has set up.
ENVIRONMENT = ["env", *(f"-u{name}" for name in TASK_VARIABLES), "SLURM_EXPORT_ENV=ALL"]
# With --mem=0, a step shares the job's memory, where it would otherwise reserve all of its host's.
JOB_STEP = "srun --nodes=1 --ntasks=1 --exact --mem=0 --mpi=none --input=none --quiet"
# Slurm gives numbers from here on to steps that hold no cores, such as the shell of salloc.
FIRST_SPECIAL_STEP = 0xFFFFFFF0


@dataclass(frozen=True)
class Allocation:
    """What Slurm gave the job.

    Attributes:
        cores: The number of cores on each host.
        is_this_host: Whether this host is the only one. After `salloc` it may not be among them.
        is_held: Whether the study runs in a job step, as after `srun --pty bash`. Slurm then counts
            the cores as busy, and further steps must overlap that one or wait for ever.
    """

    cores: tuple[int, ...]
    is_this_host: bool = False
    is_held: bool = False

    @classmethod
    def current(cls) -> Self | None:
        """Return the allocation of the job that this process belongs to, or None outside a job."""
        listed = re.findall(r"(\d+)(?:\(x(\d+)\))?", os.environ.get("SLURM_JOB_CPUS_PER_NODE", ""))
        cores = tuple(int(count) for count, hosts in listed for _ in range(int(hosts or 1)))
        if not cores or "SLURM_JOB_ID" not in os.environ:
            return None
        names = os.environ.get("SLURMD_NODENAME"), socket.gethostname().partition(".")[0]
        step = os.environ.get("SLURM_STEP_ID", "")
        return cls(
            cores,
            is_this_host=os.environ.get("SLURM_JOB_NODELIST", "") in names,
            is_held=step.isdigit() and int(step) < FIRST_SPECIAL_STEP,
        )

    def spread(self, ranks: int) -> list[int]:
        """Return how many of the ranks each host gets, if they are dealt in turn to free cores."""
        seats = sorted((seat, host) for host, own in enumerate(self.cores) for seat in range(own))
        counts = [0] * len(self.cores)
        for rank in range(ranks):
            counts[seats[rank % len(seats)][1]] += 1
        return counts

    def launch(self, launcher: str, ranks: int) -> str:
        """Return the words that start a command on this many ranks, spread over the hosts.

        Every launcher reads the job's tasks from Slurm's variables, so these are made to show one
        task for each rank, whatever the user gave as --ntasks and --cpus-per-task.
        """
        counts = self.spread(ranks)
        equal = groupby(max(count, 1) for count in counts)  # launchers cannot read a 0
        variables = {
            "SLURM_TASKS_PER_NODE": ",".join(f"{n}(x{len(list(hosts))})" for n, hosts in equal),
            "SLURM_NTASKS": ranks,
            "SLURM_NPROCS": ranks,
            "SLURM_OVERLAP": 1,
            "SLURM_CPU_BIND": "none",  # ranks inherit the binding of the launcher's one helper
            HOSTS_VARIABLE: sum(map(bool, counts)),
        }
        settings = [f"{name}={value}" for name, value in variables.items()]
        return f"{shlex.join([*ENVIRONMENT, *settings])} {launcher} -n {ranks}"

    def cores_for(self, threads: int) -> int:
        """Return the cores for one process with this many threads, which must fit on a host."""
        return min(threads, max(self.cores))

    def place(self, threads: int) -> str:
        """Return the words that start one process with this many threads on free cores."""
        if self.is_this_host:
            return ""
        step = f"{shlex.join(ENVIRONMENT)} {JOB_STEP} --cpus-per-task={self.cores_for(threads)}"
        # A step would take all generic resources of its host, and keep the next one waiting.
        if "SLURM_JOB_GPUS" not in os.environ:
            step += " --gres=none"
        return f"{step} --overlap" if self.is_held else step

    def claim_cores(self) -> None:
        """Let this process and its children use all the job's cores on this host.

        A shell that srun has started is bound to the cores of one task.
        """
        host = os.environ.get("SLURMD_NODENAME")
        if not (self.is_held and host and hasattr(os, "sched_setaffinity")):
            return
        own = os.environ.get("SLURM_CPUS_ON_NODE", "")
        if own.isdigit() and len(os.sched_getaffinity(0)) < int(own):
            step = [*JOB_STEP.split(), "--overlap", f"--nodelist={host}", f"--cpus-per-task={own}"]
            ask = [
                sys.executable,
                "-I",
                "-c",
                "import os; print('cores', *os.sched_getaffinity(0))",
            ]
            if found := re.search(r"^cores ([\d ]+)$", answer_of(*ENVIRONMENT, *step, *ask), re.M):
                os.sched_setaffinity(0, map(int, found[1].split()))
