"""The command `bdmst study`, which runs Snakemake on the packaged workflow."""

import click

HELP = """Run the paper's study, or your own grid, in the current directory.

\b
bdmst study --cores 2               the paper's study, into results/
bdmst study --configfile mine.yaml  your own instances, bounds and algorithms
bdmst study verdicts                or rivals, encodings, records or partial
sbatch -N2 --wrap "bdmst study"     inside a Slurm job, on all its cores
bdmst study --profile slurm         from a login node, submitting jobs
bdmst study -n                      a dry run: the grid, its cost and its jobs
"""


@click.command(help=HELP, context_settings={"ignore_unknown_options": True})
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED, metavar="[SNAKEMAKE ARGUMENTS]")
@click.option("--show-snakemake", is_flag=True, help="Snakemake's output, not a progress bar.")
@click.option("--retry-failed", is_flag=True, help="Compute the runs without a valid tree again.")
@click.option(
    "--recompute", multiple=True, metavar="NAME", help="Discard an algorithm's runs first."
)
def study(
    arguments: tuple[str, ...], show_snakemake: bool, retry_failed: bool, recompute: tuple[str, ...]
) -> None:
    """Run Snakemake with the study's defaults and the user's arguments. This never returns."""
    from bdmst.study.launching.command import run_study

    run_study(arguments, show_snakemake, retry_failed, recompute)
