from bdmst.algorithms.anneal._annealer import Annealer
from bdmst.algorithms.base import Task
from bdmst.algorithms.rivals._population import Coding

class Levels(Coding):
    def __init__(self, task: Task, bench: Annealer) -> None: ...
