"""The options of `bdmst.load`, with which a user states what an input leaves open."""

import shlex
from collections.abc import Container, Mapping
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from bdmst.arguments import of_type, one_of, whole_number
from bdmst.errors import InputError
from bdmst.formats.reading.table_parsing.number_syntax import is_whole
from bdmst.problem.metrics import metric_named

FORMATS = ("points", "matrix", "edges", "tsplib")
NUMERIC_ROLES = ("x", "y", "z", "lat", "lon", "weight")
# These roles have a whole position in one cell. The last two also give the order of its numbers.
PLACE_ROLES = ("place", "lat_lon", "lon_lat")
ROLES = ("name", "x", "y", "z", "lat", "lon", *PLACE_ROLES, "source", "target", "weight")
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": None}
ZERO_RULES = ("edge", "missing")
ASYMMETRY_RULES = ("min", "max", "mean")
# These roles may be given without a position or the ends of edges, and may have no column. Then the
# nodes have no names, or every edge weighs 1.
OPTIONAL_ROLES = {"name", "weight"}
NO_COLUMN = "none"
COLUMNS_FORMS = 'a string like "x=East,y=2" or a mapping like {"x": "East", "y": 2}'

Column = str | int | None
"""A heading, a column's number from 1, or None for no column."""


@dataclass(frozen=True)
class Options:
    """The checked options for reading one input. `bdmst.load` describes each of them."""

    instance: int | None = None
    metric: str | None = None
    format: str | None = None
    columns: str | Mapping[str, Column] | None = None
    encoding: str | None = None
    decimal: str | None = None
    sheet: str | int | None = None
    header: bool | None = None
    zero: str | None = None
    asymmetric: str | None = None
    disconnected: bool = False
    separator: str | None = None
    layer: str | int | None = None
    crs: str | int | None = None
    drop_unplaced: bool = False

    def __post_init__(self) -> None:
        if is_integer(self.header) and self.header in (0, 1):
            # To pandas, 0 means that there is a header, and to others that there is none.
            object.__setattr__(self, "header", bool(self.header) or None)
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
        if self.separator not in (None, *SEPARATORS.values()):
            one_of("separator", str(self.separator), SEPARATORS)
        self.column_roles()

    def _check_types(self) -> None:
        for name in ("metric", "format", "encoding", "decimal", "zero", "asymmetric", "separator"):
            of_type(name, getattr(self, name), str | None, "a string")
        of_type("columns", self.columns, str | Mapping | None, COLUMNS_FORMS)
        for name in ("sheet", "layer", "crs"):
            if not is_integer(value := getattr(self, name)):
                of_type(name, value, str | None, "a name or a whole number")
        of_type("header", self.header, bool | np.bool_ | None, "True or False")
        for name in ("disconnected", "drop_unplaced"):
            if not (is_integer(value := getattr(self, name)) and value in (0, 1)):
                of_type(name, value, bool | np.bool_ | None, "True or False")

    def column_roles(self) -> dict[str, Column]:
        """Return the column that the user gave for each role, whichever form `columns` has."""
        if isinstance(self.columns, Mapping):
            return dict(_checked_entry(*entry) for entry in self.columns.items())
        return dict(map(_parsed_entry, self.columns.split(",") if self.columns else ()))

    def gives_layout(self) -> bool:
        """Tell whether `columns` gives a position or the ends of edges, which no matrix has."""
        return bool(set(self.column_roles()) - OPTIONAL_ROLES)

    def given_headings(self) -> list[str]:
        """Return the columns that the user gave by a text that can only be a heading."""
        texts = [each for each in self.column_roles().values() if isinstance(each, str)]
        return [text for text in texts if not is_whole(text) and text != NO_COLUMN]

    def given_numbers(self) -> dict[str, int]:
        """Return the index, from 0, of each role's column that the user gave by a number."""
        texts = {role: str(column) for role, column in self.column_roles().items()}
        return {role: int(text) - 1 for role, text in texts.items() if is_whole(text)}

    def suggest_columns(self, **roles: Column) -> str:
        """Return the option --columns with these roles and those already given, for a message."""
        given = self.column_roles()
        if set(roles) - OPTIONAL_ROLES:  # A new layout replaces the one that was given.
            given = {role: given[role] for role in given if role in OPTIONAL_ROLES}
        entries = (given | roles).items()
        text = ",".join(f"{role}={NO_COLUMN if at is None else at}" for role, at in entries)
        return f"--columns {shlex.quote(text)}"


def means_no_column(column: Column, headings: Container[str]) -> bool:
    """Tell whether the user asked for no column: by None, or by "none" if that is not a heading."""
    return column is None or (column == NO_COLUMN and column not in headings)


def is_integer(value: object) -> bool:
    """Tell whether the value is an integer of Python or NumPy, and not a bool."""
    return isinstance(value, Integral) and not isinstance(value, bool)


def _parsed_entry(text: str) -> tuple[str, Column]:
    name, _, column = map(str.strip, text.partition("="))
    if not column:
        raise InputError(f"--columns takes ROLE=COLUMN pairs like x=2,y=North, not {text!r}")
    role = _role_named(name)
    return role, None if column == NO_COLUMN and role in OPTIONAL_ROLES else column


def _checked_entry(name: object, column: Column) -> tuple[str, Column]:
    if not isinstance(name, str):
        raise InputError(f"the keys of columns must be roles such as 'x', not {name!r}")
    role = _role_named(name)
    if isinstance(column, str) or is_integer(column) or (column is None and role in OPTIONAL_ROLES):
        return role, column
    raise InputError(f"the column for {role} must be a heading or a whole number, not {column!r}")


def _role_named(name: str) -> str:
    return one_of("column role", name.strip().lower(), ROLES)
