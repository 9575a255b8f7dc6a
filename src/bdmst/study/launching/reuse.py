"""Which saved runs a study uses again, and which it computes or discards."""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path

from bdmst.errors import unknown_name
from bdmst.study.launching.launches import Work
from bdmst.study.planning.computations import Computation, Search
from bdmst.study.planning.resources import cost_of
from bdmst.study.storing import journals, records, saved
from bdmst.wording import counted


class Reuse:
    """Finds what each computation lacks, and keeps count of the saved runs that it has.

    Attributes:
        outdated: The computations whose records exist but must be replaced, by their paths.
        repeated: The computations of which some saved runs are to be discarded.
    """

    def __init__(self, retry_failed: bool = False, recompute: Sequence[str] = ()) -> None:
        """Take the options of `bdmst study` that have these names."""
        self._retry_failed, self._recompute = retry_failed, recompute
        self._runs, self._failures = Counter[str](), Counter[str]()
        self._outputs: set[tuple[str, str]] = set()
        self.outdated: dict[Path, Computation] = {}
        self.repeated: list[Computation] = []

    def work_of(self, computation: Computation) -> Work | None:
        """Return what a computation lacks, or None if its record can stay."""
        header = None
        try:
            header = records.current_header(computation)
        except records.DamagedRecordError as error:
            print(f"{error}; it will be made again", file=sys.stderr)
        if header:
            kept, failures, outputs = computation.runs, header["without_tree"], header["outputs"]
        else:
            runs = saved.SavedRuns(computation, self._unfolded[computation.key])
            kept, failures = computation.runs - len(runs.missing()), runs.count_without_tree()
            outputs = runs.outputs
        self._outputs.update((computation.entry.name, file) for file in outputs)
        if (is_named := self._is_named(computation)) or (self._retry_failed and failures):
            self.repeated.append(computation)
            header, kept, failures = None, 0 if is_named else kept - failures, 0
        if isinstance(computation, Search):
            self._runs[computation.entry.name] += kept
            self._failures[computation.entry.name] += failures
        if header:
            return None
        if computation.record_path.exists():
            self.outdated[computation.record_path] = computation
        return Work(computation, computation.runs - kept, cost_of(computation))

    def notes(self, is_forced: bool) -> Iterator[str]:
        """Yield what the user should know, or raise `InputError` if a name is unknown."""
        for name in self._recompute:
            if name not in self._runs:
                raise unknown_name("algorithm to recompute", name, self._runs)
        for name, file in sorted(self._outputs):
            yield (
                f"{file} was written while {name} ran, so it counts as an output, and editing it "
                "computes nothing again. If it is an input, list it under files"
            )
        if failures := +self._failures:
            named = ", ".join(f"{count:,} of {name}" for name, count in failures.items())
            yield (
                f"the results reuse {counted(failures.total(), 'saved run')} that gave no valid "
                f"tree: {named}. --retry-failed computes them again"
            )
        if is_forced and self._runs.total():
            yield (
                f"the results reuse {counted(self._runs.total(), 'saved run')}, even where "
                "Snakemake is forced. --recompute NAME computes an algorithm's runs again"
            )

    def prepare_store(self) -> None:
        """Keep the runs of the outdated records, and then discard those that are to be repeated."""
        for computation in self.outdated.values():
            saved.keep_recorded_runs(computation)
        for computation in self.repeated:
            saved.discard(computation, only_failed=not self._is_named(computation))

    def _is_named(self, computation: Computation) -> bool:
        return isinstance(computation, Search) and computation.entry.name in self._recompute

    @cached_property
    def _unfolded(self) -> journals.Extents:
        return journals.extents_in(saved.journals_in())
