"""The one place that chooses between the readings that an input allows."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Generic, TypeVar

from bdmst.errors import InputError
from bdmst.formats.reading.context import Request

Value = TypeVar("Value")


class Evidence(IntEnum):
    GUESS = 0
    """It fits, and nothing more speaks for it."""
    SHAPE = 1
    """The cells are what this reading would lead one to expect."""
    NAMED = 2
    """Headings or marks in the cells say so."""


@dataclass(frozen=True)
class Reading(Generic[Value]):
    value: Value
    meaning: str
    """Completes "... may be"."""
    option: str
    """What a user would give to choose it."""
    evidence: Evidence
    is_customary: bool = False
    """Whether docs/input.md makes it the rule. Programs rely on those, so a doubt only warns."""


def decide(subject: str, readings: Sequence[Reading[Value]], request: Request) -> Value:
    """The reading with the best evidence. A tie or a guess gets a note, or else a refusal.

    Readings must differ in the answer that they give, and there must be at least one.
    """
    best = max(reading.evidence for reading in readings)
    leaders = [reading for reading in readings if reading.evidence == best]
    if len(leaders) == 1 and best > Evidence.GUESS:
        return leaders[0].value
    customary = [reading for reading in leaders if reading.is_customary]
    if len(customary) != 1:
        meanings = " or ".join(reading.meaning for reading in leaders)
        options = " or ".join(reading.option for reading in leaders)
        raise InputError(f"{subject} may be {meanings}; say so with {options}")
    [taken] = customary
    doubts = " or ".join(f"{each.meaning} ({each.option})" for each in leaders if each is not taken)
    doubt = f"it may be {doubts}" if doubts else "that is a guess"
    request.note(f"{subject} was read as {taken.meaning}, but {doubt}; {taken.option} confirms it")
    return taken.value
