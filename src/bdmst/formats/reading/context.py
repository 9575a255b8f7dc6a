"""The state that all steps of reading one input share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from bdmst.errors import InputError
from bdmst.formats.reading.options import Options
from bdmst.problem.instance import Origin


@dataclass
class Context:
    """The user's options for one input, and a report of how that input was read.

    `columns` holds the heading that was used for each role, `ignored` the parts that were left out,
    and `notes` the doubts. A step may `settle` an option for those after it. `site_columns`
    holds any rules that stand beside the points that were read last. `choose_sheet` picks among a
    workbook's sheets where something other than an instance is read.
    """

    options: Options
    columns: dict[str, str] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    site_columns: Any = None
    choose_sheet: Callable[[Mapping[str, Any]], str] | None = None

    def note(self, text: str) -> None:
        """Add a doubt that the result may depend on. `load` issues it as a warning."""
        self.notes.append(text)

    def ignore(self, parts: Iterable[str]) -> None:
        """Report columns, lines or other parts of the input that were not used."""
        self.ignored.extend(parts)

    def settle(self, **options: Any) -> None:
        """Pass options on to the later steps, where the user has left them open."""
        unset = {
            name: each for name, each in options.items() if getattr(self.options, name) is None
        }
        self.options = replace(self.options, **unset)

    def take_option(self, name: str) -> Any:
        """Return an option that chooses a part of a file, and unset it to show that it applied."""
        value = getattr(self.options, name)
        self.options = replace(self.options, **{name: None})  # type: ignore[arg-type]
        return value

    def chosen_instance(self, count: int) -> int:
        """Return the index, from 0, of the chosen one among a file's `count` instances."""
        number: int | None = self.take_option("instance")
        if number is None and count > 1:
            raise InputError(f"it holds {count} instances; choose one with --instance 1 to {count}")
        if (number or 1) > count:
            raise InputError(f"there is no instance {number}; it holds {count}")
        return (number or 1) - 1

    def origin(self) -> Origin:
        """Return the report in the form in which the instance keeps it."""
        return Origin(self.columns, tuple(self.ignored), tuple(self.notes))


def format_count(count: int, noun: str) -> str:
    """Return the count with its noun for a message, such as "1 row" or "2,000 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def format_names(names: Sequence[object], most: int = 5) -> str:
    """Return the first few names for a message, such as "Ash, Bay and 7 more"."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(str, names[:most])) + more
