"""The limits on a tree's diameter, depth and degree, and the check that a tree meets them."""

import unicodedata
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any, Self

from numpy.typing import ArrayLike

from bdmst.arguments import whole_number
from bdmst.errors import InputError
from bdmst.problem.instance import Instance, not_an_instance
from bdmst.problem.tree import Roots, Tree, longest_path, measure_tree, rooted_at_centre

MOST_NAMES_COMPARED = 20_000


@dataclass(frozen=True)
class Limits:
    """The constraints that a tree must meet, as `Result.limits` holds them.

    Either `k` is set, or `roots` and `hops` are. `max_degree` may go with both. The four fields are
    public. The constructor does not check them, and the methods and properties are internal.

    Attributes:
        k: The most edges on any path in the tree (its diameter), or None if there are roots.
        roots: The positions of the roots, or () under a bound `k`. With several, a solution is a
            forest that has one root in each component.
        hops: The most edges between a node and its root, or None under a bound `k`.
        max_degree: The most edges at any node, or None for no cap.
    """

    k: int | None = None
    roots: Roots = ()
    hops: int | None = None
    max_degree: int | None = None

    @classmethod
    def of(
        cls,
        instance: Instance,
        k: int | None = None,
        roots: Any = None,
        hops: int | None = None,
        max_degree: int | None = None,
    ) -> Self:
        """Check a user's values, and build the limits from them.

        Args:
            instance: The instance in which the roots are looked up.
            k: The bound on the diameter.
            roots: One label or several, which are compared as text. Unlabelled nodes go by their
                positions.
            hops: The most edges between a node and its root.
            max_degree: The most edges at any node.

        Returns:
            The limits, with the roots as positions and without repeats.

        Raises:
            InputError: If a value has the wrong type or range, a root is no node, or the values are
                neither `k` alone nor roots with hops.
        """
        roots = _listed_roots(roots)
        check_combination(k is not None, bool(roots), hops is not None)
        return cls(
            None if k is None else whole_number("k", k, 0),
            _positions(instance, roots),
            None if hops is None else whole_number("hops", hops, 0),
            None if max_degree is None else whole_number("the maximum degree", max_degree, 1),
        )

    @property
    def height(self) -> int:
        """The most edges between a node and the centre, which is the roots if there are any."""
        height = self.hops if self.k is None else self.k // 2
        assert height is not None
        return height

    @property
    def free_centres(self) -> int:
        """How many centre nodes a search chooses: 1 for even k, 2 for odd k, 0 with roots."""
        return 0 if self.k is None else 1 + self.k % 2

    @property
    def centres(self) -> int:
        """The number of nodes at depth 0, whether they are chosen or are the roots."""
        return self.free_centres or len(self.roots)

    @property
    def most_children_of_centre(self) -> int:
        """The most children that the cap allows a node at depth 0, beside any central edge."""
        assert self.max_degree is not None
        return self.max_degree - (self.free_centres == 2)

    def clipped(self, n: int) -> Self:
        """Return these limits with `k` or `hops` cut to the most that `n` nodes could need."""
        if self.k is not None:
            return replace(self, k=min(self.k, n - 1))
        return replace(self, hops=min(self.height, n - len(self.roots)))

    def simplified(self, n: int) -> "Limits":
        """Return limits that the same trees on `n` nodes meet, and that are easier to search.

        A cap that cannot bind is dropped. If only the cap can bind, node 0 becomes the root, so
        that no centre has to be chosen.
        """
        if self.max_degree is None or self.max_degree >= n - 1:
            return replace(self, max_degree=None)
        if self.k is not None and self.k >= n - 1:
            return Limits(None, (0,), n - 1, self.max_degree)
        return self

    def verified(self, instance: Instance, edges: ArrayLike) -> Tree:
        """Return the `Tree` of `edges`, or raise `InputError` if it is none within the limits."""
        tree = measure_tree(instance, edges, self.roots)
        if fault := self.fault(instance, tree):
            raise InputError(fault)
        return tree

    def fault(self, instance: Instance, tree: Tree) -> str | None:
        """Return a message that says which limit the tree breaks and where, or else None."""
        labels = instance.labels
        if self.k is not None and tree.diameter > self.k:
            path = longest_path(instance.n, tree.edges)
            return (
                f"the diameter is {tree.diameter}, more than k = {self.k}: "
                f"see the path from node {labels[path[0]]!r} to node {labels[path[-1]]!r}"
            )
        if self.hops is not None and tree.depth > self.hops:
            node = int(rooted_at_centre(instance.n, tree)[1].argmax())
            return (
                f"node {labels[node]!r} is {tree.depth} hops from its root, more than {self.hops}"
            )
        if self.max_degree is not None and tree.degree > self.max_degree:
            node = int(tree.degrees().argmax())
            return f"node {labels[node]!r} has {tree.degree} edges, more than {self.max_degree}"
        return None

    def __str__(self) -> str:
        """Describe the limits in words that can follow "a tree"."""
        cap = "" if self.max_degree is None else f" and degree at most {self.max_degree}"
        if self.k is not None:
            return f"of diameter at most {self.k}{cap}"
        return f"with at most {self.hops} hop{'s' * (self.hops != 1)} from a root{cap}"


def check_combination(has_k: bool, has_roots: bool, has_hops: bool) -> None:
    """Raise `InputError` unless the limits are k alone, or roots with hops."""
    if has_k and (has_roots or has_hops):
        raise InputError("give either k, or roots with hops, but not both")
    if has_roots != has_hops:
        raise InputError(
            "roots need hops, the most edges from a node to its root"
            if has_roots
            else "hops need at least one root to be counted from"
        )
    if not has_k and not has_roots:
        raise InputError("give a limit: k (-k), or roots with hops (--root and --hops)")


def _listed_roots(roots: Any) -> list[Hashable]:
    if roots is None:
        return []
    # A NumPy array of no dimensions is one value, although its type is iterable.
    is_one = isinstance(roots, str) or getattr(roots, "shape", None) == ()
    return list(roots) if isinstance(roots, Iterable) and not is_one else [roots]


def _positions(instance: Instance, roots: list[Hashable]) -> Roots:
    """Find the roots by their labels as text: exactly, or else normalized and stripped."""
    if not roots:
        return ()
    if not isinstance(instance, Instance):
        raise not_an_instance(instance)
    names = list(map(str, instance.labels))
    positions = {_plain(name): at for at, name in enumerate(names)}
    positions |= {name: at for at, name in enumerate(names)}
    found = []
    for root in map(str, roots):
        if (position := positions.get(root, positions.get(_plain(root)))) is None:
            raise InputError(f"the root {root!r} is not a node{_hint(instance, root, names)}")
        found.append(position)
    return tuple(dict.fromkeys(found))


def _plain(name: str) -> str:
    return unicodedata.normalize("NFC", name).strip()


def _hint(instance: Instance, root: str, names: list[str]) -> str:
    if isinstance(labels := instance.labels, range):
        return f"; these nodes have no names, and are numbered from {labels[0]} to {labels[-1]}"
    by_folded = {name.casefold(): name for name in names[:MOST_NAMES_COMPARED]}
    if close := get_close_matches(root.casefold(), by_folded, n=1):
        return f" (did you mean {by_folded[close[0]]!r}?)"
    return f"; a root is given by its name, such as {names[0]!r}"
