"""The options that several commands share, and their exit statuses."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar

import click

from bdmst.algorithms import DEFAULT_ALGORITHM
from bdmst.api.given_rules import may_be_disconnected
from bdmst.api.solve import BOUND_SECONDS
from bdmst.errors import InputError
from bdmst.formats import load
from bdmst.formats.reading.options import ASYMMETRY_RULES, FORMATS, SEPARATORS, ZERO_RULES, Options
from bdmst.formats.writing.destinations import checked_destination
from bdmst.problem.instance import Instance
from bdmst.problem.limits import check_combination

Command = TypeVar("Command", bound=Callable[..., Any])

FILE = click.Path(dir_okay=False, path_type=Path)
NO_TREE, INVALID, INTERRUPTED = 1, 1, 130

_READING_OPTIONS = (
    click.option(
        "--instance",
        type=int,
        metavar="NUMBER",
        help="Which of several instances in one file to read, from 1.",
    ),
    click.option(
        "--metric",
        metavar="NAME",
        help="The distance between points: euclidean, manhattan, chebyshev or haversine. "
        "Links without weights then weigh their length.",
    ),
    click.option(
        "--format",
        type=click.Choice(FORMATS),
        help="What the file holds, if that cannot be detected.",
    ),
    click.option(
        "--columns",
        metavar="ROLES",
        help="The column for each role, such as x=East,y=North,name=1.",
    ),
    click.option(
        "--encoding",
        metavar="NAME",
        help="The file's encoding, if it is not Unicode or Windows-1252.",
    ),
    click.option(
        "--decimal",
        type=click.Choice([".", ","]),
        help="The decimal mark, if the numbers leave it open.",
    ),
    click.option(
        "--sheet", metavar="NAME", help="The sheet of a workbook, by name or by number from 1."
    ),
    click.option(
        "--layer", metavar="NAME", help="The layer of a map, by name or by number from 1."
    ),
    click.option(
        "--crs", metavar="SYSTEM", help="The positions' coordinate system, such as EPSG:25832."
    ),
    click.option(
        "--drop-unplaced",
        is_flag=True,
        help="Leave out sites that have no position, and name them.",
    ),
    click.option(
        "--separator", type=click.Choice(SEPARATORS), help="What separates the cells of a table."
    ),
    click.option("--header/--no-header", default=None, help="Whether the first row is a header."),
    click.option("--zero", type=click.Choice(ZERO_RULES), help="What a weight of 0 means."),
    click.option(
        "--asymmetric",
        type=click.Choice(ASYMMETRY_RULES),
        help="How to combine an edge's two directions if they differ.",
    ),
)


def _together(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def add(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return add


def limit_options(takes_ranges: bool = False) -> Callable[[Command], Command]:
    """Add the limits and the rules to a command. Those that may be swept can be left as text."""
    kind, metavar = (str, "RANGE") if takes_ranges else (int, "INTEGER")
    return _together(
        click.option("-k", "k", type=kind, metavar=metavar, help="The most edges on any path."),
        click.option(
            "--root",
            "roots",
            multiple=True,
            metavar="NODE",
            help="A fixed root, in place of -k. Repeat it for several.",
        ),
        click.option(
            "--hops", type=kind, metavar=metavar, help="The most edges between a node and its root."
        ),
        click.option("--max-degree", type=int, help="The most edges at any node."),
        click.option(
            "--root-degree", type=int, help="The most edges at a root, in place of --max-degree."
        ),
        click.option(
            "--gateways",
            type=kind,
            metavar=metavar,
            help="With --hops: choose the roots, so many in all, counting any --root.",
        ),
        click.option(
            "--max-length",
            type=str if takes_ranges else float,
            metavar=metavar if takes_ranges else "LENGTH",
            help="The longest new link, in the instance's unit.",
        ),
        click.option(
            "--sites",
            type=FILE,
            help="A table of names with max_degree, max_hops or gateway (yes or no).",
        ),
        click.option("--built", type=FILE, help="Links that exist: free, of any length, optional."),
        click.option("--forbid", type=FILE, help="Links that may not be used."),
        click.option(
            "--drop-unreachable",
            is_flag=True,
            help="Leave out the nodes that cannot be reached, and name them.",
        ),
    )


def search_options(algorithms: Iterable[str]) -> Callable[[Command], Command]:
    """Add the options that a command passes on to `bdmst.solve` under the same names."""
    return _together(
        click.option(
            "--algorithm",
            default=DEFAULT_ALGORITHM,
            metavar="NAME",
            help=f"One of {', '.join(algorithms)}. The default is {DEFAULT_ALGORITHM}.",
        ),
        click.option(
            "--runs",
            default=1,
            show_default=True,
            help="The number of independent runs. The best is reported.",
        ),
        click.option(
            "--seed",
            default=1,
            show_default=True,
            help="Without a time limit, the same seed and options give the same tree.",
        ),
        click.option(
            "--threads", default=1, show_default=True, help="The number of threads to use."
        ),
        click.option(
            "--time-limit",
            type=float,
            metavar="SECONDS",
            help="The time for each run. Without it, anneal spends a fixed effort.",
        ),
        click.option(
            "--start", type=FILE, help="A tree within the limits to improve, for anneal or exact."
        ),
        click.option(
            "--set",
            "parameters",
            multiple=True,
            metavar="NAME=VALUE",
            callback=lambda _context, _option, settings: dict(map(_parameter, settings)),
            help="Set a parameter of the algorithm. Repeat it for several.",
        ),
        click.option("--bound", is_flag=True, help="Prove a lower bound on the weight."),
        click.option(
            "--bound-time-limit",
            default=BOUND_SECONDS,
            show_default=True,
            metavar="SECONDS",
            help="The most time that --bound may take.",
        ),
        click.option(
            "--memory-limit",
            type=float,
            metavar="GB",
            help="The most memory for --bound or exact. The default is half of what there is.",
        ),
    )


reading_options = _together(*_READING_OPTIONS)


def load_for(source: str, options: dict[str, Any]) -> Instance:
    """Read the instance, taking the options for reading out of a command's `options`."""
    has_k, has_hops, has_gateways = (
        options[name] is not None for name in ("k", "hops", "gateways")
    )
    check_combination(has_k, bool(options["roots"]), has_hops, has_gateways)
    reading = {
        each.name: options.pop(each.name) for each in fields(Options) if each.name in options
    }
    return load(
        source, **reading, disconnected=may_be_disconnected(options["roots"] or None, options)
    )


def check_destinations(
    source: str, options: Mapping[str, Any], *destinations: tuple[Path | None, Sequence[str]]
) -> None:
    """Refuse a bad file to write before the search, so that no result is lost to a typo.

    Each destination is a path or None, with the suffixes that it may have.
    """
    inputs = {f"the input of --{name}": options[name] for name in ("sites", "built", "forbid")}
    inputs, taken = {"the instance": Path(source)} | inputs, set()
    for path, suffixes in destinations:
        if path is None:
            continue
        if checked_destination(path, suffixes).resolve() in taken:
            raise InputError(f"{path} is named for two outputs")
        taken.add(path.resolve())
        for name, read in inputs.items():
            if read and path.exists() and read.exists() and path.samefile(read):
                raise InputError(f"writing {path} would destroy {name}")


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
