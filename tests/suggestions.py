"""Helpers that follow the options which a note or a refusal suggests, as a user would."""

import re
import shlex
import warnings
from typing import NamedTuple

import numpy as np

import bdmst

SWITCHES = {
    "--header": {"header": True},
    "--no-header": {"header": False},
    "--drop-unplaced": {"drop_unplaced": True},
}
FLAG = (
    r"--(?:no-header|header|drop-unplaced|decimal [.,]|instance \d+|encoding \w*\d\w*"
    r"|(?:format|metric|zero|asymmetric|separator|sheet|layer) (?!changes|does)(?:'[^']*'|\w+)"
    r"|columns (?:'[^']*'|\w+=[^\s;)]*[^\s;),]))"
)
SUGGESTION = re.compile(rf"({FLAG}(?: {FLAG})*)( confirms it)?")


class Outcome(NamedTuple):
    instance: bdmst.Instance | None
    messages: list[str]
    """The refusal if there is no instance, and otherwise the notes."""


def keywords(flags):
    """Return the keywords of `load` for flags such as "--zero missing --header"."""
    options, words = {}, iter(shlex.split(flags))
    for flag in words:
        options |= SWITCHES.get(flag) or {flag[2:]: next(words)}
    return options | ({"instance": int(options["instance"])} if "instance" in options else {})


def attempt(source, options):
    try:
        with warnings.catch_warnings(action="ignore"):
            instance = bdmst.load(source, **options)
    except bdmst.InputError as error:
        return Outcome(None, [str(error)])
    return Outcome(instance, list(instance.origin.notes))


def suggested(message):
    """Return the keywords of each suggestion, and whether it is said to confirm the reading."""
    found = [(keywords(flags), bool(confirms)) for flags, confirms in SUGGESTION.findall(message)]
    return found + [({"format": kind}, False) for kind in re.findall(r'format="(\w+)"', message)]


def reachable(source, options, depth=3):
    """Yield the outcome of these options, and of every chain of suggestions that starts there."""
    yield (outcome := attempt(source, options))
    for message in outcome.messages if depth else ():
        for more, _ in suggested(message):
            if options | more != options:
                yield from reachable(source, options | more, depth - 1)


def broken_promises(source, options):
    """Follow each suggestion, and describe those that do not give the reading that they promise."""
    before, faults = attempt(source, options), []
    for message in before.messages:
        for more, confirms in suggested(message):
            if fault := _fault(source, options | more, more, message, confirms and before.instance):
                faults.append(f"{more} {fault}, after: {message}")
    return faults


def _fault(source, options, new, message, confirmed):
    instance, messages = attempt(source, options)
    if message in messages:
        return "changes nothing"
    if instance is None:
        # A refusal may lead to another question, but not to a dead end.
        return None if suggested(messages[0]) and not confirmed else f"gives: {messages[0]}"
    if confirmed and not _are_alike(instance, confirmed):
        return "gives another instance"
    return "gives a single node" if instance.n == 1 else _disobeyed(instance, new)


def _are_alike(first, second):
    are_named = all("name" in each.origin.columns for each in (first, second))
    has_lost_names = "name" in second.origin.columns and "name" not in first.origin.columns
    are_names_kept = not has_lost_names and (not are_named or first.labels == second.labels)
    return np.array_equal(first.dense(), second.dense()) and are_names_kept


def _disobeyed(instance, new):
    roles = dict(entry.split("=") for entry in new.get("columns", "").split(",") if entry)
    used = instance.origin.columns
    if any((role in used) == (column == "none") for role, column in roles.items()):
        return f"uses the columns {used}"
    if "format" in new and (instance.points is not None) != (new["format"] == "points"):
        return "gives another kind of instance"
    if "metric" in new and instance.placed.metric.name != new["metric"]:
        return "gives another metric"
    return None
