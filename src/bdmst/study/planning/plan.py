"""The plan of a study: its checked settings, and what its instances and algorithms then were.

Snakemake's main process resolves the plan and writes it to results/plan.json. Every other process
reads it from there, so all of them work on the same study, whatever is edited meanwhile.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, Self

from bdmst._version import __version__
from bdmst.encoding.catalogue import ALGORITHM_PREFIX, encoding_class, encoding_names
from bdmst.study.planning.entries import Entry, built_in_entry, entries_of
from bdmst.study.planning.names import RESULTS
from bdmst.study.planning.sources import Content, Source, forget_loaded

PLAN_FILE = RESULTS / "plan.json"
# These settings say where the work is done. No result depends on them, so the plan lacks them.
SITE_SETTINGS = ("ranks", "launcher", "slurm")


@dataclass(frozen=True)
class Plan:
    """All that the results of a study depend on. `grids` derives its work from this.

    Attributes:
        settings: The configuration, with all defaults.
        sources: The distinct entries of `instances`.
        entries: The entries of `algorithms`.
        encodings: The most nodes that each encoding of the target `encodings` takes.
        others: The algorithms that the other targets run, by their names.
    """

    settings: Mapping[str, Any]
    sources: Sequence[Source]
    entries: Sequence[Entry]
    encodings: Mapping[str, int]
    others: Mapping[str, Entry]

    @classmethod
    def resolve(cls, config: Mapping[str, Any]) -> Self:
        """Return the plan for a configuration that has passed its schema."""
        forget_loaded()
        settings = {key: value for key, value in config.items() if key not in SITE_SETTINGS}
        sources = list(dict.fromkeys(map(Source.of, config["instances"])))
        listed = config["encodings"]["names"]
        names = encoding_names() if listed == "all" else listed
        encodings = {name: encoding_class(name).max_nodes for name in names}
        others = ["anneal", "exact", *config["rivals"]["algorithms"]]
        others += [ALGORITHM_PREFIX + name for name in names]
        built_in = {name: built_in_entry(name) for name in others}
        return cls(settings, sources, entries_of(config), encodings, built_in)

    @classmethod
    def read(cls) -> Self:
        """Return the plan of the study in the current folder."""
        stored = json.loads(PLAN_FILE.read_bytes())
        return cls(
            stored["settings"],
            [Source(each["entry"], Content(**each["content"])) for each in stored["instances"]],
            list(map(Entry.from_json, stored["algorithms"])),
            stored["encodings"],
            {each["name"]: Entry.from_json(each) for each in stored["other_algorithms"]},
        )

    def to_json(self) -> str:
        """Return the text of the plan's file."""
        instances = [{"entry": s.entry, "content": s.content._asdict()} for s in self.sources]
        stored = {
            "bdmst_version": __version__,
            "settings": self.settings,
            "instances": instances,
            "algorithms": list(map(asdict, self.entries)),
            "encodings": self.encodings,
            "other_algorithms": list(map(asdict, self.others.values())),
        }
        return json.dumps(stored, indent=1) + "\n"

    @cached_property
    def rows(self) -> list[tuple[Source, int]]:
        """Each instance that an algorithm takes, with its own bounds or else the study's."""
        rows, planned = [], {source: source for source in self.sources}
        for entry in self.settings["instances"]:
            own = entry.get("bounds") if isinstance(entry, Mapping) else None
            if any(each.takes(source := planned[Source.of(entry)]) for each in self.entries):
                rows += [(source, k) for k in own or self.settings["bounds"]]
        return list(dict.fromkeys(rows))

    @property
    def new_seed(self) -> int:
        """The seed of the verdicts, which must not rest on the data that shaped their tests."""
        return int(self.settings["seed"]) + 1

    def built_in(self, name: str, time_limit: float | None = None) -> Entry:
        """Return the entry by which another target than the main one runs a built-in algorithm."""
        parameters = self.settings["parameters"].get(name, {})
        return replace(self.others[name], parameters=parameters, time_limit=time_limit)
