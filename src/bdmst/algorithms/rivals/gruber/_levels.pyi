from bdmst.algorithms.base import Task
from bdmst.algorithms.level_encoding._decoder import LevelDecoder
from bdmst.algorithms.rivals._population import Coding

class LevelCoding(Coding):
    def __init__(self, task: Task, decoder: LevelDecoder) -> None: ...
