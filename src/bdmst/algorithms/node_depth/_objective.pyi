from collections.abc import Callable
from typing import Any

from bdmst._monitor import Monitor
from bdmst.problem.arrays import Ints

class BudgetSpent(Exception): ...

class Objective:
    n: int
    evaluations: int
    best_cost: float
    best_edges: Any
    history: list[tuple[int, float]]
    def __init__(self, n: int) -> None: ...
    def begin(self, budget: int, monitor: Monitor) -> None: ...
    def evaluate_tree(self, parents: Ints) -> float: ...

class PythonObjective(Objective):
    def __init__(self, n: int, function: Callable[[Any], Any]) -> None: ...
