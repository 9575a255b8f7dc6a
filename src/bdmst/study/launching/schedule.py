"""Pack the computations that lack a current record into launches."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from bdmst.errors import InputError
from bdmst.study.launching.launches import Launch, Work
from bdmst.study.launching.reuse import Reuse
from bdmst.study.launching.sites import Local
from bdmst.study.planning.computations import Computation, Search
from bdmst.study.planning.grids import computations_of, grids_of_target, search_grids
from bdmst.study.planning.names import RESULTS, digest
from bdmst.study.planning.plan import Plan
from bdmst.study.planning.resources import cost_of


class Schedule:
    """The launches of one call of the study. A grid is scheduled when it is first asked for.

    Attributes:
        work: For each such grid, its computations that lack a current record.
        launches: Every launch, by the file that its job makes: the record of a search that is
            launched alone, or the marker of a batch.
    """

    def __init__(self, plan: Plan, site: Local, targets: Sequence[str], reuse: Reuse) -> None:
        self._work_of = reuse.work_of
        self._plan, self._site, self._targets = plan, site, set(map(Path, targets))
        # Ranks idle at the start and the end of a launch, so the grids of all targets share them.
        grids = (grid for target in targets for grid in grids_of_target(plan, target))
        self._of_targets = list(dict.fromkeys(grids))
        self.work: dict[str, list[Work]] = {}
        self.launches: dict[Path, Launch] = {}

    def files_for(self, grid: str) -> list[Path]:
        """Return the files whose jobs complete the records of a grid. There may be none."""
        if grid not in self.work:
            self._schedule(self._of_targets if grid in self._of_targets else [grid])
        return [path for path, launch in self.launches.items() if grid in launch.labels]

    def launch_for(self, output: Path) -> Launch:
        """Return the launch that makes a file. It may be a record that the user asked for."""
        grid = output.parts[2]
        if output not in self.launches and grid in search_grids(self._plan):
            for search in computations_of(self._plan, grid):
                if search.record_path == output:
                    self._launch_alone(self._work_of(search) or Work(search, 0, cost_of(search)))
        if output not in self.launches:
            raise InputError(f"the configuration has no search that makes {output}")
        return self.launches[output]

    def _schedule(self, grids: Sequence[str]) -> None:
        shared = defaultdict(list)
        for grid in grids:
            lacking = map(self._work_of, computations_of(self._plan, grid))
            self.work[grid] = list(filter(None, lacking))
            for work in self.work[grid]:
                if self._is_alone(work.computation):
                    self._launch_alone(work)
                else:
                    shared[work.computation.threads].append(work)
        for threads, own in shared.items():
            full = self._site.batch_seconds(sum(work.seconds for work in own), threads)
            for batch in _packed(sorted(own, key=lambda work: -work.cost.seconds), full):
                # With other settings, a batch has another name, and so other journals and logs.
                content = [[each.grid, each.key, each.runs] for each, _, _ in batch]
                name = f"{grids[0].replace('/', '-')}-{digest(content)[:12]}"
                self.launches[marker_of(name)] = self._launch(name, batch)

    def _is_alone(self, computation: Computation) -> bool:
        is_requested = computation.record_path in self._targets
        return isinstance(computation, Search) and (is_requested or not self._site.packs_searches)

    def _launch_alone(self, work: Work) -> None:
        path = work.computation.record_path
        self.launches[path] = self._launch(name_of_search(path), [work])

    def _launch(self, name: str, work: Sequence[Work]) -> Launch:
        return Launch.of(name, work, self._site.ranks_for(work), self._site.most_minutes)


def marker_of(batch: str) -> Path:
    """Return the file by which a batch's job says that it has ended."""
    return RESULTS / f"batches/{batch}.done"


def name_of_search(record: Path) -> str:
    """Return the name of the launch that makes this record alone."""
    return f"search-{digest(str(record))}"


def _packed(work: Sequence[Work], seconds: float) -> Iterator[list[Work]]:
    """Yield batches of consecutive work, closing each as soon as it holds these seconds."""
    batch: list[Work] = []
    total = 0.0
    for each in work:
        batch.append(each)
        if (total := total + each.seconds) >= seconds:
            yield batch
            batch, total = [], 0.0
    if batch:
        yield batch
