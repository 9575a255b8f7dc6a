from bdmst.algorithms.node_depth._evolution import Evolution

class LazyEvolution(Evolution):
    def __init__(self, *arguments: object, lanes: int = 8) -> None: ...
