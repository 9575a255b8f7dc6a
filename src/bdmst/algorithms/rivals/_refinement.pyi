from bdmst._monitor import Monitor
from bdmst.problem._weights import WeightTable
from bdmst.problem.arrays import Edges, Ints

class Refinement:
    def __init__(self, table: WeightTable, parents: Ints, root: int) -> None: ...
    def run(self, k: int, monitor: Monitor) -> tuple[Edges | None, int]: ...
