"""`bdmst solve`."""

import sys
from pathlib import Path
from typing import Any

import click

from bdmst import solver
from bdmst.algorithms import ALGORITHMS, DEFAULT_ALGORITHM
from bdmst.cli import printing
from bdmst.cli.shared import bound_option, reading_options
from bdmst.errors import InputError
from bdmst.formats import load
from bdmst.formats.reading.trees import read_tree

NO_TREE, INTERRUPTED = 1, 130
FILE = click.Path(dir_okay=False, path_type=Path)


@click.command()
@click.argument("source", metavar="INSTANCE")
@bound_option
@click.option(
    "--algorithm",
    default=DEFAULT_ALGORITHM,
    metavar="NAME",
    help=f"{', '.join(ALGORITHMS)}. The default is {DEFAULT_ALGORITHM}.",
)
@click.option("--runs", default=1, show_default=True, help="Independent runs.")
@click.option("--seed", default=1, show_default=True, help="Same seed, same tree.")
@click.option("--threads", default=1, show_default=True, help="Threads to use.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="Per run.")
@click.option("--start", type=FILE, help="A tree to improve.")
@click.option("--set", "settings", multiple=True, metavar="NAME=VALUE", help="Set a parameter.")
@click.option("--bound", is_flag=True, help="Prove a lower bound on the weight.")
@click.option(
    "--bound-time-limit",
    default=solver.BOUND_SECONDS,
    show_default=True,
    metavar="SECONDS",
    help="For --bound.",
)
@reading_options
@click.option("--json", "as_json", is_flag=True, help="Print the result as one JSON object.")
@click.option("-o", "--output", type=FILE, help="Write the tree: .csv, .json, .graphml, .geojson.")
@click.option("--plot", type=FILE, help="Draw the tree: .png, .svg or .pdf.")
def solve(
    source: str,
    k: int,
    algorithm: str,
    runs: int,
    seed: int,
    threads: int,
    time_limit: float | None,
    start: Path | None,
    settings: tuple[str, ...],
    bound: bool,
    bound_time_limit: float,
    as_json: bool,
    output: Path | None,
    plot: Path | None,
    **reading: Any,
) -> None:
    """Find a light spanning tree of INSTANCE, a file or a built-in name like estein1000-3.

    Ctrl-C stops the search and gives the best tree so far.
    """
    printing.check_destinations(output, plot, source)
    instance = load(source, **reading)
    printing.check_fit(output, instance)
    with printing.progress_line() as show_progress:
        result = solver.solve(
            instance,
            k,
            algorithm=algorithm,
            runs=runs,
            seed=seed,
            threads=threads,
            time_limit=time_limit,
            start=None if start is None else read_tree(start, instance),
            parameters=dict(map(_parameter, settings)),
            bound=bound,
            bound_time_limit=bound_time_limit,
            progress=show_progress,
        )
    click.echo(printing.as_json(result) if as_json else printing.summary(result))
    printing.write_files(result, output, plot)
    sys.exit(INTERRUPTED if result.interrupted else 0 if result.feasible else NO_TREE)


def _parameter(setting: str) -> tuple[str, int | float | str]:
    name, equals, text = setting.partition("=")
    if not equals:
        raise InputError(f"--set takes NAME=VALUE, not {setting!r}")
    for number in (int, float):
        try:
            return name, number(text)
        except ValueError:
            pass
    return name, text
