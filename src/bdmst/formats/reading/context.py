"""The state that all steps of reading one input share."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from bdmst.formats.reading.options import Options
from bdmst.problem.instance import Origin


@dataclass
class Context:
    """The user's options for one input, and a report of how that input was read.

    `columns` holds the heading that was used for each role, `ignored` the parts that were left out,
    and `notes` the doubts. A step may replace `options` to pass on what it has settled.
    """

    options: Options
    columns: dict[str, str] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        """Add a doubt that the result may depend on. `load` issues it as a warning."""
        self.notes.append(text)

    def ignore(self, parts: Iterable[str]) -> None:
        """Report columns, lines or other parts of the input that were not used."""
        self.ignored.extend(parts)

    def origin(self) -> Origin:
        """Return the report in the form in which the instance keeps it."""
        return Origin(self.columns, tuple(self.ignored), tuple(self.notes))


def format_count(count: int, noun: str) -> str:
    """Return the count with its noun for a message, such as "1 row" or "2,000 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
