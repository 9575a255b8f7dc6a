"""The replication of de Lima, Rothlauf and Delbem (GECCO 2008), as a Snakemake workflow.

`bdmst study` starts Snakemake on the Snakefile. The rules in workflow/rules/ only wire files to
commands, and each command is a function of this package, called through `bdmst.cli.steps`. Nothing
here is public interface. docs/study.md describes the study for its users.

The data flows one way, through five packages. Two more hold the figures to compare with.

    planning     From the configuration to the plan, and from that to grids of computations
    launching    Packing what lacks runs into launches, and starting them locally or on Slurm
    running      Computing the runs on the ranks of a launch, with `external` for users' code
    storing      Journals, saved runs and records, and from the records one tidy table of runs
    reporting    From those to tables, figures and verdicts on the paper's claims
    published    Figures that other people published
    best_known   The weights of our own best trees, with their lower bounds

Apart from these, `other_problems` holds one experiment on two other tree problems.

These words have one meaning throughout:

    run              One seeded execution of an algorithm, on one instance with one bound k
    search           All the runs for one instance, bound and algorithm
    computation      A search, a proof or a sample: numbered runs that share a record
    grid             The computations behind one table, such as "main" or "rivals"
    target           What a user asks Snakemake for: all, compare, verdicts, rivals, encodings,
                     records or partial
    job              One execution of a rule by Snakemake, which may be a job of Slurm too
    launch           A job that computes runs: one search alone, or a batch of computations
    rank             One of the MPI processes among which a launch distributes its runs
    record           The JSON file with a computation's runs. Released names, such as the target
                     `records`, also use the word for what we call best known trees
    interpretation   One way to fill the gaps in the paper's account of its evolutionary
                     algorithm (EA). Released names and the tables call it a reading
"""
