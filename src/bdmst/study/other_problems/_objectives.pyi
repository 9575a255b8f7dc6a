from bdmst.algorithms.node_depth._objective import Objective
from bdmst.problem.arrays import Floats

class DegreeConstrained(Objective):
    def __init__(self, weights: Floats, max_degree: int) -> None: ...

class Communication(Objective):
    def __init__(self, demands: Floats) -> None: ...
