from collections.abc import Sequence

from bdmst.problem.arrays import Edges, Ints

def breadth_first_search(
    n: int, edges: Edges, roots: int | Sequence[int] | Ints
) -> tuple[Ints, Ints]: ...
def depths_and_heights(parents: Ints, least_heights: int | Ints = 0) -> tuple[Ints, Ints]: ...
