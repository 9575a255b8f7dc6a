"""`bdmst check`."""

import sys
from pathlib import Path
from typing import Any

import click

from bdmst.cli.shared import bound_option, reading_options
from bdmst.errors import InputError, whole_number
from bdmst.formats import load
from bdmst.formats.reading.trees import read_tree
from bdmst.formats.writing.escaping import on_one_line
from bdmst.problem.tree import measure_tree


@click.command()
@click.argument("source", metavar="INSTANCE")
@click.argument("tree", type=click.Path(path_type=Path))
@bound_option
@reading_options
def check(source: str, tree: Path, k: int, **reading: Any) -> None:
    """Verify that TREE spans INSTANCE within the bound, and weigh it.

    TREE is a table of edges, or a graph file. The exit status is 1 if it is not valid.
    """
    whole_number("k", k, 0)
    instance = load(source, **reading)
    edges = read_tree(tree, instance)
    try:
        measured = measure_tree(instance, edges, k)
    except InputError as fault:
        click.echo(f"invalid: {on_one_line(str(fault))}")
        sys.exit(1)
    click.echo(f"valid: weight {measured.weight:.10g}, diameter {measured.diameter}")
