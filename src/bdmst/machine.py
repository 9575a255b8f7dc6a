"""The default memory limit, from what the machine, a container or a Slurm job allows."""

import os
import resource
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

# The rest is left to the instance, the search for a tree, and other programs.
SHARE_FOR_BOUNDS = 0.5
OWN_CGROUPS, CGROUP_ROOT = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def default_memory_limit() -> float:
    """Return the gigabytes that a bound may use if the user sets no limit."""
    physical = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    address_space = resource.getrlimit(resource.RLIMIT_AS)[0]
    limits = physical, address_space, _slurm_bytes(), *_cgroup_bytes()
    return SHARE_FOR_BOUNDS * min(limit for limit in limits if limit > 0) / 1e9


def _slurm_bytes() -> int:
    """Return the memory of the Slurm job on this host, or 0 if it is not limited."""

    def number(name: str) -> int:
        value = os.environ.get(f"SLURM_{name}", "")
        return int(value) if value.isdecimal() else 0

    cores = number("CPUS_PER_TASK") or number("CPUS_ON_NODE") or 1
    return 2**20 * (number("MEM_PER_NODE") or number("MEM_PER_CPU") * cores)


def _cgroup_bytes() -> Iterator[int]:
    """Yield the limits of this process's control group and of those above it, in version 1 or 2."""
    lines = OWN_CGROUPS.read_text().splitlines() if OWN_CGROUPS.exists() else []
    for _, controllers, group in (line.split(":", 2) for line in lines):
        if controllers in ("", "memory"):
            name, own = "memory.limit_in_bytes" if controllers else "memory.max", Path(group[1:])
            for folder in (own, *own.parents):
                # A group without a limit has no such file, or the word "max" in it.
                with suppress(OSError, ValueError):
                    yield int((CGROUP_ROOT / controllers / folder / name).read_text())
