"""Storing: from a finished run to the tables that hold all runs.

    runs         A run as it is stored
    journals     The file to which a rank appends its runs as they end
    saved        The store in results/saved/, into which journals are folded
    records      One JSON file with all the runs of a computation
    tidy         The CSV file with a row for each run of a grid
    traces       The same with a row for each improvement

docs/study.md describes the formats.
"""
