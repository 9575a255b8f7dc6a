"""The rule that chooses between the alternative ways to read an ambiguous input.

The modules that detect something propose each `Alternative` with its `Evidence`, and `decide` takes
the best supported. A doubt that remains becomes a note or an error, and either names the option
that removes it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Generic, TypeVar

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context

Value = TypeVar("Value")


class Evidence(IntEnum):
    """How strongly the input supports an alternative, from the weakest to the strongest."""

    GUESS = 0
    """The alternative is possible, but nothing speaks for it."""
    SHAPE = 1
    """The number and kind of the cells are typical of the alternative."""
    NAMED = 2
    """Headings, marks in the cells or an unmistakable pattern state the alternative."""


@dataclass(frozen=True)
class Alternative(Generic[Value]):
    """One way to read an input or a part of it, such as "these rows are edges"."""

    value: Value
    description: str
    """The words for it in a message, such as "a matrix" in "the table may be a matrix"."""
    option: str
    """The option with which a user chooses it, such as "--format matrix"."""
    evidence: Evidence
    is_default: bool = False
    """Whether it wins a tie, with a note. Programs rely on the defaults in docs/input.md."""


def decide(subject: str, alternatives: Sequence[Alternative[Value]], context: Context) -> Value:
    """Return the value of the alternative with the strongest evidence.

    If several tie, or the best is only a guess, the default among them is taken and a note is added
    to `context`. Unless exactly one of them is a default, `InputError` is raised. `subject` opens
    either message, as in "the table may be ...".

    There must be at least one alternative, and no two may give the same instance.
    """
    best = max(alternative.evidence for alternative in alternatives)
    leaders = [alternative for alternative in alternatives if alternative.evidence == best]
    if len(leaders) == 1 and best > Evidence.GUESS:
        return leaders[0].value
    default = [alternative for alternative in leaders if alternative.is_default]
    if len(default) != 1:
        descriptions = " or ".join(alternative.description for alternative in leaders)
        options = " or ".join(alternative.option for alternative in leaders)
        raise InputError(f"{subject} may be {descriptions}; say so with {options}")
    [taken] = default
    doubts = " or ".join(
        f"{each.description} ({each.option})" for each in leaders if each is not taken
    )
    doubt = f"it may be {doubts}" if doubts else "that is a guess"
    context.note(
        f"{subject} was read as {taken.description}, but {doubt}; {taken.option} confirms it"
    )
    return taken.value
