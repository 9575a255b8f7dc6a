"""Time and memory to request for a job, from the measured costs in docs/cluster.md."""

import math

from bdmst.study.planning.jobs import Job

# Seconds for one run at n = 1000. All of them grow about as n squared.
SECONDS_PER_RUN = {"eanr": 0.5, "eanp": 0.6, "anneal": 4.0}
SECONDS_PER_RIVAL_RUN = 90.0
START_UP_SECONDS = 60
SAFETY_FACTOR = 4
# Python, Snakemake and MPI, and the largest of the algorithms' fixed tables.
BASE_MEGABYTES = 400
KILOBYTES_PER_NODE = 8
BOUND_MEGABYTES = 1000


def core_seconds(job: Job) -> float:
    """For all of the job's runs, on one rank."""
    at_1000 = SECONDS_PER_RUN.get(job.algorithm, SECONDS_PER_RIVAL_RUN)
    return job.runs * (job.time_limit or at_1000 * (job.source.load().n / 1000) ** 2)


def minutes(job: Job, ranks: int, attempt: int) -> int:
    busiest_share = math.ceil(job.runs / ranks) / job.runs
    seconds = START_UP_SECONDS + SAFETY_FACTOR * busiest_share * core_seconds(job)
    return math.ceil(seconds / 60) << (attempt - 1)


def bound_minutes(time_limit: float, attempt: int) -> int:
    return math.ceil((START_UP_SECONDS + time_limit) / 60) << (attempt - 1)


def megabytes_per_core(job: Job, attempt: int) -> int:
    instance = job.source.load()
    # Reading a matrix or an edge list holds its text and several copies at once.
    stored = instance.matrix if instance.graph is None else instance.graph.weights
    size = 1000 * KILOBYTES_PER_NODE * instance.n + (0 if stored is None else 12 * stored.nbytes)
    return (BASE_MEGABYTES + math.ceil(size / 1e6)) << (attempt - 1)
