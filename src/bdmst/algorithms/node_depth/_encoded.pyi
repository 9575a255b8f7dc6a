from bdmst.algorithms.base import Task
from bdmst.algorithms.node_depth import Parameters
from bdmst.algorithms.node_depth._evolution import Evolution
from bdmst.encoding.interface import Encoding

class EncodedEvolution(Evolution):
    def __init__(
        self, task: Task, parameters: Parameters, encoding: Encoding, units_per_weight: float
    ) -> None: ...
