"""The notes by which a table says that its runs are not what a reader would take them for."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from bdmst.study.planning.computations import Search
from bdmst.study.planning.entries import Entry
from bdmst.study.planning.grids import PAPER_ALGORITHMS
from bdmst.study.planning.plan import Plan
from bdmst.study.reporting.frames import parts_of
from bdmst.study.storing.records import current_header


def departures(plan: Plan, runs: Path) -> list[str]:
    """Return a note for each way in which these runs of the paper's EA do not replicate it."""
    notes, reasons = list(changed_parameters(plan.entries)), Counter[str]()
    for part in parts_of(runs):
        reasons.update(part.loc[part["algorithm"].isin(PAPER_ALGORITHMS), "stop_reason"].fillna(""))
    if count := reasons["time_limit"]:
        notes.append(
            f"A time limit stopped {count:,} of the {reasons.total():,} runs of the paper's EA. "
            "The paper has no such limit, so these figures do not replicate it."
        )
    return notes


def changed_parameters(entries: Iterable[Entry]) -> Iterator[str]:
    """Yield a note for EANR and EANP if they have other parameters than the paper's."""
    for entry in (each for each in entries if each.name in PAPER_ALGORITHMS):
        usual, own = Entry(entry.name, {}).all_parameters, entry.all_parameters
        if changes := [f"{name} = {own[name]}" for name in own if own[name] != usual[name]]:
            yield (
                f"{entry.name.upper()} was run with {', '.join(changes)}. That is not the paper's "
                "EA as we read it, so these figures do not replicate it."
            )


def mixed_processors(searches: Sequence[Search]) -> list[str]:
    """Return a note if the runs that have a time limit come from different processors."""
    headers = filter(None, (current_header(each) for each in searches if each.entry.time_limit))
    names = sorted({name for header in headers for name in header["processors"]})
    note = f"The runs with a time limit come from different processors: {'; '.join(names)}."
    return [note] if len(names) > 1 else []
