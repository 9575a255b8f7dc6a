"""The options of `bdmst.load`, with which a user states what an input leaves open."""

from dataclasses import dataclass
from numbers import Integral
from types import UnionType

import numpy as np

from bdmst.arguments import one_of, whole_number
from bdmst.errors import InputError
from bdmst.problem.metrics import metric_named

FORMATS = ("points", "matrix", "edges", "tsplib")
ROLES = ("name", "x", "y", "z", "lat", "lon", "place", "source", "target", "weight")
ZERO_RULES = ("edge", "missing")
ASYMMETRY_RULES = ("min", "max", "mean")
# Given in place of a column, this makes every edge weigh 1, or leaves the nodes without names.
NO_COLUMN = "none"


@dataclass(frozen=True)
class Options:
    """The checked options for reading one input. `bdmst.load` describes each of them."""

    instance: int | None = None
    metric: str | None = None
    format: str | None = None
    columns: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    sheet: str | int | None = None
    header: bool | None = None
    zero: str | None = None
    asymmetric: str | None = None
    disconnected: bool = False

    def __post_init__(self) -> None:
        self._check_types()
        if self.header is not None:
            # The readers test `header is False`, which NumPy's False would not pass.
            object.__setattr__(self, "header", bool(self.header))
        if self.instance is not None:
            whole_number("instance", self.instance, 1)
        if self.metric is not None:
            metric_named(self.metric)
        for name, value, choices in (
            ("format", self.format, FORMATS),
            ("rule for zeros", self.zero, ZERO_RULES),
            ("rule for asymmetric weights", self.asymmetric, ASYMMETRY_RULES),
        ):
            if value is not None:
                one_of(name, value, choices)
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be '.' or ',', not {self.decimal!r}")
        self.column_roles()

    def _check_types(self) -> None:
        for name in ("metric", "format", "encoding", "decimal", "zero", "asymmetric"):
            _check_type(name, getattr(self, name), str, "a string")
        _check_type("columns", self.columns, str, 'a string like "x=East,y=2"')
        if not (self.sheet is None or isinstance(self.sheet, str) or is_integer(self.sheet)):
            raise InputError(f"sheet must be a name or a whole number, not {self.sheet!r}")
        # 0 and 1 are refused for `header` because pandas means a row's number by them.
        _check_type("header", self.header, bool | np.bool_, "True or False")
        if not (is_integer(self.disconnected) and self.disconnected in (0, 1)):
            _check_type("disconnected", self.disconnected, bool | np.bool_, "True or False")

    def column_roles(self) -> dict[str, str]:
        """Return the column that the user gave for each role."""
        roles = {}
        for part in self.columns.split(",") if self.columns else ():
            role, _, column = part.partition("=")
            if not column.strip():
                raise InputError(
                    f"--columns takes ROLE=COLUMN pairs like x=2,y=North, not {part!r}"
                )
            roles[one_of("column role", role.strip().lower(), ROLES)] = column.strip()
        return roles

    def chosen_instance(self, count: int) -> int:
        """Return the index, from 0, of the chosen one among a file's `count` instances."""
        if self.instance is None and count > 1:
            raise InputError(f"it holds {count} instances; choose one with --instance 1 to {count}")
        if (self.instance or 1) > count:
            raise InputError(f"there is no instance {self.instance}; it holds {count}")
        return (self.instance or 1) - 1


def is_integer(value: object) -> bool:
    """Tell whether the value is an integer of Python or NumPy, and not a bool."""
    return isinstance(value, Integral) and not isinstance(value, bool)


def _check_type(name: str, value: object, allowed: type | UnionType, description: str) -> None:
    """Refuse a value that is neither None nor of an allowed type."""
    if value is not None and not isinstance(value, allowed):
        raise InputError(f"{name} must be {description}, not {value!r}")
