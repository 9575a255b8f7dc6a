from bdmst.bounds.subproblem import Arcs, Singles
from bdmst.problem.arrays import Ints

class CoordinateDescent:
    def __init__(
        self,
        duals: Singles,
        estimates: Singles,
        sinks: Ints,
        arcs: Arcs,
        flows: Singles,
        capacities: Singles,
    ) -> None: ...
    def sweep(self, number: int, span: tuple[int, int]) -> None: ...
    def update_multipliers(self, span: tuple[int, int]) -> None: ...
