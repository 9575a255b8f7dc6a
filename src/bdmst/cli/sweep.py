"""`bdmst sweep`."""

import csv
import io
import json
import re
import sys
from pathlib import Path
from typing import Any

import click

from bdmst.api import sweep as sweeping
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
from bdmst.errors import InputError
from bdmst.formats.reading.trees import read_tree
from bdmst.formats.writing.atomic import write_atomically
from bdmst.formats.writing.escaping import on_one_line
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
    start: Path | None,
    as_json: bool,
    output: Path | None,
    plot: Path | None,
    **options: Any,
) -> None:
    """Show what each hop costs: solve INSTANCE for a RANGE of k or hops, like 4..20 or 4,6,10.

    Each step starts from the last tree, and the sweep ends once it reaches the MST.
    """
    printing.check_destinations(source, output, (".csv", ".json"), plot)
    options |= {name: _values(options[name]) for name in ("k", "hops") if options[name] is not None}
    instance = load_for(source, options)
    edges = None if start is None else read_tree(start, instance)
    with printing.progress_line() as show_progress:
        curve = sweeping.sweep(instance, **options, start=edges, progress=show_progress)
    of_steps = [note for each in curve for note in (each.bound_note, each.time_note) if note]
    for note in dict.fromkeys([*curve.notes, *of_steps]):
        click.echo(f"Note: {on_one_line(note)}", err=True)
    click.echo(_as_json(curve) if as_json else _as_table(curve))
    if output is not None:
        is_json = output.suffix.lower() == ".json"
        write_atomically(output, _as_json(curve) + "\n" if is_json else _as_csv(curve))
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


def _as_json(curve: sweeping.Sweep) -> str:
    return json.dumps([printing.json_fields(result) for result in curve])


def _as_csv(curve: sweeping.Sweep) -> str:
    text, rows = io.StringIO(), curve.rows()
    writer = csv.DictWriter(text, rows[0], lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def _as_table(curve: sweeping.Sweep) -> str:
    first, rows = curve[0], curve.rows()
    columns = {
        "Hops" if first.limits.roots else "k": [str(row[curve.swept]) for row in rows],
        "Weight": [_formatted(row["weight"], ".8g") or "none found" for row in rows],
        "Above MST": [_formatted(row["above_mst"], ".2%") for row in rows],
        "Bound": [_formatted(row["lower_bound"], ".8g") for row in rows],
        "Gap": ["optimal" if row["optimal"] else _formatted(row["gap"], ".2%") for row in rows],
    }
    shown = [[title, *cells] for title, cells in columns.items() if any(cells)]
    aligned = [[cell.rjust(max(map(len, column))) for cell in column] for column in shown]
    heading = printing.heading(first.instance, first.limits.roots) | {"MST": f"{curve.floor:.8g}"}
    lines = ["  ".join(cells).rstrip() for cells in zip(*aligned, strict=True)]
    return "\n".join([printing.titled(heading), "", *lines])


def _formatted(value: float | None, form: str) -> str:
    return "" if value is None else format(value, form)
