"""Checks of a user's arguments. Most return the value, or raise an `InputError` that names it."""

from collections.abc import Iterable
from numbers import Integral, Real
from sys import float_info, modules
from types import UnionType
from typing import TypeVar

from bdmst.errors import InputError, unknown_name, wrong_type

Value = TypeVar("Value")


def is_a(value: object, library: str, class_name: str) -> bool:
    """Test for a library's class without importing it: if it is not imported, no object has it."""
    return library in modules and isinstance(value, getattr(modules[library], class_name))


def whole_number(name: str, value: object, minimum: int, maximum: int | None = None) -> int:
    """Accept an integer from `minimum` to `maximum`, but not a bool or a float."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    if int(value) < minimum:
        raise InputError(f"{name} must be at least {minimum}, not {value}")
    if maximum is not None and int(value) > maximum:
        raise InputError(f"{name} must be at most {maximum}, not {value}")
    return int(value)


def probability(name: str, value: object) -> float:
    """Accept a number from 0 to 1."""
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= 1:
        raise InputError(f"{name} must be a number from 0 to 1, not {value!r}")
    return float(value)


def one_of(name: str, value: str, choices: Iterable[str]) -> str:
    """Accept one of the given names."""
    if value not in (known := list(choices)):
        raise unknown_name(name, value, known)
    return value


def positive_number(name: str, value: object) -> float:
    """Accept a finite number above 0."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < value <= float_info.max:  # type: ignore[operator]
        raise InputError(f"{name} must be a positive number, not {value!r}")
    return float(value)


def of_type(name: str, value: Value, kind: type | UnionType, description: str) -> Value:
    """Accept an instance of `kind`, which the message calls `description`."""
    if not isinstance(value, kind):
        raise wrong_type(name, description, value)
    return value
