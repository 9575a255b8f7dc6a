import numpy as np

from bdmst.bounds.subproblem import Arcs, Longs, Singles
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
        has_share: np.typing.NDArray[np.uint8],
        arcs: Arcs,
        flows: Singles,
        capacities: Singles,
        side: SideConstraints | None,
    ) -> None: ...
    def sweep(self, number: int, span: tuple[int, int]) -> None: ...
    def average_sinks(self) -> None: ...
    def update_multipliers(self, rows: Longs) -> None: ...
