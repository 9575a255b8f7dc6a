"""Running: what the ranks of a launch do.

    runner        Finding the missing runs, computing and saving them, and writing the records
    dealer        Dealing those runs to the ranks
    mpi           The pool of ranks
    compute       One run of any kind of computation
    disturbances  Repeating a run that something else may have shaped
    proofs        A lower bound for a search's tree
    bias          The samples behind the paper's Table 1 and Figure 8, also for other encodings
    minizinc      Optima to compare with those of the MiniZinc Challenge

Every rank imports the first five, so they must not import pandas or matplotlib.
"""
