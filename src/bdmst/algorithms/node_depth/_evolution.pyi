from bdmst._monitor import Monitor
from bdmst.algorithms.base import Task
from bdmst.algorithms.node_depth import Parameters
from bdmst.problem.arrays import Edges

class Evolution:
    def __init__(
        self, task: Task, parameters: Parameters, pruefer: bool, units_per_weight: float
    ) -> None: ...
    def run(self, monitor: Monitor, most_steps: int = ...) -> tuple[Edges | None, int]: ...
    def advance(self, monitor: Monitor, most_steps: int = ...) -> int: ...
