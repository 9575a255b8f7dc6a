"""The list of the tables and figures that were made under the plan in results/plan.json.

Snakemake notices changed settings only through its hidden folder, and changed inputs only by the
times of files. Neither survives every copy of a study, so whatever is not listed is made again.
"""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from bdmst.formats.writing.atomic import write_atomically
from bdmst.study.planning.names import RESULTS, digest

LIST = RESULTS / "up-to-date.txt"
# These folders hold records, which say themselves what they were made with, or no rule's outputs.
NOT_LISTED = {"saved", "jobs", "samples", "batches", "reference"}


def listed(plan: str) -> set[str]:
    """Return the files that were made under the plan with this text."""
    lines = LIST.read_text("utf-8", "replace").splitlines() if LIST.is_file() else []
    return set(lines[1:]) if lines[:1] == [_heading(plan)] else set()


def write(plan: str, paths: Iterable[str]) -> None:
    """List these files, and no others, as made under the plan with this text."""
    write_atomically(LIST, "\n".join([_heading(plan), *sorted(filter(_is_listed, paths)), ""]))


def outdated(plan: str) -> set[str]:
    """Return the files and folders in results/ that may have been made under another plan."""
    return set(_existing()) - listed(plan)


def _heading(plan: str) -> str:
    return f"# Made under the plan {digest(plan)}"


def _is_listed(path: str) -> bool:
    return Path(path).parts[1] not in NOT_LISTED


def _existing() -> Iterator[str]:
    for folder, folders, files in os.walk(RESULTS):
        folders[:] = [name for name in folders if _is_listed(f"{folder}/{name}")]
        yield from (f"{folder}/{name}" for name in (*folders, *files))
