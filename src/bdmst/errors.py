"""The exception that reports a user's mistake."""

import reprlib
from collections.abc import Iterable
from difflib import get_close_matches

# What a job of the study logs in place of a traceback.
INTERRUPTED = "interrupted by Ctrl-C"
# The exit status after an `InputError`.
MISTAKE = 2


class InputError(ValueError):
    """A mistake in an argument, a file or a configuration.

    The message names the cause, so a program can show it to its user without a traceback.
    """


def wrong_type(name: str, expected: str, value: object) -> InputError:
    """Make the error for an argument of the wrong type, with a long value shortened."""
    return InputError(f"{name} must be {expected}, not {reprlib.repr(value)}")


def unknown_name(kind: str, name: str, known: Iterable[str]) -> InputError:
    """Make the error for a name that is not among `known`, and suggest the closest one."""
    choices = list(known)
    close = get_close_matches(str(name).lower(), choices, n=1)
    hint = f" (did you mean {close[0]!r}?)" if close else ""
    return InputError(f"unknown {kind} {name!r}{hint}; choose from: {', '.join(choices) or 'none'}")
