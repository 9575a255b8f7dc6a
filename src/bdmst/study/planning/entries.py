"""The entries of the setting `algorithms`: built-in algorithms, their variants, and users' own."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from bdmst.algorithms import ALGORITHMS, algorithm_named, algorithm_names
from bdmst.encoding.catalogue import ALGORITHM_PREFIX, own_module
from bdmst.errors import InputError
from bdmst.study.external.definition import External
from bdmst.study.external.files import Hashes, name_in_study, possible_names, sha256, state_of
from bdmst.study.external.imports import remove_stale_bytecode, with_imports
from bdmst.study.planning.config import with_numbers
from bdmst.study.planning.sources import LIMIT_OPTIONS, Source

KINDS = ("algorithm", "function", "command")
# Without any limit, a run that hangs could never be told from one that is slow.
DEFAULT_EXTERNAL_SECONDS = 600


@dataclass(frozen=True)
class Entry:
    """An algorithm with its settings.

    Attributes:
        name: What tables call it. That is a built-in algorithm's name, unless `variant_of` gives
            one or the entry is `external`.
        parameters: Those that differ from the defaults.
        time_limit: The seconds for each run, or None.
        version: That of the built-in algorithm when the study was planned.
        files: The user's files that are part of the algorithm's identity.
        other_files: Those that it imports, or that its words and parameters name. Each run notes
            them instead, as earlier releases did not know them and some may be outputs.
    """

    name: str
    parameters: Mapping[str, Any]
    time_limit: float | None = None
    variant_of: str | None = None
    external: External | None = None
    version: int | None = None
    files: Hashes = field(default_factory=dict)
    other_files: Hashes = field(default_factory=dict)

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> Self:
        """Return the entry whose `asdict` was stored."""
        external = fields["external"] and External(**fields["external"])
        return cls(**{**fields, "external": external})

    @property
    def built_in(self) -> str:
        """The name of the built-in algorithm that computes the runs, unless they are external."""
        return self.variant_of or self.name

    @property
    def is_users(self) -> bool:
        """Whether it runs code of the user's: a function, a program or an encoding."""
        return self.built_in not in ALGORITHMS

    @cached_property
    def all_parameters(self) -> dict[str, Any]:
        """Every parameter by name, defaults included."""
        if self.external is not None:
            return dict(self.parameters)
        return asdict(algorithm_named(self.built_in).configure(self.parameters))

    @cached_property
    def possible_names(self) -> set[str]:
        """Each part of a user's command and parameters that could name a file."""
        if self.external is None:
            return set()
        return possible_names([self.external.command[1:], self.parameters])

    def with_parameters(self, changes: Mapping[str, Any]) -> Self:
        """Return this entry with some parameters changed."""
        return replace(self, parameters={**self.parameters, **changes})

    def takes(self, source: Source) -> bool:
        """Return whether the algorithm can be given any roots, cap and rules of an instance."""
        if self.external is not None:
            return not source.has_rules
        if source.entry.keys().isdisjoint(LIMIT_OPTIONS):
            return True
        return algorithm_named(self.built_in).takes_roots_and_caps

    def check(self) -> None:
        """Raise `InputError` for a mistake that does not depend on the instance."""
        with _naming(self.name):
            if self.external is None:
                algorithm_named(self.built_in).configure(self.parameters)
            else:
                self.external.check(self.parameters)


def entries_of(config: Mapping[str, Any]) -> list[Entry]:
    """Return the entries of a configuration that has passed its schema."""
    entries: dict[str, Entry] = {}
    for given in config["algorithms"]:
        fields = {"algorithm": given} if isinstance(given, str) else given
        if (name := fields.get("name", fields.get("algorithm"))) is None:
            raise InputError(f"algorithms: the entry {given} needs a name")
        if name in entries:
            raise InputError(f"algorithms: two entries are named {name!r}; give each its own name")
        with _naming(name):
            entries[name] = _entry(name, fields, config)
    return list(entries.values())


def _entry(name: str, fields: Mapping[str, Any], config: Mapping[str, Any]) -> Entry:
    if not (kinds := [kind for kind in KINDS if kind in fields]) and name in algorithm_names():
        return _entry(name, {**fields, "algorithm": name}, config)
    if len(kinds) != 1:
        raise InputError("it needs exactly one of the keys algorithm, function and command")
    if name in algorithm_names() and fields.get("algorithm") != name:
        raise InputError("a built-in algorithm has that name, so tables would confuse the two")
    for key, users in (("files", KINDS[1:]), ("instance_format", KINDS[2:])):
        if key in fields and kinds[0] not in users:
            raise InputError(f"{key} applies only to a {' or a '.join(users)}")
    parameters = fields.get("parameters", {})
    time_limit = fields.get("time_limit", config["time_limit"])
    if built_in := fields.get("algorithm"):
        parameters = config["parameters"].get(built_in, {}) | with_numbers(parameters)
        variant_of = None if built_in == name else built_in
        return replace(
            built_in_entry(built_in),
            name=name,
            parameters=parameters,
            time_limit=time_limit,
            variant_of=variant_of,
        )
    _check_storable(parameters)
    external, time_limit = External.of(fields), time_limit or DEFAULT_EXTERNAL_SECONDS
    entry = Entry(name, parameters, time_limit, external=external, files=external.own_files())
    return _with_other_files(entry, external.modules(entry.possible_names))


def built_in_entry(name: str) -> Entry:
    """Return the entry for a built-in algorithm, or for the paper's EA with a user's encoding."""
    entry = Entry(name, {}, version=algorithm_named(name).version)
    if not entry.is_users:
        return entry
    module = own_module(name.removeprefix(ALGORITHM_PREFIX))
    entry = replace(entry, files={name_in_study(module): sha256(str(module))})
    return _with_other_files(entry, with_imports([module]))


def _with_other_files(entry: Entry, modules: Sequence[Path]) -> Entry:
    remove_stale_bytecode(modules)
    known = {Path(name).resolve() for name in entry.files}
    names = {*map(name_in_study, modules), *filter(state_of, entry.possible_names)}
    others = sorted(name for name in names if Path(name).resolve() not in known)
    return replace(entry, other_files={name: sha256(name) for name in others})


def _check_storable(parameters: Mapping[str, Any]) -> None:
    try:
        is_kept = json.loads(json.dumps(parameters)) == parameters
    except TypeError:
        is_kept = False
    if not is_kept:
        raise InputError("parameters must be numbers, text, lists or mappings with text as keys")


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"algorithms: {name}: {error}") from None
