"""Finding nodes by the names that users type, and naming nodes in messages."""

import unicodedata
from collections.abc import Sequence
from difflib import get_close_matches

from bdmst.errors import InputError
from bdmst.problem.instance import Instance

MOST_NAMES_COMPARED = 20_000
MOST_NAMES_SHOWN = 5


class NodeNames:
    """The labels of an instance's nodes, as text."""

    def __init__(self, instance: Instance) -> None:
        self._labels, self._names = instance.labels, list(map(str, instance.labels))
        self._positions = {_plain(name): at for at, name in enumerate(self._names)}
        self._positions |= {name: at for at, name in enumerate(self._names)}

    def find(self, name: str) -> int | None:
        """Return the position of the node with this name: exactly, or normalized and stripped."""
        return self._positions.get(name, self._positions.get(_plain(name)))

    def position(self, name: str, location: str, other_spelling: str) -> int:
        """Return the position of the node that is named at some place in a file, or refuse it."""
        for spelling in (name, other_spelling):
            if (position := self.find(spelling)) is not None:
                return position
        fault = (
            f"the instance has no node {name!r}{self.hint(name)}" if name else "a name is missing"
        )
        raise InputError(f"{location}: {fault}")

    def hint(self, name: str, subject: str = "a node") -> str:
        """Return advice to put after a message about an unknown name."""
        if isinstance(labels := self._labels, range):
            return f"; these nodes have no names, and are numbered from {labels[0]} to {labels[-1]}"
        by_folded = {each.casefold(): each for each in self._names[:MOST_NAMES_COMPARED]}
        if close := get_close_matches(name.casefold(), by_folded, n=1):
            return f" (did you mean {by_folded[close[0]]!r}?)"
        return f"; {subject} is given by its name, such as {self._names[0]!r}"


def _plain(name: str) -> str:
    return unicodedata.normalize("NFC", name).strip()


def named_nodes(instance: Instance, nodes: Sequence[int]) -> str:
    """Name the first few nodes for a message, as in "nodes 'Ash', 'Bay' and 7 more"."""
    names = ", ".join(repr(instance.labels[node]) for node in nodes[:MOST_NAMES_SHOWN])
    more = f" and {len(nodes) - MOST_NAMES_SHOWN:,} more" if len(nodes) > MOST_NAMES_SHOWN else ""
    return f"node{'s' * (len(nodes) > 1)} {names}{more}"


def named_link(instance: Instance, first: int, second: int) -> str:
    """Name a link for a message."""
    return f"the link between {instance.labels[first]!r} and {instance.labels[second]!r}"
