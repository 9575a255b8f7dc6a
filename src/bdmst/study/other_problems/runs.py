"""The design of the experiment, which was fixed before any run was made, and its runs.

Each encoding makes the same number of runs on the same random instances. The measure is the gap to
the optimum, early and late in a run. The comparison that counts is that of the two `STARTS`, which
differ in nothing else. It is paired by instance, and has a t interval of 95%.
"""

import zlib
from bisect import bisect_right
from collections.abc import Iterator
from typing import Any

import numpy as np

from bdmst._monitor import Monitor
from bdmst.algorithms.node_depth import Parameters
from bdmst.algorithms.node_depth.on_objective import minimize
from bdmst.encoding import encoding_named
from bdmst.problem.tree import measure_tree
from bdmst.study.other_problems.problems import PROBLEMS, Problem
from bdmst.study.planning.samples import OTHER_PROBLEM_NODES

RUNS_PER_INSTANCE = 2
EARLY_EVALUATIONS = 10 * OTHER_PROBLEM_NODES
STARTS = ("node-depth", "node-depth-pruefer")
OTHER_ENCODINGS = ("edge-sets", "blob", "pruefer", "lnb")
CHECKPOINTS = 12


def gaps(
    n: int, number: int, seed: int, problem: str, encodings: list[str], budget: int
) -> list[dict[str, Any]]:
    """Return each run's gap at each checkpoint, on one random instance of one of the `PROBLEMS`.

    `encodings` names those of the study, and `budget` is the number of evaluations in a run.
    """
    names = [*STARTS, *(name for name in OTHER_ENCODINGS if name in encodings)]
    key = [seed, zlib.crc32(problem.encode()), number]
    drawn = PROBLEMS[problem](n, np.random.default_rng(key))
    diameter, optimum = measure_tree(drawn.instance, drawn.optimal_edges).diameter, drawn.optimum()
    shared = {"problem": problem, "instance": str(number), "optimal_diameter": diameter}
    return [shared | row for name in names for row in _runs(drawn, optimum, name, budget, key)]


def _runs(
    problem: Problem, optimum: float, name: str, budget: int, key: list[int]
) -> Iterator[dict[str, Any]]:
    objective, population = problem.objective, Parameters().population
    spaced = np.geomspace(population, budget, CHECKPOINTS).round().astype(int).tolist()
    checkpoints = sorted({*spaced, min(EARLY_EVALUATIONS, budget)})
    for number in range(1, RUNS_PER_INSTANCE + 1):
        random = np.random.default_rng([*key, zlib.crc32(name.encode()), number])
        objective.begin(budget, Monitor())
        # With this patience a run never starts again, which would mix its early and late phases.
        parameters = Parameters(patience=budget)
        minimize(objective, lambda: encoding_named(name, problem.instance), parameters, random)
        for evaluations in checkpoints:
            at = bisect_right(objective.history, (evaluations, np.inf)) - 1
            gap = objective.history[at][1] / optimum - 1
            yield {"encoding": name, "run": number, "evaluations": evaluations, "gap": gap}
