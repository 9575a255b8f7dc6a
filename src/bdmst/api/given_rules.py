"""Conversion of the instance, limits and rules that users pass into a checked `Request`."""

import os
import warnings
from typing import Any

from bdmst.api.given_trees import links_of
from bdmst.arguments import positive_number, whole_number
from bdmst.formats import load
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.names import named_nodes
from bdmst.problem.rules import Rules, Sites
from bdmst.problem.validation import truth_value


def may_be_disconnected(roots: Any, rules: dict[str, Any]) -> bool:
    """Tell whether a graph of several parts can have a solution with these arguments of `solve`."""
    others = roots, rules.get("gateways"), rules.get("built")
    return any(each is not None for each in others) or rules.get("drop_unreachable") is True


def checked_arguments(
    instance: Any, k: Any, roots: Any, hops: Any, max_degree: Any, **rules: Any
) -> tuple[Instance, Limits, Rules]:
    """Load the instance if need be, and check the limits and rules, as `solve` takes them."""
    if not isinstance(instance, Instance):
        instance = load(instance, disconnected=may_be_disconnected(roots, rules))
    limits = Limits.of(instance, k, roots, hops, max_degree, rules.get("gateways") is not None)
    checked = rules_of(instance, **rules)
    barred = set(checked.barred_gateways)
    if overruled := [root for root in limits.roots if root in barred]:
        names = named_nodes(instance, overruled)
        warnings.warn(f"a root is a gateway whatever the sites say, as at {names}", stacklevel=3)
    return instance, limits, checked


def rules_of(
    instance: Instance,
    *,
    max_length: Any = None,
    root_degree: Any = None,
    gateways: Any = None,
    sites: Any = None,
    built: Any = None,
    forbid: Any = None,
    drop_unreachable: Any = False,
) -> Rules:
    """Check the rules and read their tables. The values of another `Rules` pass as they are."""
    return Rules(
        None if max_length is None else positive_number("the maximum length", max_length),
        None if root_degree is None else whole_number("the root degree", root_degree, 1),
        None if gateways is None else whole_number("the number of gateways", gateways, 1),
        None if sites is None else _sites_of(sites, instance),
        None if built is None else links_of("built", built, instance),
        None if forbid is None else links_of("forbid", forbid, instance),
        truth_value("drop_unreachable", drop_unreachable),
    )


def _sites_of(source: Any, instance: Instance) -> Sites:
    if isinstance(source, Sites):
        return source
    # The readers are imported late, so that using a built-in instance does not wait for them.
    from bdmst.formats.reading.context import Context
    from bdmst.formats.reading.options import Options
    from bdmst.formats.reading.sites import read_sites

    sites = read_sites(source, instance, context := Context(Options()))
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else "sites"
    for note in context.notes:
        warnings.warn(f"{name}: {note}", stacklevel=5)
    return sites
