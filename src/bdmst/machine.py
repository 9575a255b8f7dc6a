"""The memory and the cores that the machine, a container or a Slurm job allows."""

import os
import resource
from collections.abc import Iterator
from contextlib import suppress
from math import ceil
from pathlib import Path

# The rest is left to the instance, the search for a tree, and other programs.
SHARE_FOR_BOUNDS = 0.5
OWN_CGROUPS, CGROUP_ROOT = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def default_memory_limit() -> float:
    """Return the gigabytes that a bound may use if the user sets no limit."""
    physical = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    address_space = resource.getrlimit(resource.RLIMIT_AS)[0]
    of_groups = _cgroup_values("memory", "memory.max", "memory.limit_in_bytes")
    limits = physical, address_space, _slurm_bytes(), *(limit for [limit] in of_groups)
    return SHARE_FOR_BOUNDS * min(limit for limit in limits if limit > 0) / 1e9


def usable_cores() -> int:
    """Return the number of cores that this process may run on, or its quota of them if less."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quotas = _cgroup_values("cpu", "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us")
    return min([cores or 1, *(ceil(quota / period) for quota, period in quotas if quota > 0)])


def _slurm_bytes() -> int:
    """Return the memory of the Slurm job on this host, or 0 if it is not limited."""

    def number(name: str) -> int:
        value = os.environ.get(f"SLURM_{name}", "")
        return int(value) if value.isdecimal() else 0

    cores = number("CPUS_PER_TASK") or number("CPUS_ON_NODE") or 1
    return 2**20 * (number("MEM_PER_NODE") or number("MEM_PER_CPU") * cores)


def _cgroup_values(controller: str, in_version_2: str, *in_version_1: str) -> Iterator[list[int]]:
    """Yield the numbers in some files of this process's control group, and of each above it."""
    lines = OWN_CGROUPS.read_text().splitlines() if OWN_CGROUPS.exists() else []
    for _, controllers, group in (line.split(":", 2) for line in lines):
        if not controllers or controller in controllers.split(","):
            names, own = in_version_1 if controllers else [in_version_2], Path(group[1:])
            for folder in (CGROUP_ROOT / controllers / each for each in (own, *own.parents)):
                # A group without a limit has no such file, or the word "max" in it.
                with suppress(OSError, ValueError):
                    yield [
                        int(word) for name in names for word in (folder / name).read_text().split()
                    ]
