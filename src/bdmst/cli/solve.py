"""The command `bdmst solve`."""

import sys
from pathlib import Path
from typing import Any

import click

import bdmst
from bdmst.algorithms import ALGORITHMS
from bdmst.api.solve import CertificateNotSaved
from bdmst.cli.options import (
    FILE,
    INTERRUPTED,
    NO_TREE,
    check_destinations,
    limit_options,
    load_for,
    reading_options,
    search_options,
)
from bdmst.cli.progress import progress_line
from bdmst.formats.writing.destinations import PLOT_SUFFIXES, TREE_SUFFIXES, check_format_holds
from bdmst.formats.writing.json_results import result_as_json


@click.command()
@click.argument("source", metavar="INSTANCE")
@limit_options()
@search_options(ALGORITHMS)
@click.option("--certificate", type=FILE, help="Save the proof of the bound, for `bdmst verify`.")
@reading_options
@click.option("--json", "as_json", is_flag=True, help="Print the result as one JSON object.")
@click.option(
    "-o",
    "--output",
    type=FILE,
    help="Write the tree: .csv, .json, .graphml, .geojson, .kml or .gpkg.",
)
@click.option("--plot", type=FILE, help="Draw the tree: .png, .svg or .pdf.")
def solve(
    source: str,
    as_json: bool,
    output: Path | None,
    plot: Path | None,
    **options: Any,
) -> None:
    """Find a light spanning tree of INSTANCE, a file or a built-in name like estein1000-3.

    Limit it with -k, or with --hops and --root or --gateways. Ctrl-C gives the best tree so far.
    """
    check_destinations(
        source,
        options,
        (output, TREE_SUFFIXES),
        (plot, PLOT_SUFFIXES),
        (options["certificate"], ()),
    )
    instance = load_for(source, options)
    if output is not None:
        check_format_holds(output, instance)
    try:
        with progress_line() as show_progress:
            result = bdmst.solve(instance, **options, progress=show_progress)
    except CertificateNotSaved as error:
        _deliver(error.result, as_json, output, plot)
        raise
    _deliver(result, as_json, output, plot)
    sys.exit(INTERRUPTED if result.interrupted else 0 if result.feasible else NO_TREE)


def _deliver(result: bdmst.Result, as_json: bool, output: Path | None, plot: Path | None) -> None:
    click.echo(result_as_json(result) if as_json else result.summary())
    if result.time_note:
        click.echo(f"Note: {result.time_note}", err=True)
    if result.feasible and output is not None:
        result.write(output)
    if result.feasible and plot is not None:
        result.plot(plot)
