"""The entries of the setting `instances`, with what a plan must know of their content."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, NamedTuple, Self

from bdmst.api.given_rules import may_be_disconnected, rules_of
from bdmst.errors import InputError
from bdmst.formats import load
from bdmst.problem import estein
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.request import Request
from bdmst.problem.rules import RULE_NAMES, Rules
from bdmst.study.planning.names import digest, slug

# These keys of an entry limit its trees. The others say how to read it.
LIMIT_OPTIONS = ("roots", "max_degree", *RULE_NAMES)
# Work is ordered by instance, so a process needs few at a time, however many the study has.
LOADED_INSTANCES = 2


class Content(NamedTuple):
    """What a source held when the study was planned.

    Attributes:
        n: The number of nodes.
        fingerprint: That of the instance.
        roots: The positions of the entry's roots.
        rules: A hash of the entry's further rules, or None if it has none.
        stored_bytes: The size of the instance's weights, unless they are computed from points.
    """

    n: int
    fingerprint: str
    roots: list[int]
    rules: str | None
    stored_bytes: int


@dataclass(eq=False)
class Source:
    """A built-in instance or a file, with any options. Two are equal if their names are.

    `entry` has the `path`, the options of `load`, and the LIMIT_OPTIONS. An entry's own `bounds`
    are left out: they choose which searches there are, and must not rename one or its saved runs.
    """

    entry: Mapping[str, Any]
    planned: Content | None = None

    @classmethod
    def of(cls, entry: str | Mapping[str, Any]) -> Self:
        """Return the source for an entry, with a built-in name in its standard spelling."""
        options = {"path": entry} if isinstance(entry, str) else dict(entry)
        options.pop("bounds", None)
        if built_in := estein.parse_name(options["path"]):
            options["path"] = "estein{}-{}".format(*built_in)
        return cls(dict(sorted(options.items())))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Source) and self.entry == other.entry

    def __hash__(self) -> int:
        return hash(self.name)

    @cached_property
    def name(self) -> str:
        """The name that tables show for the instance: its path and any options."""
        path = self.entry["path"]
        options = [f"{key} {_as_text(value)}" for key, value in self.entry.items() if key != "path"]
        return f"{path} ({', '.join(options)})" if options else str(path)

    @cached_property
    def slug(self) -> str:
        """A name for the instance in paths, unique and safe whatever its file is called."""
        if estein.parse_name(self.name):
            return self.name
        return slug(Path(self.entry["path"]).stem, self.entry)

    @property
    def content(self) -> Content:
        """What the source held when it was planned, which is now if it has not been."""
        self.planned = self.planned or _read(self).content
        return self.planned

    @property
    def counts_hops(self) -> bool:
        """Whether the study's bounds count hops from roots or gateways, and not the diameter."""
        return "roots" in self.entry or "gateways" in self.entry

    @property
    def has_rules(self) -> bool:
        """Whether the entry gives any of a planner's rules."""
        return any(self.entry.get(name) for name in RULE_NAMES)

    def limits(self, bound: int) -> Limits:
        """Return the limits for one of the study's bounds."""
        k, hops = (None, bound) if self.counts_hops else (bound, None)
        roots, cap = tuple(self.content.roots), self.entry.get("max_degree")
        return Limits(k, roots, hops, cap).clipped(self.content.n)

    def request(self, bound: int) -> Request:
        """Return the instance with its limits and rules, or raise `InputError` if it has changed.

        Otherwise the runs on an edited file would be saved as runs on the planned one.
        """
        instance, rules, content = _read(self)
        if content != self.content:
            raise InputError(f"{self.name} changed while the study was running; run it again")
        return Request(instance, self.limits(bound), rules)


def forget_loaded() -> None:
    """Have every source read again when it is next used."""
    _read.cache_clear()


def _as_text(option: object) -> str:
    if isinstance(option, Mapping):
        return " ".join(f"{key}={value}" for key, value in option.items())
    return " ".join(map(str, option)) if isinstance(option, list) else str(option)


class Loaded(NamedTuple):
    """A source as it was read from its files."""

    instance: Instance
    rules: Rules
    content: Content


@lru_cache(maxsize=LOADED_INSTANCES)
def _read(source: Source) -> Loaded:
    entry = source.entry
    options = {key: entry[key] for key in entry.keys() - {"path", *LIMIT_OPTIONS}}
    disconnected = may_be_disconnected(entry.get("roots"), dict(entry))
    instance = load(entry["path"], **options, disconnected=disconnected)
    rules = rules_of(instance, **{key: entry[key] for key in entry.keys() & RULE_NAMES})
    try:
        roots = Limits.of(instance, roots=entry["roots"], hops=0).roots if "roots" in entry else ()
    except InputError as error:
        raise InputError(f"{source.name}: {error}") from None
    stored = instance.matrix if instance.graph is None else instance.graph.weights
    content = Content(
        instance.n,
        instance.fingerprint,
        list(roots),
        digest(rules.given()) if rules.given() else None,
        0 if stored is None else stored.nbytes,
    )
    return Loaded(instance, rules, content)
