from bdmst.algorithms.rivals._builder import Builder

class Improver:
    def __init__(self, tree: Builder) -> None: ...
