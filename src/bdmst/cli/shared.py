"""Options that several commands take."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from bdmst.formats.reading.options import ASYMMETRY_RULES, FORMATS, ZERO_RULES

Command = TypeVar("Command", bound=Callable[..., Any])

bound_option = click.option("-k", "k", type=int, required=True, help="Most edges on any path.")

_READING_OPTIONS = (
    click.option("--instance", type=int, metavar="NUMBER", help="Which of several in one file."),
    click.option("--metric", metavar="NAME", help="euclidean, manhattan, chebyshev or haversine."),
    click.option("--format", type=click.Choice(FORMATS), help="If it cannot be detected."),
    click.option("--columns", metavar="ROLES", help="For example x=East,y=North,name=1."),
    click.option("--encoding", metavar="NAME", help="If not Unicode or Windows-1252."),
    click.option("--decimal", type=click.Choice([".", ","]), help="If the numbers leave it open."),
    click.option("--sheet", metavar="NAME", help="Of a workbook, by name or number."),
    click.option("--header/--no-header", default=None, help="Whether the first row is one."),
    click.option("--zero", type=click.Choice(ZERO_RULES), help="What a weight of 0 means."),
    click.option(
        "--asymmetric", type=click.Choice(ASYMMETRY_RULES), help="If two directions differ."
    ),
)


def reading_options(command: Command) -> Command:
    """They arrive as the keyword arguments of `bdmst.load`."""
    for option in reversed(_READING_OPTIONS):
        command = option(command)
    return command
