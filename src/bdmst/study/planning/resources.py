"""Estimates of the time and memory of each computation, from measured costs.

They decide what is requested from Slurm, how work is packed into batches and dealt to ranks, and
how far the progress bar moves. No result depends on them.
"""

import math
from typing import NamedTuple

from bdmst.encoding.catalogue import ALGORITHM_PREFIX, BUILT_IN
from bdmst.problem.validation import MAX_MATRIX_NODES
from bdmst.study.external.definition import TOLERATED_SHARE
from bdmst.study.planning.computations import Computation, Proof, Sample, Search
from bdmst.study.planning.entries import Entry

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
MST_DECODERS = ("netkeys", "lnb", "lnb-links")
# The paper's EA stagnates after 1.6 times its patience at n = 50, and after 75 times at n = 1000.
# Its patience times n / 20 is within a factor of 1.6 of the mean at each of the paper's sizes.
PATIENCES_PER_NODE = 1 / 20

# These algorithms may use all the time that they are given, and so may any with these parameters.
USE_THEIR_TIME = ("anneal", "exact")
PARAMETERS_OF_LENGTH = ("patience", "evaluations")
# A function or a program has to be started, and may have to be killed.
EXTERNAL_START_SECONDS, EXTERNAL_END_SECONDS = 0.3, 2.0

# Checking and saving a run takes this long, however short its search is.
SAVING_SECONDS = 0.0005
START_UP_SECONDS = 60
SAFETY_FACTOR = 4
# A submission's first host may have one core, whose memory must then hold two Snakemakes, the
# launcher and a rank. With one rank they were measured at 415 MB.
BASE_MEGABYTES = 600
# The supervisor of external runs takes 50 MB. The rest is a guess at the user's code.
EXTERNAL_MEGABYTES = 1000
KILOBYTES_PER_NODE = 8
# In the study, `exact` has a memory limit of 1.6 GB.
EXACT_MEGABYTES, SAMPLING_MEGABYTES = 2000, 400


class Cost(NamedTuple):
    """The cost of one run: its expected seconds, those to allow it, and its memory in MB."""

    seconds: float
    most_seconds: float
    megabytes: int


def cost_of(computation: Computation) -> Cost:
    """Estimate what one run of a computation costs."""
    if isinstance(computation, Search):
        seconds = SAVING_SECONDS + _seconds(computation.entry, computation.source.content.n)
        return Cost(seconds, _most_seconds(computation.entry, seconds), _megabytes(computation))
    if isinstance(computation, Proof):
        # Checking the certificate can take as long as the bound did.
        seconds, gigabytes = (
            computation.settings[key] for key in ("bound_seconds", "memory_limit")
        )
        return Cost(seconds, 2 * seconds, BASE_MEGABYTES + math.ceil(1000 * gigabytes))
    assert isinstance(computation, Sample)
    seconds = SAVING_SECONDS + computation.nodes_handled * _seconds_per_node(computation.entry)
    return Cost(seconds, SAFETY_FACTOR * seconds, BASE_MEGABYTES + SAMPLING_MEGABYTES)


def _seconds(entry: Entry, n: int) -> float:
    if not entry.time_limit:
        return _unlimited_seconds(entry, n)
    if entry.external is not None:
        return entry.time_limit + EXTERNAL_START_SECONDS
    if entry.built_in in USE_THEIR_TIME or entry.parameters.keys() & PARAMETERS_OF_LENGTH:
        return entry.time_limit
    return min(entry.time_limit, _unlimited_seconds(entry, n))


def _unlimited_seconds(entry: Entry, n: int) -> float:
    patience = entry.parameters.get("patience", DEFAULT_PATIENCE)
    factor = min(max(patience / DEFAULT_PATIENCE, 1), MOST_PATIENCE_FACTOR)
    if entry.built_in.startswith(ALGORITHM_PREFIX):
        until_stagnation = factor * DEFAULT_PATIENCE * max(1, PATIENCES_PER_NODE * n)
        nodes = (entry.parameters.get("evaluations") or until_stagnation) * n
        return float(nodes * _seconds_per_node(entry))
    growth = (n / 1000) ** (GROWTH_UP_TO_1000 if n < 1000 else GROWTH_BEYOND)
    return float(SECONDS_PER_RUN.get(entry.built_in, SECONDS_PER_OTHER_RUN) * growth * factor)


def _seconds_per_node(entry: Entry) -> float:
    if (encoding := entry.built_in.removeprefix(ALGORITHM_PREFIX)) not in BUILT_IN:
        return INTERPRETED_SECONDS_PER_NODE
    return MST_DECODER_SECONDS_PER_NODE if encoding in MST_DECODERS else COMPILED_SECONDS_PER_NODE


def _most_seconds(entry: Entry, expected: float) -> float:
    """Return the estimate with a margin for a slow host, which a time limit makes needless."""
    if not entry.time_limit:
        return SAFETY_FACTOR * expected
    limit = (1 + TOLERATED_SHARE) * entry.time_limit
    if entry.external is not None:
        return limit + EXTERNAL_START_SECONDS + EXTERNAL_END_SECONDS
    return min(SAFETY_FACTOR * expected, limit + SAFETY_FACTOR * SAVING_SECONDS)


def _megabytes(search: Search) -> int:
    n, stored = search.source.content.n, search.source.content.stored_bytes
    # Reading a matrix or an edge list holds its text and several copies at once, beside the
    # instances that are still loaded.
    megabytes = BASE_MEGABYTES + (1000 * KILOBYTES_PER_NODE * n + 14 * stored) / 1e6
    if search.entry.external is not None:
        # The rank may build a matrix of all weights to write it, and the user's code another.
        megabytes += EXTERNAL_MEGABYTES + (2 * 8 * n**2 / 1e6 if n <= MAX_MATRIX_NODES else 0)
    elif search.entry.built_in == "exact":
        megabytes += EXACT_MEGABYTES
    return math.ceil(megabytes)


def limit_minutes(seconds: float) -> int:
    """Return the time limit for work of at most `seconds`, with an allowance for starting."""
    return math.ceil((START_UP_SECONDS + seconds) / 60)
