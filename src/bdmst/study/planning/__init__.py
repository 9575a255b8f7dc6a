"""Planning: from the configuration to the work of each target, and what that work will cost.

    config          Reading the settings, and checking them against their schema
    parameters      Users' own parameters, as they were meant
    sources         The entries of `instances`
    entries         The entries of `algorithms`
    plan            Those three together, resolved once and stored in results/plan.json
    computations    The units of work: a search, a proof or a sample
    grids, samples  The computations behind each table
    checks          The mistakes that can be found before anything runs
    resources       Estimates of time and memory
    names           Hashes and safe file names

Snakemake and every rank import these, so none of them may import pandas or matplotlib at its top.
"""
