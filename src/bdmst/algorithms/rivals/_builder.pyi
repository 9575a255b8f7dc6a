from bdmst.algorithms.base import Task

class Builder:
    def __init__(self, task: Task) -> None: ...
