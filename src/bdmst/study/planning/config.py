"""Read the study's configuration, check it against its schema, and name the first mistake."""

import re
from collections.abc import Mapping
from math import isnan
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from bdmst.errors import InputError, unknown_name

NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?")
TEXT_SETTINGS = {
    *("slurm.account", "slurm.partition", "launcher", "records.minizinc"),
    *(f"algorithms.{key}" for key in ("name", "function", "command", "files", "parameters")),
}
# All else under `instances` is a name or a path, however much it looks like a number.
NUMBERS_OF_AN_INSTANCE = {
    f"instances.{key}." for key in ("bounds", "max_degree", "max_length", "root_degree", "gateways")
}


class _NoRepeatsLoader(yaml.SafeLoader):
    """A YAML loader that rejects a repeated key, where PyYAML would keep the last value."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        keys = [key.value for key, _ in node.value]
        for index, (key, _) in enumerate(node.value):
            if key.value in keys[:index]:
                raise yaml.MarkedYAMLError(None, None, f"{key.value} is set twice", key.start_mark)
        return super().construct_mapping(node, deep)


def read_config_file(path: Path) -> dict[str, Any]:
    """Return the settings in a YAML file, or raise an `InputError` that says why it is unusable."""
    try:
        config = yaml.load(path.read_text(encoding="utf-8-sig"), _NoRepeatsLoader)
    except OSError as error:
        raise InputError(f"cannot read the configuration {path}: {error.strerror}") from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8; Snakemake reads no other encoding") from None
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(f"{path}, line {line}: {error.problem}") from None
    except yaml.YAMLError:
        raise InputError(f"{path} is not YAML in UTF-8") from None
    if not isinstance(config, dict):
        raise InputError(f"{path} must hold settings, such as 'runs: 10'")
    return config


def checked_config(config: Mapping[str, Any], schema_path: Path) -> dict[str, Any]:
    """Return the settings with their numbers converted, once they pass the JSON schema.

    Otherwise raise an `InputError` that names one wrong setting.
    """
    settings: dict[str, Any] = with_numbers(config)
    validator = Draft202012Validator(yaml.safe_load(schema_path.read_text()))
    # A misspelt key comes first: it explains any other error.
    errors = sorted(
        validator.iter_errors(settings), key=lambda error: error.validator != "additionalProperties"
    )
    if errors:
        raise InputError(_describe(errors[0]))
    return settings


def with_numbers(value: Any, place: str = "") -> Any:
    """Convert numerals to numbers and whole floats to integers, except in `TEXT_SETTINGS`.

    Snakemake leaves the numbers in `--config bounds=[5,10]` as text, and YAML does so with 1e-3.
    """
    if isinstance(value, Mapping):
        return {
            str(key): item
            if f"{place}{key}" in TEXT_SETTINGS
            else with_numbers(item, f"{place}{key}.")
            for key, item in value.items()
        }
    if isinstance(value, list):
        return [with_numbers(item, place) for item in value]
    if place.startswith("instances.") and place not in NUMBERS_OF_AN_INSTANCE:
        return value
    if isinstance(value, str) and NUMBER.fullmatch(value):
        value = int(value) if value.lstrip("-").isdigit() else float(value)
    if isinstance(value, float) and isnan(value):
        return "nan"  # as a number, it would pass every minimum and maximum of the schema
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _describe(error: ValidationError) -> str:
    place = ".".join(str(part) for part in error.absolute_path if not isinstance(part, int))
    schema: Any = error.schema
    if error.validator == "additionalProperties":
        settings: Any = error.instance
        key = next(key for key in settings if key not in schema["properties"])
        problem = str(unknown_name("key", key, schema["properties"]))
    elif error.validator == "uniqueItems":
        problem = "an entry is listed twice"
    elif error.validator == "anyOf":
        problem = f"{error.instance!r} is not {schema['description']}"
    else:
        problem = error.message
    return f"{place}: {problem}" if place else problem
