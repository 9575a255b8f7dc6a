"""Running: what the ranks of a launch do.

    runner      Dealing the missing runs to the ranks, saving them, and writing the records
    mpi         The pool of ranks
    compute     One run of any kind of computation
    proofs      A lower bound for a search's tree
    bias        The samples behind the paper's Table 1 and Figure 8, also for other encodings
    minizinc    Optima to compare with those of the MiniZinc Challenge

Every rank imports the first three, so they must not import pandas or matplotlib.
"""
