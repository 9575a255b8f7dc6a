from bdmst.problem._point_tree import PointTree
from bdmst.problem._weights import WeightTable
from bdmst.problem.arrays import Ints

class Reach:
    def __init__(self, table: WeightTable, tree: PointTree | None, max_depths: Ints) -> None: ...
    def run(self, sources: Ints, most_children: Ints, seed: int) -> tuple[Ints, Ints]: ...
