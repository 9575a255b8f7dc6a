from bdmst.problem.arrays import Ints

def mutated(
    nodes: Ints, depths: Ints, pruned: int, new_root: int, anchor: int
) -> tuple[Ints, Ints]: ...
