"""Options that several commands take."""

from collections.abc import Callable, Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar

import click

from bdmst.algorithms import DEFAULT_ALGORITHM
from bdmst.api.solve import BOUND_SECONDS
from bdmst.errors import InputError
from bdmst.formats import load
from bdmst.formats.reading.options import ASYMMETRY_RULES, FORMATS, ZERO_RULES, Options
from bdmst.problem.instance import Instance
from bdmst.problem.limits import check_combination

Command = TypeVar("Command", bound=Callable[..., Any])

FILE = click.Path(dir_okay=False, path_type=Path)
NO_TREE, INTERRUPTED = 1, 130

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


def _together(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def add(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return add


def limit_options(kind: Any = int, metavar: str = "INTEGER") -> Callable[[Command], Command]:
    """They arrive as k, roots, hops and max_degree. The first and third are of the given kind."""
    return _together(
        click.option("-k", "k", type=kind, metavar=metavar, help="Most edges on any path."),
        click.option(
            "--root", "roots", multiple=True, metavar="NODE", help="In place of -k. Repeatable."
        ),
        click.option("--hops", type=kind, metavar=metavar, help="Most edges up to a root."),
        click.option("--max-degree", type=int, help="Most edges at any node."),
    )


def search_options(algorithms: Iterable[str]) -> Callable[[Command], Command]:
    """They arrive as the keyword arguments of `bdmst.solve`, but for the path `start`."""
    return _together(
        click.option(
            "--algorithm",
            default=DEFAULT_ALGORITHM,
            metavar="NAME",
            help=f"{', '.join(algorithms)}. The default is {DEFAULT_ALGORITHM}.",
        ),
        click.option("--runs", default=1, show_default=True, help="Independent runs."),
        click.option("--seed", default=1, show_default=True, help="Same seed, same tree."),
        click.option("--threads", default=1, show_default=True, help="Threads to use."),
        click.option("--time-limit", type=float, metavar="SECONDS", help="Per run."),
        click.option("--start", type=FILE, help="A tree to improve."),
        click.option(
            "--set",
            "parameters",
            multiple=True,
            metavar="NAME=VALUE",
            callback=lambda _context, _option, settings: dict(map(_parameter, settings)),
            help="Set a parameter.",
        ),
        click.option("--bound", is_flag=True, help="Prove a lower bound on the weight."),
        click.option(
            "--bound-time-limit",
            default=BOUND_SECONDS,
            show_default=True,
            metavar="SECONDS",
            help="For --bound.",
        ),
    )


reading_options = _together(*_READING_OPTIONS)


def load_for(source: str, options: dict[str, Any]) -> Instance:
    """Read the instance, taking the options for reading out of a command's `options`."""
    check_combination(options["k"] is not None, bool(options["roots"]), options["hops"] is not None)
    reading = {
        each.name: options.pop(each.name) for each in fields(Options) if each.name in options
    }
    return load(source, **reading, disconnected=bool(options["roots"]))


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
