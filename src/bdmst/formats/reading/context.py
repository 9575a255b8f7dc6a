"""One act of alternative: the user's options, and an account of what was done."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from bdmst.formats.reading.options import Options
from bdmst.problem.instance import Origin


@dataclass
class Context:
    options: Options
    columns: dict[str, str] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        """Something that the user must hear, because the answer may depend on it."""
        self.notes.append(text)

    def ignore(self, parts: Iterable[str]) -> None:
        """Columns, lines or other parts that play no role."""
        self.ignored.extend(parts)

    def origin(self) -> Origin:
        """The account, to be kept with the instance."""
        return Origin(self.columns, tuple(self.ignored), tuple(self.notes))


def format_count(count: int, noun: str) -> str:
    """Such as "1 row" or "2,000 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
