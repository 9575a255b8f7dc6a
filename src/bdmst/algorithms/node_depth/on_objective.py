"""Runs of the paper's EA on any objective, one after another until its budget is spent."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from bdmst._monitor import Monitor
from bdmst.algorithms.base import Task
from bdmst.algorithms.node_depth import Parameters
from bdmst.algorithms.node_depth._objective import BudgetSpent, Objective
from bdmst.algorithms.node_depth._on_objective import ObjectiveEvolution
from bdmst.encoding.interface import Encoding
from bdmst.problem.arrays import Ints
from bdmst.problem.limits import Limits


def minimize(
    objective: Objective,
    new_encoding: Callable[[], Encoding],
    parameters: Parameters,
    random: np.random.Generator,
    start: Ints | None = None,
) -> None:
    """Evolve trees until the objective refuses an evaluation. It then holds the best tree.

    Whenever a run stagnates, a new one begins from random trees. `start` is for the first run.
    """
    with suppress(BudgetSpent):
        while True:
            encoding, seed = new_encoding(), int(random.integers(2**63))
            task = Task(encoding.instance, Limits(objective.n - 1), seed, Monitor())
            ObjectiveEvolution(task, parameters, encoding, objective, start).advance(task.monitor)
            start = None
