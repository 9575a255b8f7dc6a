"""The options of `bdmst.load`, with which a user states what an input leaves open."""

from dataclasses import dataclass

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
        if self.header not in (None, True, False):
            raise InputError(f"header must be true or false, not {self.header!r}")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be '.' or ',', not {self.decimal!r}")
        self.column_roles()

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
