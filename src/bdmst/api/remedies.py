"""Which one rule is in the way, when no tree keeps to a planner's rules.

Each rule is loosened in turn. A remedy is named only if a tree is then known to exist, so a short
search that finds none leaves it out.
"""

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from bdmst._monitor import Monitor
from bdmst.algorithms.anneal import Parameters, anneal
from bdmst.algorithms.base import Task
from bdmst.errors import InputError
from bdmst.problem.feasibility import NoTreeExists, check_feasible
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.request import Request
from bdmst.problem.rules import Rules, changed, value_of

SECONDS_IN_ALL, SECONDS_PER_SEARCH, EFFORT = 3.0, 0.5, 0.1
# Lengths are tried with this many significant digits, over so many powers of ten.
DIGITS, DECADES = 3, 6
MOST_ADDED = 3


@contextmanager
def remedies_in_refusals(instance: Instance, limits: Limits, rules: Rules) -> Iterator[None]:
    """Add the remedies to any `NoTreeExists` that is raised, if there are rules."""
    try:
        yield
    except NoTreeExists as refusal:
        found = list(Remedies(instance, limits, rules)) if rules.given() else []
        if not found:
            raise
        raise NoTreeExists(f"{refusal}. A tree exists {', or '.join(found)}") from None


class Remedies:
    """The changes to one limit or rule after which there is a tree, in words."""

    def __init__(self, instance: Instance, limits: Limits, rules: Rules) -> None:
        self._instance, self._limits, self._rules = instance, limits, rules
        self._monitor = Monitor().within(SECONDS_IN_ALL)

    def __iter__(self) -> Iterator[str]:
        rules = self._rules
        if not rules.drop_unreachable and self._has_tree("drop_unreachable", True):
            yield "without the nodes that cannot be reached (--drop-unreachable)"
        if rules.max_length is not None:
            yield from self._longer_range(rules.max_length)
        if rules.forbid and self._has_tree("forbid", None):
            yield "without --forbid"
        if rules.sites and self._has_tree("sites", None):
            yield "without --sites"
        for name in ("gateways", "hops", "k", "max_degree", "root_degree"):
            if (given := value_of(self._limits, rules, name)) is None:
                continue
            for value in range(given + 1, given + MOST_ADDED + 1):
                if self._has_tree(name, value):
                    yield f"with {'-k' if name == 'k' else '--' + name.replace('_', '-')} {value}"
                    break

    def _longer_range(self, length: float) -> Iterator[str]:
        """Yield about the least length that works, by bisection."""
        steps = 10**DIGITS

        def rounded(step: int) -> float:
            return float(f"{length * 10 ** (step / steps):.{DIGITS}g}")

        def works(step: int) -> bool:
            return self._has_tree("max_length", rounded(step))

        if works(last := DECADES * steps):
            yield f"with --max-length {rounded(bisect_left(range(last), True, key=works)):.12g}"

    def _has_tree(self, name: str, value: object) -> bool:
        if self._monitor.stopped:
            return False
        with suppress(InputError):
            request = Request(self._instance, *changed(self._limits, self._rules, name, value))
            check_feasible(request.network, reduced := request.network_limits)
            # Without caps or a choice of gateways, limits that are not refused can be met.
            return not (reduced.has_caps or reduced.chooses_roots) or self._finds_tree(request)
        return False

    def _finds_tree(self, request: Request) -> bool:
        limits = request.network_limits.simplified(request.network.n)
        task = Task(request.network, limits, 1, self._monitor.within(SECONDS_PER_SEARCH))
        return anneal(task, Parameters(EFFORT), fills_time=False).edges is not None
