from bdmst._monitor import Monitor
from bdmst.bounds.dual_ascent._centre_duals import CentreDuals
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.problem.arrays import Ints

class Ascent:
    def __init__(
        self,
        graph: LayeredGraph,
        most_bytes: int,
        patience: int,
        shortfalls: Ints | None,
        gateway_cost: int,
    ) -> None: ...
    @property
    def centre_duals(self) -> CentreDuals: ...
    def grow(self, terminals: Ints, size: int, centres: Ints, monitor: Monitor) -> bool: ...
