"""Running: everything that computes, and how it is started locally, on MPI ranks and on Slurm.

These modules compute, each as the command of a rule:

    runner       The runs of a job or of a batch
    proofs       A lower bound for a job's tree
    minizinc     Optima to compare with those of the MiniZinc Challenge
    bias         The samples behind the paper's Table 1 and Figure 8
    encodings    The same samples, and locality, for any encoding
    probe        A tiny job that tests a cluster's set-up

These decide where and how that happens:

    command      From the arguments of `bdmst study` to Snakemake's
    dispatch     Each job's ranks, and the batch or the probe that it waits for
    batches      Packing jobs into batches
    allocation   The cores of the Slurm job that a study runs inside
    launchers    Finding the command that starts MPI ranks
    mpi          Distributing tasks among the ranks
    slurm        Slurm's variables, jobs and accounting
    locks        Removing the lock of a killed study

`log_handler` and `progress` print what the user sees, and `snakemake_internals` holds all that
depends on Snakemake's undocumented parts.
"""
