"""The command `bdmst sweep`."""

import re
import sys
from pathlib import Path
from typing import Any

import click

import bdmst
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
from bdmst.errors import InputError
from bdmst.formats.writing.destinations import PLOT_SUFFIXES, TABLE_SUFFIXES
from bdmst.formats.writing.escaping import on_one_line
from bdmst.formats.writing.json_results import results_as_json
from bdmst.problem.validation import MAX_NODES

SPAN = re.compile(r"\s*([0-9]{1,18})(?:\.\.([0-9]{1,18}))?\s*")


@click.command()
@click.argument("source", metavar="INSTANCE")
@limit_options(str, "RANGE")
@search_options(["anneal", "exact"])
@reading_options
@click.option("--json", "as_json", is_flag=True, help="Print a list of solve's JSON objects.")
@click.option("-o", "--output", type=FILE, help="Write the table: .csv or .json.")
@click.option("--plot", type=FILE, help="Draw the curve: .png, .svg or .pdf.")
def sweep(
    source: str,
    as_json: bool,
    output: Path | None,
    plot: Path | None,
    **options: Any,
) -> None:
    """Show what each hop costs: solve INSTANCE for a RANGE of k or hops, like 4..20 or 4,6,10.

    Each step starts from the last tree, and the sweep ends once it reaches the MST.
    """
    check_destinations(source, (output, TABLE_SUFFIXES), (plot, PLOT_SUFFIXES))
    options |= {name: _values(options[name]) for name in ("k", "hops") if options[name] is not None}
    instance = load_for(source, options)
    with progress_line() as show_progress:
        curve = bdmst.sweep(instance, **options, progress=show_progress)
    of_steps = [note for each in curve for note in (each.bound_note, each.time_note) if note]
    for note in dict.fromkeys([*curve.notes, *of_steps]):
        click.echo(f"Note: {on_one_line(note)}", err=True)
    click.echo(results_as_json(curve) if as_json else curve.summary())
    if output is not None:
        curve.write(output)
    if plot is not None:
        curve.plot(plot)
    sys.exit(INTERRUPTED if curve.interrupted else 0 if curve[-1].feasible else NO_TREE)


def _values(text: str) -> list[int]:
    values: list[int] = []
    for part in text.split(","):
        if not (span := SPAN.fullmatch(part)):
            raise InputError(f"a range looks like 4..20 or 4,6,10, not {text!r}")
        first, last = int(span[1]), int(span[2] or span[1])
        if first > last:
            raise InputError(f"the range {part} is empty; the smaller number goes first")
        values += range(first, min(last, max(first, MAX_NODES)) + 1)
    return values
