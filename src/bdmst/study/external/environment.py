"""The environment in which users' code runs: that of their shell, without what we have added."""

import os

from bdmst.study.launching.watchdog import ENVIRONMENT_VARIABLE, unpacked

# Snakemake sets these to a job's cores, but a run of users' code has one.
THREAD_VARIABLES = (
    *("OMP_NUM_THREADS", "GOTO_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"),
    *("VECLIB_MAXIMUM_THREADS", "NUMEXPR_NUM_THREADS"),
)
# Slurm may give these another value on each host.
OF_THIS_HOST = ("TMPDIR", "HOSTNAME", "CUDA_VISIBLE_DEVICES", "SLURM_TMPDIR")
# By Slurm's other variables, a user's own MPI would join our step or spread over the whole job.
KEPT_OF_SLURM = ("SLURM_CONF", "SLURM_JOB_ID", "SLURM_JOB_NAME", "SLURM_SUBMIT_DIR", "SLURM_TMPDIR")
OF_SLURM = ("SLURM", "SRUN_", "BDMST_SLURM_")
# We give PYTHONSAFEPATH this value, so that we can tell it from the user's own.
OUR_SAFE_PATH = "bdmst"


def users_environment() -> dict[str, str]:
    """Return the environment from before our launcher, fitted to one core of this host."""
    text = os.environ.get(ENVIRONMENT_VARIABLE)
    before = unpacked(text) if text else dict(os.environ)
    before |= {name: os.environ[name] for name in OF_THIS_HOST if name in os.environ}
    if before.get("PYTHONSAFEPATH") == OUR_SAFE_PATH:
        del before["PYTHONSAFEPATH"]
    kept = [name for name in before if name in KEPT_OF_SLURM or not name.startswith(OF_SLURM)]
    return {name: before[name] for name in kept} | dict.fromkeys(THREAD_VARIABLES, "1")
