from bdmst.bounds.subproblem import Singles
from bdmst.problem.arrays import Ints

def arc_loads(duals: Singles, tails: Ints, heads: Ints) -> Singles: ...
