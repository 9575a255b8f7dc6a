"""Proofs run to their end, as they are and with thresholds that small instances reach."""

from contextlib import contextmanager

import pytest

from bdmst._monitor import Monitor
from bdmst.bounds import memory, reduced_cost_fixing
from bdmst.bounds.branch_and_bound import branching, node_processing
from bdmst.bounds.branch_and_bound import search as proof
from bdmst.bounds.dual_ascent.ascent import StepRule
from bdmst.bounds.flow_relaxation import augmented_lagrangian

# After a feeble ascent, and with few sweeps on few arcs, even 7 nodes need every later stage.
FEEBLE = {
    (proof, "QUICK_PACES"): (),
    (proof, "FULL_PACE"): StepRule(1.0, 1),
    (augmented_lagrangian, "SWEEPS"): 2,
    (augmented_lagrangian, "WORKING_CENTRES"): 2,
    (augmented_lagrangian, "WORKING_ARCS_PER_COPY"): 1,
    (node_processing, "FIRST_SWEEPS_PER_NODE"): 0,
    (node_processing, "LEAST_GAIN"): 5,
}
SETTINGS = {
    "usual": {},
    "depths": FEEBLE
    | {(branching, "LEAST_FRACTIONALITY"): 1e-3, (memory, "BYTES_FOR_OPEN_SUBPROBLEMS"): 0},
    "centres": FEEBLE
    | {(node_processing, "FINEST_GAP"): 1, (reduced_cost_fixing, "MOST_CENTRES_FOR_DOMINANCE"): 0},
    "threads": {(proof, "LEAST_DUALS_FOR_THREADS"): 0, (reduced_cost_fixing, "DUALS_AT_ONCE"): 20},
}


@contextmanager
def thresholds(name):
    with pytest.MonkeyPatch.context() as patch:
        for (module, constant), value in SETTINGS[name].items():
            patch.setattr(module, constant, value)
        yield


def prove(instance, limits, start, setting="usual"):
    with thresholds(setting):
        own = proof.BranchAndBound(instance, limits, start, 1 + (setting == "threads"), Monitor())
        own.ascend(Monitor(), then_close=True)
        own.close(Monitor())
    return own.graph.incumbent, own.bound
