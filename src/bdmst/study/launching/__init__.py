"""Launching: where and how the planned work is started, and what the user sees meanwhile.

    command      From the arguments of `bdmst study` to Snakemake
    study        What the rules ask of this package
    workflow     The answers of the Snakemake that the user started, which plans the study
    reuse        Which saved runs are used again, and so which runs are lacking
    schedule     Which launches will compute those
    launches     One such launch
    sites        Where launches run: on this machine, inside a Slurm job, or as submitted jobs
    allocation   The cores of the Slurm job that a study runs inside
    launchers    Finding the command that starts MPI ranks
    watchdog     Starting that command, and explaining why it fails
    slurm        Slurm's variables, jobs and accounting
    queue        Why submissions wait, and ending a study that would wait for ever
    provenance   The resolved configuration, with the commits behind it
    locks        Removing the lock of a killed study
    up_to_date   Which tables and figures were made under the current plan

`dry_run`, `log_handler` and `progress` print what the user sees, and `snakemake_internals` holds
all that depends on Snakemake's undocumented parts.
"""
