from bdmst._monitor import Monitor
from bdmst.algorithms.rivals._builder import Builder
from bdmst.problem.arrays import Ints

class Construction(Builder):
    def best_of(
        self, starts: int, improved: bool, monitor: Monitor
    ) -> tuple[Ints, list[float]]: ...

class CentreBased(Construction): ...
class OneTime(CentreBased): ...
