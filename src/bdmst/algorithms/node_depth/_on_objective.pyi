from bdmst.algorithms.base import Task
from bdmst.algorithms.node_depth import Parameters
from bdmst.algorithms.node_depth._encoded import EncodedEvolution
from bdmst.algorithms.node_depth._objective import Objective
from bdmst.encoding.interface import Encoding
from bdmst.problem.arrays import Ints

class ObjectiveEvolution(EncodedEvolution):
    def __init__(
        self,
        task: Task,
        parameters: Parameters,
        encoding: Encoding,
        objective: Objective,
        start: Ints | None,
    ) -> None: ...
