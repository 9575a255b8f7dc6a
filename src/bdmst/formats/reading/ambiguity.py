"""The one place that chooses between the alternatives that an input allows."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Generic, TypeVar

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context

Value = TypeVar("Value")


class Evidence(IntEnum):
    GUESS = 0
    """It fits, and nothing more speaks for it."""
    SHAPE = 1
    """The cells are what this alternative would lead one to expect."""
    NAMED = 2
    """Headings or marks in the cells say so."""


@dataclass(frozen=True)
class Alternative(Generic[Value]):
    value: Value
    description: str
    """Completes "... may be"."""
    option: str
    """What a user would give to choose it."""
    evidence: Evidence
    is_default: bool = False
    """Whether docs/input.md makes it the rule. Programs rely on those, so a doubt only warns."""


def decide(subject: str, alternatives: Sequence[Alternative[Value]], context: Context) -> Value:
    """The alternative with the best evidence. A tie or a guess gets a note, or else a refusal.

    Alternatives must differ in the answer that they give, and there must be at least one.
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
