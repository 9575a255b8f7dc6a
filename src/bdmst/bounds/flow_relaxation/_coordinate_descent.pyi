from bdmst.bounds.subproblem import Arcs, Singles
from bdmst.problem.arrays import Ints

def charges(prices: Singles, tails: Ints, heads: Ints) -> Singles: ...

class Sweeper:
    def __init__(
        self,
        prices: Singles,
        potentials: Singles,
        owners: Ints,
        arcs: Arcs,
        flows: Singles,
        levels: Singles,
    ) -> None: ...
    def sweep(self, number: int, span: tuple[int, int]) -> None: ...
    def move_prices(self, span: tuple[int, int]) -> None: ...
