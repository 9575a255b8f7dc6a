"""The design of the experiment, which was fixed before any run was made, and its runs.

Each encoding makes the same number of runs on the same random instances. The measure is the gap to
the optimum, early and late in a run. The comparison that counts is that of the two `STARTS`, which
differ in nothing else. It is paired by instance, and has a t interval of 95%.
"""

import zlib
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bdmst._monitor import Monitor
from bdmst.algorithms.node_depth import Parameters
from bdmst.algorithms.node_depth.on_objective import minimize
from bdmst.encoding import encoding_named
from bdmst.problem.tree import measure_tree
from bdmst.study.other_problems.problems import PROBLEMS, Problem
from bdmst.study.storing.tidy import write_csv

NODES, RUNS_PER_INSTANCE = 50, 2
EARLY_EVALUATIONS = 10 * NODES
STARTS = ("node-depth", "node-depth-pruefer")
OTHER_ENCODINGS = ("edge-sets", "blob", "pruefer", "lnb")
CHECKPOINTS = 12


def run(problem: str, settings: Mapping[str, Any], seed: int, output: Path) -> None:
    """Write a CSV with each run's gap at each checkpoint, for one of the `PROBLEMS`.

    `settings` has the `names` of the study's encodings, and the numbers of `instances` and of
    `evaluations_per_node`.
    """
    names = [*STARTS, *(name for name in OTHER_ENCODINGS if name in settings["names"])]
    budget, rows = NODES * settings["evaluations_per_node"], list[dict[str, Any]]()
    for number in range(1, settings["instances"] + 1):
        key = [seed, zlib.crc32(problem.encode()), number]
        drawn = PROBLEMS[problem](NODES, np.random.default_rng(key))
        diameter = measure_tree(drawn.instance, drawn.optimal_edges).diameter
        shared = {"problem": problem, "instance": number, "optimal_diameter": diameter}
        optimum = drawn.optimum()
        rows += (shared | row for name in names for row in _runs(drawn, optimum, name, budget, key))
    write_csv(pd.DataFrame(rows), output)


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
