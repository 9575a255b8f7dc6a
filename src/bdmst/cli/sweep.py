"""The command `bdmst sweep`."""

import re
import sys
from fractions import Fraction
from pathlib import Path
from typing import Any

import click

import bdmst
from bdmst.api.sweep_steps import SWEEPABLE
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

WHOLE, DECIMAL = "[0-9]{1,18}", r"(?:[0-9]{1,18}(?:\.[0-9]{1,18})?|\.[0-9]{1,18})(?:e-?[0-9]{1,2})?"
SPAN = r"\s*({0})(?:\.\.({0})(?::({0}))?)?\s*"
# A range of lengths that gives no step has this many.
LENGTH_STEPS = 10


@click.command()
@click.argument("source", metavar="INSTANCE")
@limit_options(takes_ranges=True)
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
    """Show what a limit costs: solve INSTANCE for a RANGE, like 4..20, 4..20:2 or 4,6,10.

    One of -k, --hops, --gateways and --max-length may have a range. Each step starts from the last
    tree. A sweep of k or hops ends once it reaches the MST.
    """
    check_destinations(source, options, (output, TABLE_SUFFIXES), (plot, PLOT_SUFFIXES))
    for name in (name for name in SWEEPABLE if options[name] is not None):
        options[name] = _values(options[name], is_length=name == "max_length")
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


def _values(text: str, is_length: bool) -> list[float]:
    values: list[float] = []
    for part in text.split(","):
        if not (span := re.fullmatch(SPAN.format(DECIMAL if is_length else WHOLE), part)):
            raise InputError(f"a range looks like 4..20, 4..20:2 or 4,6,10, not {text!r}")
        first, last = Fraction(span[1]), Fraction(span[2] or span[1])
        if first > last:
            raise InputError(f"the range {part} is empty; the smaller number goes first")
        step = Fraction(span[3] or ((last - first) / LENGTH_STEPS if is_length else 0) or 1)
        if not step:
            raise InputError(f"the range {part} has a step of 0")
        count = min((last - first) // step, MAX_NODES) + 1
        if is_length:
            values += (float(first + at * step) for at in range(count))
        else:
            values += range(int(first), int(first + count * step), int(step))
    return values
