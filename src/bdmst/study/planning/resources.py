"""Estimates of each job's time and memory, from measured costs.

They decide what is requested from Slurm, how jobs are packed into batches, and how far the progress
bar moves. No result depends on them. Snakemake counts a job's `attempt` from 1, and each further
attempt doubles what these functions return.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from bdmst.algorithms import ALGORITHMS
from bdmst.encoding.catalogue import ALGORITHM_PREFIX
from bdmst.problem.instance import Instance
from bdmst.problem.validation import MAX_MATRIX_NODES
from bdmst.study.external.definition import TOLERATED_SHARE
from bdmst.study.planning.jobs import Job

# Seconds for one run at n = 1000 with the default patience, rounded up from results/reference.
SECONDS_PER_RUN = {
    **dict.fromkeys(["eanr", "eanp", "ir", "rgh", "rgh-i"], 0.4),
    **dict.fromkeys(["anneal", "ottc", "cbtc", "cbtc-i"], 4.0),
    "gruber-aco": 200.0,
}
SECONDS_PER_OTHER_RUN = 90.0
# The time of a run grows as n to these powers.
GROWTH_UP_TO_1000, GROWTH_BEYOND = 1.4, 2.0
DEFAULT_PATIENCE = 100_000
# Past this, an estimate would be more likely to exceed a partition's limit than to be right.
MOST_PATIENCE_FACTOR = 100

# Seconds for each node of a tree that an encoding draws, mutates or decodes. The first two are
# rounded from results/reference/encodings-runs.csv, and the last is for plain Python.
COMPILED_SECONDS_PER_NODE = 1e-8
MST_DECODER_SECONDS_PER_NODE = 1.6e-7
INTERPRETED_SECONDS_PER_NODE = 2e-6
MST_DECODERS = ("ea-netkeys", "ea-lnb", "ea-lnb-links")
# The paper's EA stagnates after 1.6 times its patience at n = 50, and after 75 times at n = 1000.
# Its patience times n / 20 is within a factor of 1.6 of the mean at each of the paper's sizes.
PATIENCES_PER_NODE = 1 / 20

# These algorithms may use all the time that they are given, and so may any with these parameters.
USE_THEIR_TIME = ("anneal", "exact")
PARAMETERS_OF_LENGTH = ("patience", "evaluations")
# A function or a program has to be started, and may have to be killed.
EXTERNAL_START_SECONDS, EXTERNAL_END_SECONDS = 0.3, 2.0

START_UP_SECONDS = 60
SAFETY_FACTOR = 4
# A submission's first host may have one core, whose memory must then hold two Snakemakes, the
# launcher and a rank. With one rank they were measured at 415 MB.
BASE_MEGABYTES = 600
# The processes that supervise an external run take 50 MB. The rest is a guess at the user's code.
EXTERNAL_MEGABYTES = 1000
KILOBYTES_PER_NODE = 8
# In the study, `exact` has a memory limit of 1.6 GB.
EXACT_MEGABYTES, SAMPLING_MEGABYTES = 2000, 1000


def core_seconds(job: Job) -> float:
    """Estimate the seconds that all of the job's runs take on one rank."""
    if not job.time_limit:
        return _unlimited_seconds(job)
    if job.external is not None:
        return job.runs * (job.time_limit + EXTERNAL_START_SECONDS)
    if job.built_in in USE_THEIR_TIME or job.parameters.keys() & PARAMETERS_OF_LENGTH:
        return job.runs * job.time_limit
    return min(job.runs * job.time_limit, _unlimited_seconds(job))


def _unlimited_seconds(job: Job) -> float:
    n = job.source.load().n
    if job.built_in.startswith(ALGORITHM_PREFIX):
        return job.runs * _evaluations(job, n) * n * _seconds_per_node(job.built_in)
    at_1000 = SECONDS_PER_RUN.get(job.built_in, SECONDS_PER_OTHER_RUN)
    growth = (n / 1000) ** (GROWTH_UP_TO_1000 if n < 1000 else GROWTH_BEYOND)
    return float(job.runs * at_1000 * growth * _patience_factor(job))


