"""What the study needs to know of Slurm, on the login node and inside a job."""

import json
import os
import re
import subprocess

ALLOCATION_VARIABLE = "BDMST_SLURM_ALLOCATION"
TIMEOUT_SECONDS = 20


def keep_allocation() -> None:
    """Pass Slurm's variables from the first Snakemake inside a submission on to the second.

    Both must call this. The first starts the second without the variables that describe the
    allocation. Lacking them, mpiexec fails or stays on one host, and srun may not find its cluster.
    """
    if "SLURM_JOB_NODELIST" in os.environ:
        own = {name: value for name, value in os.environ.items() if name.startswith("SLURM_")}
        os.environ[ALLOCATION_VARIABLE] = json.dumps(own)
    else:
        os.environ.update(_allocation())


def allocated_hosts() -> int:
    """Return how many hosts Slurm gave this submission, or 1 outside a submission."""
    return int(_allocation().get("SLURM_JOB_NUM_NODES", 1))


def _allocation() -> dict[str, str]:
    return dict(json.loads(os.environ.get(ALLOCATION_VARIABLE, "{}")))


def lacks_accounting() -> bool:
    """Return whether the cluster says that it has no accounting database, which sacct needs."""
    try:
        command = ["scontrol", "show", "config"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=TIMEOUT_SECONDS)
    except (OSError, subprocess.TimeoutExpired):
        return False
    return bool(re.search(r"^AccountingStorageType\s*= (\S*none|\(null\))", done.stdout, re.M))
