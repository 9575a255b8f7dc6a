"""The level encoding of a spanning tree (Gruber, van Hemert and Raidl 2006), and its moves.

The centre has level 0, and every other node a level from 1 to the height limit. Decoding gives each
node its nearest node of a smaller level as its parent, so no tree is deeper than the limit.
A node of a smaller level is said to be above.

    levels            the constraints on the levels, and conversion between levels and edges
    neighbour_lists   the sorted candidate lists that the decoder and the moves search
    _state            the decoded tree, its invariants, and the decoder itself
    _decoder          the Python object that owns a state
    _level_moves      level change and level swap, evaluated incrementally
    _subtree_moves    edge exchanges: the paper's PAO and CAO, and two 2-exchanges
    _degree_repair    the repair of a level move that breaks a degree cap

The default solver, `anneal`, and the baselines in `rivals.gruber` both build on this package.
A change to the decoder or to a move therefore changes those baselines, whose seeded results
tests/algorithms/test_gruber.py pins. The `sweep_` functions serve `anneal` alone. They are here so
that the compiler can inline the moves into them.
"""
