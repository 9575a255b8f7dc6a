from bdmst._monitor import Monitor
from bdmst.algorithms.anneal.tuning import MoveMix
from bdmst.algorithms.level_encoding._decoder import LevelDecoder
from bdmst.problem.arrays import Floats, Ints

class Annealer(LevelDecoder):
    def costs(self) -> Floats: ...
    def cool(self, hot: float, cold: float, stages: int, mix: MoveMix, monitor: Monitor) -> int: ...
    def recombine_into(
        self, levels: Ints, parents: Ints, attempts: int, monitor: Monitor
    ) -> None: ...
