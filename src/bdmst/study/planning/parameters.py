"""The parameters of users' functions and programs, as they were meant and not as YAML 1.1 has them.

Snakemake reads 1e-3 as text, 010 as 8, 1:30 as 90 and off as false, and all values of --config as
text. So the entries of `algorithms` are read once more, from the text that they came from.
"""

import re
import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import yaml

WITH_EXPONENT = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)[eE][-+]?\d+\Z")
# Every version of YAML agrees on these, and a program loses nothing if they are written anew.
ORDINARY = re.compile(r"true|false|-?(0|[1-9]\d*)(\.\d*([eE][-+]\d+)?)?|-?\.\d+", re.IGNORECASE)


class Unquoted(NamedTuple):
    """A scalar without quotes: its text, and the number or truth value that YAML makes of it."""

    text: str
    value: object


class _Loader(yaml.SafeLoader):
    """A loader that keeps the text of each number and truth value."""

    def unquoted(self, node: yaml.ScalarNode) -> Unquoted:
        return Unquoted(node.value, yaml.SafeLoader.yaml_constructors[node.tag](self, node))


_Loader.add_implicit_resolver("!exponent", WITH_EXPONENT, list("-+.0123456789"))
_Loader.add_constructor("!exponent", lambda _, node: Unquoted(node.value, float(node.value)))
for _kind in ("bool", "int", "float"):
    _Loader.add_constructor(f"tag:yaml.org,2002:{_kind}", _Loader.unquoted)


def as_meant(algorithms: list[Any], documents: Iterable[str]) -> list[Any]:
    """Return the entries with their parameters from the last of these YAML texts to list any."""
    written: list[Any] = []
    for text in documents:
        with suppress(yaml.YAMLError, KeyError, TypeError):
            written = yaml.load(text, _Loader)["algorithms"]
    if len(written) != len(algorithms):
        return algorithms
    return [
        entry | {"parameters": _meant(own["parameters"], entry, "")}
        if isinstance(entry, dict)
        and "parameters" in entry
        and entry.keys() & {"function", "command"}
        else entry
        for entry, own in zip(algorithms, written, strict=True)
    ]


def _meant(written: Any, entry: Mapping[str, Any], name: str) -> Any:
    if isinstance(written, Mapping):
        return {
            getattr(key, "text", key): _meant(written[key], entry, name or key) for key in written
        }
    if isinstance(written, list):
        return [_meant(item, entry, name) for item in written]
    if not isinstance(written, Unquoted):
        return written
    text, value = written
    if "command" in entry:
        return value if ORDINARY.fullmatch(text) else text
    if re.fullmatch(r"[-+]?0[\d_]+|.*:.*", text):
        owner = f"the parameter {name} of {entry.get('name')}"
        warnings.warn(f"YAML reads {text} as {value} in {owner}; put text in quotes", stacklevel=1)
    return value
