from bdmst.problem.instance import Adjacency

class PossibleEdges:
    def __init__(self, graph: Adjacency) -> None: ...
