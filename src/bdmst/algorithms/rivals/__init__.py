"""Reconstructions of the rival algorithms that the paper names, as baselines.

The original papers were not available. docs/rivals.md lists what is assumed.

    constructions   the greedy heuristics OTTC, CBTC and RGH
    refinement      iterative refinement of the minimum spanning tree
    evolutionary    five evolutionary algorithms on edge sets, permutations and random keys
    gruber          variable neighbourhood search, an evolutionary algorithm and an ant colony
"""
