"""What the study needs to know of Slurm, on the login node and inside a job."""

import json
import os
import re
import subprocess
import time
from math import inf
from pathlib import Path
from typing import NamedTuple

ALLOCATION_VARIABLE = "BDMST_SLURM_ALLOCATION"
HOSTS_VARIABLE = "BDMST_HOSTS"
# Slurm's executor deletes this with the variables of the job that a study submits from.
WAY_TO_THE_CLUSTER = {name: os.environ[name] for name in ["SLURM_CONF"] if name in os.environ}
TIMEOUT_SECONDS = 20
# A job's processes get 30 s by default between SIGTERM and SIGKILL.
LONGEST_COMPLETING_SECONDS = 90
# A job that has run and is pending was put back into the queue.
STATES_AFTER_THE_END = (
    *("BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY"),
    *("PENDING", "PREEMPTED", "REQUEUED", "TIMEOUT"),
)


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


def keep_cluster_reachable() -> None:
    """Restore what sbatch needs to find the cluster. Call this once the executor has started."""
    os.environ.update(WAY_TO_THE_CLUSTER)


def allocated_hosts() -> int:
    """Return how many hosts the ranks of this launch must use, which is 1 outside Slurm."""
    return int(os.environ.get(HOSTS_VARIABLE) or _allocation().get("SLURM_JOB_NUM_NODES", "1"))


def _allocation() -> dict[str, str]:
    return dict(json.loads(os.environ.get(ALLOCATION_VARIABLE, "{}")))


class SlurmJob(NamedTuple):
    """One execution of a job. A job that is put back into the queue keeps its number."""

    cluster: str
    number: str
    restarts: int


def current_job() -> SlurmJob | None:
    """Return the job that this process belongs to, or None outside a job."""
    if not (number := os.environ.get("SLURM_JOB_ID")):
        return None
    restarts = int(os.environ.get("SLURM_RESTART_COUNT", 0))
    return SlurmJob(os.environ.get("SLURM_CLUSTER_NAME", ""), number, restarts)


def has_ended(job: SlurmJob) -> bool:
    """Return whether Slurm confirms that the job has ended. Wait if it is just being killed."""
    if (own := current_job()) and (own.cluster, own.number) == (job.cluster, job.number):
        return own.restarts > job.restarts
    if _setting("ClusterName") != job.cluster:
        return False
    deadline = time.monotonic() + LONGEST_COMPLETING_SECONDS
    while (state := _state(job.number)) == "COMPLETING" and time.monotonic() < deadline:
        time.sleep(1)
    return state in STATES_AFTER_THE_END


def _state(number: str) -> str:
    answer = answer_of("squeue", "--noheader", "--states=all", f"--jobs={number}", "--format=%i %T")
    if "Invalid job id" in answer:  # Slurm forgets a job some minutes after its end
        return "COMPLETED"
    # The number of an array's last job also stands for the whole array, so there may be several.
    states = re.findall(r"^\d\S* ([A-Z_]+)$", answer, re.M)
    living = [state for state in states if state not in STATES_AFTER_THE_END]
    return str(next(iter(living + states), ""))


def hides_jobs() -> bool:
    """Return whether Slurm denies that other users' jobs exist."""
    return "jobs" in (_setting("PrivateData") or "")


def most_minutes(partitions: str | None) -> float:
    """Return the time limit of the default partition, or the shortest of a list of them."""
    answer = answer_of("sinfo", "--all", "--noheader", "--format=%P %l")
    rows = re.findall(r"^(\S+?)(\*?) (?:(\d+)-)?(?:(\d+):)?(\d+):\d+$", answer, re.M)
    limits = [
        (24 * int(days or 0) + int(hours or 0)) * 60 + int(minutes)
        for name, is_default, days, hours, minutes in rows
        if (name in partitions.split(",") if partitions else is_default)
    ]
    return min(filter(None, limits), default=inf)


def waiting_submissions() -> set[tuple[str, str]]:
    """Return each pending job that Snakemake has submitted from here, and why it waits."""
    answer = answer_of("squeue", "--me", "--noheader", "--states=PENDING", "--format=%i|%r|%k|%Z")
    rows = re.findall(r"^(\d+)\|(.*?)\|rule_.*?\|(.*)$", answer, re.M)
    return {(job, reason) for job, reason, folder in rows if Path(folder).resolve() == Path.cwd()}


def lacks_accounting() -> bool:
    """Return whether the cluster says that it has no accounting database, which sacct needs."""
    return (_setting("AccountingStorageType") or "").endswith(("none", "(null)"))


def _setting(name: str) -> str | None:
    found = re.search(rf"^{name}\s*= (\S+)", answer_of("scontrol", "show", "config"), re.M)
    return found[1] if found else None


def answer_of(*command: str) -> str:
    """Return all that one of Slurm's commands prints, or nothing if it is missing or hangs."""
    # The user's defaults, such as SQUEUE_PARTITION, could hide a job.
    plain = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("SQUEUE_", "SINFO_"))
    }
    try:
        done = subprocess.run(
            command, capture_output=True, text=True, timeout=TIMEOUT_SECONDS, env=plain
        )
    except (OSError, subprocess.TimeoutExpired):
        return ""
    return done.stdout + done.stderr
