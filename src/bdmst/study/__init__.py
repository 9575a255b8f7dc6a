"""The replication of de Lima, Rothlauf and Delbem (GECCO 2008), as a Snakemake workflow.

`bdmst study` starts Snakemake on the Snakefile. The rules in workflow/rules/ only wire files to
commands, and each command is a function of this package, called through `bdmst.cli.steps`. Nothing
here is public interface. docs/study.md describes the study for its users.

The data flows one way, through four packages. Two more hold the figures to compare with.

    planning     From the configuration to grids of jobs, and the time and memory of each job
    running      Computing the jobs' runs, locally or on Slurm, and showing the progress
    storing      A record for each job, and from the records one tidy table of runs
    reporting    From those to tables, figures and verdicts on the paper's claims
    published    Figures that other people published
    best_known   The weights of our own best trees, with their lower bounds

Apart from these, `other_problems` holds one experiment on two other tree problems.

These words have one meaning throughout:

    run              One seeded search by one algorithm, on one instance with one bound k
    job              All the runs for one instance, bound and algorithm; `search` is its rule.
                     Snakemake and Slurm also call their own units of work jobs
    grid             The jobs behind one table of runs, such as "main" or "rivals"
    target           What a user asks Snakemake for: all, compare, verdicts, rivals, encodings,
                     records or partial
    batch            Jobs that share one launch of Python and MPI, or one submission to Slurm
    rank             One of the MPI processes among which a launch distributes its runs
    record           The JSON file that stores runs. Released names, such as the target
                     `records`, also use the word for what we call best known trees
    interpretation   One way to fill the gaps in the paper's account of its evolutionary
                     algorithm (EA). Released names and the tables call it a reading
"""
