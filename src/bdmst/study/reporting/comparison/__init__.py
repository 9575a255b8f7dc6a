"""The target `compare`, which compares the algorithms of the main grid. See docs/compare.md.

    references  What each row is measured against, and the trees that beat it
    ranking     Ranks, the Friedman test and the pairwise tests
    tables      The tables, and their notes
    figures     The gap against time, and the share of runs that reach a gap
    outputs     The step that writes them all

A row is an instance with one bound. Rows that have the same optimum for certain, such as those of
two bounds above n - 1, are one problem. The problems on the same points or graph are one unit of
the statistics, which the tables call an instance.
"""