def _patience_factor(job: Job) -> float:
    factor = job.parameters.get("patience", DEFAULT_PATIENCE) / DEFAULT_PATIENCE
    return float(min(max(factor, 1), MOST_PATIENCE_FACTOR))


def _evaluations(job: Job, n: int) -> float:
    """Return the budget of one run of an encoding, or without one, its expected length."""
    until_stagnation = _patience_factor(job) * DEFAULT_PATIENCE * max(1, PATIENCES_PER_NODE * n)
    return float(job.parameters.get("evaluations") or until_stagnation)


def _seconds_per_node(algorithm: str) -> float:
    if algorithm not in ALGORITHMS:
        return INTERPRETED_SECONDS_PER_NODE
    return MST_DECODER_SECONDS_PER_NODE if algorithm in MST_DECODERS else COMPILED_SECONDS_PER_NODE


def minutes(jobs: Sequence[Job], ranks: int, attempt: int) -> int:
    """Return the time limit for a launch whose `ranks` ranks share the runs of `jobs`."""
    runs = list(map(_most_seconds_of_a_run, jobs))
    total = sum(job.runs * seconds for job, seconds in zip(jobs, runs, strict=True))
    # Graham's bound for list scheduling: each rank takes the next run as soon as it is free.
    return limit_minutes((total + (ranks - 1) * max(runs)) / ranks, attempt)


def _most_seconds_of_a_run(job: Job) -> float:
    """Return the estimate with a margin for a slow host, which a time limit makes needless."""
    with_margin = SAFETY_FACTOR * core_seconds(job) / job.runs
    if not job.time_limit:
        return with_margin
    limit = (1 + TOLERATED_SHARE) * job.time_limit
    if job.external is not None:
        return limit + EXTERNAL_START_SECONDS + EXTERNAL_END_SECONDS
    return min(with_margin, limit)


def sampling_minutes(settings: Mapping[str, Any], attempt: int) -> int:
    """Return the time limit for sampling one encoding, assuming that it is in plain Python."""
    walking = settings["population"] * settings["iterations"] * settings["walk_nodes"]
    nodes = settings["instances"] * (walking + 6 * settings["trees"] * sum(settings["sizes"]))
    return limit_minutes(nodes * INTERPRETED_SECONDS_PER_NODE, attempt)


def limit_minutes(seconds: float, attempt: int) -> int:
    """Return the time limit for work of at most `seconds`, with an allowance for starting."""
    return math.ceil((START_UP_SECONDS + seconds) / 60) << (attempt - 1)


def megabytes_per_core(jobs: Sequence[Job], attempt: int) -> int:
    """Return the memory for each core of a launch, whose ranks keep every instance loaded."""
    instances = [source.load() for source in {job.source for job in jobs}]
    stored = list(map(_stored_bytes, instances))
    searching = 1000 * KILOBYTES_PER_NODE * max(instance.n for instance in instances)
    # Reading a matrix or an edge list holds its text and several copies at once.
    size = searching + 2 * sum(stored) + 10 * max(stored)
    further = max(map(_further_megabytes, jobs))
    return (BASE_MEGABYTES + math.ceil(size / 1e6 + further)) << (attempt - 1)


def _further_megabytes(job: Job) -> float:
    """Return what a run needs beyond that of a built-in heuristic."""
    if job.external is None:
        return EXACT_MEGABYTES if job.built_in == "exact" else 0
    # The rank may build a matrix of all weights to write it, and the user's code another.
    n = job.source.load().n
    return EXTERNAL_MEGABYTES + (2 * 8 * n**2 / 1e6 if n <= MAX_MATRIX_NODES else 0)


def _stored_bytes(instance: Instance) -> int:
    stored = instance.matrix if instance.graph is None else instance.graph.weights
    return 0 if stored is None else stored.nbytes


def bound_megabytes_per_core(gigabytes: float, threads: int) -> int:
    """Return the memory to request for each core of a bound that has this limit."""
    return math.ceil((BASE_MEGABYTES + 1000 * gigabytes) / threads)
