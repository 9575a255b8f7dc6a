"""`bdmst solve`."""

import sys
from pathlib import Path
from typing import Any

import click

from bdmst.algorithms import ALGORITHMS
from bdmst.api import solve as solver
from bdmst.cli import progress as printing
from bdmst.cli.options import (
    FILE,
    INTERRUPTED,
    NO_TREE,
    limit_options,
    load_for,
    reading_options,
    search_options,
)
from bdmst.formats.reading.trees import read_tree


@click.command()
@click.argument("source", metavar="INSTANCE")
@limit_options()
@search_options(ALGORITHMS)
@reading_options
@click.option("--json", "as_json", is_flag=True, help="Print the result as one JSON object.")
@click.option("-o", "--output", type=FILE, help="Write the tree: .csv, .json, .graphml, .geojson.")
@click.option("--plot", type=FILE, help="Draw the tree: .png, .svg or .pdf.")
def solve(
    source: str,
    start: Path | None,
    as_json: bool,
    output: Path | None,
    plot: Path | None,
    **options: Any,
) -> None:
    """Find a light spanning tree of INSTANCE, a file or a built-in name like estein1000-3.

    Limit it with -k, or with --root and --hops. Ctrl-C gives the best tree so far.
    """
    printing.check_destinations(source, output, printing.TREE_SUFFIXES, plot)
    instance = load_for(source, options)
    printing.check_fit(output, instance)
    edges = None if start is None else read_tree(start, instance)
    with printing.progress_line() as show_progress:
        result = solver.solve(instance, **options, start=edges, progress=show_progress)
    click.echo(printing.as_json(result) if as_json else printing.summary(result))
    if result.time_note:
        click.echo(f"Note: {result.time_note}", err=True)
    printing.write_files(result, output, plot)
    sys.exit(INTERRUPTED if result.interrupted else 0 if result.feasible else NO_TREE)
