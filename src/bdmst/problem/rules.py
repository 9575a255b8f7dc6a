"""A planner's rules, beyond the `Limits`, as the user gave them. `request` reduces them."""

from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np

from bdmst.problem.arrays import Edges
from bdmst.problem.limits import Limits


class Site(NamedTuple):
    """One node's own rules. A value of None leaves the general rule in force."""

    node: int
    max_degree: int | None = None
    max_hops: int | None = None
    gateway: bool | None = None


class Sites(tuple[Site, ...]):
    """The rules of those nodes that have any, in the order of the nodes."""

    own_columns: tuple[str, ...] = ()
    """Their headings, if they stand in the instance's own file."""


class Links(tuple[tuple[int, int], ...]):
    """Distinct links, as sorted pairs of positions with the smaller first."""

    def as_edges(self) -> Edges:
        """Return the links as an array."""
        return np.array(self, np.int32).reshape(-1, 2)


@dataclass(frozen=True)
class Rules:
    """The checked values of the arguments of `solve` that have these names.

    None, or False, means that the argument was not given.
    """

    max_length: float | None = None
    root_degree: int | None = None
    gateways: int | None = None
    sites: Sites | None = None
    built: Links | None = None
    forbid: Links | None = None
    drop_unreachable: bool = False

    @property
    def barred_gateways(self) -> list[int]:
        """The nodes that the sites do not allow to be chosen as gateways."""
        return [site.node for site in self.sites or () if site.gateway is False]

    def given(self) -> dict[str, object]:
        """Return the rules that were given, by name."""
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        return {
            name: value
            for name, value in values.items()
            if value is not None and value is not False
        }


RULE_NAMES = tuple(each.name for each in fields(Rules))
NO_RULES = Rules()


def value_of(limits: Limits, rules: Rules, name: str) -> Any:
    """Return the value of the limit or rule that has this name."""
    return getattr(rules if name in RULE_NAMES else limits, name)


def changed(limits: Limits, rules: Rules, name: str, value: Any) -> tuple[Limits, Rules]:
    """Return the limits and the rules, with another value for the one that has this name."""
    if name in RULE_NAMES:
        return limits, replace(rules, **{name: value})
    return replace(limits, **{name: value}), rules
