"""Branch and bound run to its end, as it is and with thresholds that small instances reach."""

from contextlib import contextmanager
from io import BytesIO
from tempfile import NamedTemporaryFile

import pytest

import bdmst
from bdmst._monitor import Monitor
from bdmst.bounds import memory, presolve, pricing
from bdmst.bounds.branch_and_bound import branching, processing, search
from bdmst.bounds.branch_and_bound.open_subproblems import OpenSubproblems
from bdmst.bounds.dual_ascent import schedule
from bdmst.bounds.dual_ascent.ascent import StepRule
from bdmst.bounds.flow_relaxation import augmented_lagrangian, solution
from bdmst.bounds.proof_log import ProofLog
from bdmst.bounds.settings import ProofSettings
from bdmst.problem.mst import lightest_forest

# After a feeble ascent, and with few sweeps on few arcs, even 7 nodes need every later stage.
FEEBLE = {
    (schedule, "COARSE_ASCENTS"): (),
    (schedule, "FINE"): StepRule(1.0, 1),
    (augmented_lagrangian, "SWEEPS"): 2,
    (augmented_lagrangian, "WORKING_CENTRES_PER_NODE"): 0.3,
    (augmented_lagrangian, "WORKING_ARCS_PER_COPY"): 1,
    (processing, "FIRST_SWEEPS_PER_NODE"): 0,
    (processing, "LEAST_GAIN"): 5,
}
SETTINGS = {
    "usual": {},
    "depths": {
        **FEEBLE,
        (branching, "LEAST_FRACTIONALITY"): 1e-3,
        (processing, "MOST_ARCS_FOR_HIGHS"): 30,
        (solution, "LEAST_TOTAL_SHARE"): 1e-3,
        # Every open subproblem is shelved, and none is dropped.
        (memory, "SHARE_IN_USE"): 0,
        (OpenSubproblems, "_drop_until"): lambda *_: None,
    },
    "centres": {
        **FEEBLE,
        (processing, "FINEST_GAP"): 1,
        (presolve, "MOST_CENTRES_FOR_DOMINANCE"): 0,
    },
    "threads": {(search, "LEAST_DUALS_FOR_THREADS"): 0, (pricing, "DUALS_AT_ONCE"): 20},
}


@contextmanager
def thresholds(name):
    with pytest.MonkeyPatch.context() as patch:
        for (module, constant), value in SETTINGS[name].items():
            patch.setattr(module, constant, value)
        yield


def prove(instance, limits, start, setting="usual", threads=None, log=None):
    """Return the final tree and bound. There is one thread, or two in the setting "threads"."""
    threads = threads or 1 + (setting == "threads")
    with thresholds(setting):
        floor = lightest_forest(instance, limits, Monitor()).weight if log else 0
        proof = search.BranchAndBound(
            instance, limits, start, Monitor(), ProofSettings(threads, log=log), floor
        )
        proof.run(Monitor())
    return proof.incumbent, proof.lower_bound


def certificate_of(instance, limits, start, setting):
    """Return the final tree and bound, and the bytes of their certificate."""
    log = ProofLog(file := BytesIO(), instance.n)
    tree, bound = prove(instance, limits, start, setting, log=log)
    log.finish(tree)
    return tree, bound, file.getvalue()


def certified(instance, limits, start, setting):
    """Return the final tree and bound, and the checker's verdict on their certificate."""
    tree, bound, data = certificate_of(instance, limits, start, setting)
    with NamedTemporaryFile(buffering=0) as file:
        file.write(data)
        given = vars(limits) | {"roots": limits.roots or None}
        return tree, bound, bdmst.verify(instance, file.name, **given)
