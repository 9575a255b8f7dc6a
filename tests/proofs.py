"""Proofs run to their end, as they are and with thresholds that small instances reach."""

from contextlib import contextmanager

import pytest

from bdmst._monitor import Monitor
from bdmst.bounds import memory
from bdmst.bounds import reduced_cost_fixing as elimination
from bdmst.bounds.branch_and_bound import branching
from bdmst.bounds.branch_and_bound import node_processing as closing
from bdmst.bounds.branch_and_bound import search as proof
from bdmst.bounds.dual_ascent.ascent import Pace
from bdmst.bounds.flow_relaxation import augmented_lagrangian as relaxation

# After a feeble ascent, and with few sweeps on few arcs, even 7 nodes need every later stage.
FEEBLE = {
    (proof, "QUICK_PACES"): (),
    (proof, "FULL_PACE"): Pace(1.0, 1),
    (relaxation, "SWEEPS"): 2,
    (relaxation, "CENTRES"): 2,
    (relaxation, "ARCS_PER_COPY"): 1,
    (closing, "FIRST_SWEEPS_PER_NODE"): 0,
    (closing, "LEAST_GAIN"): 5,
}
SETTINGS = {
    "usual": {},
    "depths": FEEBLE | {(branching, "LEAST_DOUBT"): 1e-3, (memory, "BYTES_FOR_OPEN_PARTS"): 0},
    "centres": FEEBLE | {(closing, "FINEST_GAP"): 1, (elimination, "MOST_CENTRES_FOR_LINKS"): 0},
    "threads": {(proof, "LEAST_PRICES_FOR_THREADS"): 0, (elimination, "PRICES_AT_ONCE"): 20},
}


@contextmanager
def thresholds(name):
    with pytest.MonkeyPatch.context() as patch:
        for (module, constant), value in SETTINGS[name].items():
            patch.setattr(module, constant, value)
        yield


def prove(instance, limits, start, setting="usual"):
    with thresholds(setting):
        own = proof.Proof(instance, limits, start, 1 + (setting == "threads"), Monitor())
        own.ascend(Monitor(), then_close=True)
        own.close(Monitor())
    return own.graph.best, own.bound
