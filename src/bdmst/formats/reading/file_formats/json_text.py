"""The reader of JSON text. `python_objects.nested_data` finds the instance in its value."""

import json
from collections.abc import Callable
from typing import Any

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.python_objects.nested_data import read_nested
from bdmst.formats.reading.size_limits import MAX_JSON_VALUES
from bdmst.problem.instance import Instance
from bdmst.problem.validation import check_size

Pairs = list[tuple[str, Any]]


def read(data: bytes, context: Context) -> Instance:
    """Read an instance from the text of a JSON file."""
    return read_nested(parse(data, context), context)


def parse(data: bytes, context: Context) -> Any:
    """Return the text's JSON value, or a list of values if it has one on each line (JSON Lines)."""
    count = sum(map(data.count, (b",", b"[", b"{", b"\n")))
    check_size(count, MAX_JSON_VALUES, "JSON values and lines")
    hook = _object_maker(context)
    try:
        try:
            return json.loads(data, object_pairs_hook=hook)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
        lines = b",\n".join(line for line in data.splitlines() if line.strip())
        return json.loads(b"[%b]" % lines, object_pairs_hook=hook)
    except InputError:
        raise
    except RecursionError:
        raise InputError("it is JSON that is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"it is not valid JSON: {error}") from None


def _object_maker(context: Context) -> Callable[[Pairs], dict[str, Any]]:
    """Return a maker of objects that heeds a repeated key, of which `json` keeps only the last."""

    def make(pairs: Pairs) -> dict[str, Any]:
        if len(made := dict(pairs)) < len(pairs):
            _report_lost_values(pairs, made, context)
        return made

    return make


def _report_lost_values(pairs: Pairs, made: dict[str, Any], context: Context) -> None:
    for key, value in pairs:
        if value == made[key]:
            continue
        fault = f"one of its objects has two values for {key[:40]!r}"
        if isinstance(value, list | dict):
            raise InputError(fault)
        if not context.notes or not context.notes[-1].startswith(fault[:20]):
            context.note(f"{fault}, and the last was kept")
