from bdmst.bounds.subproblem import Arcs, Singles
from bdmst.problem.arrays import Floats, Ints

class SideConstraints:
    def __init__(
        self,
        starts: Ints,
        constraints: Ints,
        factors: Floats,
        limits: Floats,
        weights: Floats,
        multipliers: Floats,
    ) -> None: ...
    def update_multipliers(self) -> None: ...

class CoordinateDescent:
    def __init__(
        self,
        duals: Singles,
        estimates: Singles,
        sinks: Ints,
        arcs: Arcs,
        flows: Singles,
        capacities: Singles,
        side: SideConstraints | None,
    ) -> None: ...
    def sweep(self, number: int, span: tuple[int, int]) -> None: ...
    def update_multipliers(self, span: tuple[int, int]) -> None: ...
