"""Conversion of the trees and links that users pass into pairs of node positions."""

import os
import warnings
from collections.abc import Hashable, Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from bdmst.arguments import is_a
from bdmst.errors import InputError
from bdmst.problem.arrays import Edges
from bdmst.problem.instance import Instance
from bdmst.problem.rules import Links
from bdmst.problem.tree import Tree
from bdmst.problem.validation import node_pairs
from bdmst.result import NamedEdges, Result

NOT_A_TREE = (
    "edges must be given as a Result, a file name, a DataFrame, a NetworkX graph or pairs of nodes"
)


def edges_of(tree: Any, instance: Instance, is_start: bool = False) -> Edges:
    """Return the edges of a user's tree as positions. Whether they form a tree is not checked.

    Plain pairs of whole numbers are read as positions or as labels, whichever gives edges of the
    instance. If both do, they are positions. Every other form holds labels. Released versions took
    any two columns of a start for positions, so a start keeps that rule and gets no warning.
    """
    if isinstance(tree, str | os.PathLike):
        from bdmst.formats.reading.trees import read_tree

        return read_tree(Path(tree), instance)
    if isinstance(tree, Tree):
        return tree.edges
    pairs = _pairs_in(tree, is_start)
    positions = None if isinstance(pairs, NamedEdges) else _if_positions(pairs, instance)
    if positions is None:
        return _by_label(pairs, instance)
    as_labels = _if_labels(positions, instance)
    if as_labels is None or not _are_edges(as_labels, instance):
        return positions
    if not _are_edges(positions, instance):
        return as_labels
    if not is_start and not np.array_equal(as_labels, positions):
        warnings.warn(
            "the tree's numbers were read as positions, but they may be this instance's labels; "
            "to leave no doubt, pass a Result, or networkx.Graph(pairs) with pairs of labels",
            stacklevel=3,
        )
    return positions


def links_of(name: str, links: Any, instance: Instance) -> Links:
    """Return the links that the argument of this name gives. Plain pairs are always labels."""
    if isinstance(links, Links):
        return links
    if isinstance(links, str | os.PathLike):
        from bdmst.formats.reading.trees import read_links

        pairs = read_links(Path(links), instance, name)
    else:
        try:
            pairs = _by_label(_pairs_in(links, False), instance)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    for node, _ in pairs[pairs[:, 0] == pairs[:, 1]][:1]:
        raise InputError(f"{name}: a link joins {instance.labels[node]!r} to itself")
    return Links((a, b) for a, b in np.unique(np.sort(pairs), axis=0).tolist())


def _pairs_in(tree: Any, is_start: bool) -> Any:
    if isinstance(tree, Result):
        if not tree.feasible:
            raise InputError("the given result holds no tree")
        return tree.named_edges
    if is_a(tree, "networkx", "Graph"):
        return NamedEdges(tree.edges())
    if is_a(tree, "pandas", "DataFrame"):
        has_named_ends = {"source", "target"} <= set(tree.columns)
        if tree.shape[1] == 2 and (is_start or not has_named_ends):
            return list(tree.itertuples(index=False, name=None))
        if not has_named_ends:
            raise InputError("a DataFrame of edges needs the columns source and target")
        return NamedEdges(zip(tree["source"], tree["target"], strict=True))
    if isinstance(tree, NamedEdges):
        return tree
    if hasattr(tree, "__array__"):
        tree = np.asarray(tree)
        return tree if tree.ndim == 2 else tree.reshape(-1).tolist()
    if not isinstance(tree, Iterable) or isinstance(tree, bytes | dict):
        raise InputError(f"{NOT_A_TREE}, not {type(tree).__name__}")
    return list(tree)


def _if_positions(pairs: Any, instance: Instance) -> Edges | None:
    try:
        return node_pairs(pairs, instance.n)
    except InputError:
        return None


def _if_labels(numbers: Edges, instance: Instance) -> Edges | None:
    if instance.labels == range(instance.n):
        return None
    try:
        return _by_label(numbers, instance)
    except InputError:
        return None


def _are_edges(pairs: Edges, instance: Instance) -> bool:
    return bool(np.isfinite(instance.edge_weights(pairs)).all())


def _by_label(pairs: Any, instance: Instance) -> Edges:
    by_label = {label: position for position, label in enumerate(instance.labels)}
    # The labels of an instance from a file are text, which a DataFrame may hold as numbers.
    by_text = {str(label): position for label, position in by_label.items()}
    rows = pairs.tolist() if isinstance(pairs, np.ndarray) else pairs
    ends = [_position(end, by_label, by_text) for pair in rows for end in _two_ends(pair)]
    return np.array(ends, np.int32).reshape(-1, 2)


def _two_ends(pair: Any) -> tuple[Any, ...]:
    is_sequence = isinstance(pair, Iterable) and not isinstance(pair, str | bytes)
    if len(ends := tuple(pair) if is_sequence else ()) != 2:
        raise InputError(f"an edge must be a pair of nodes, not {pair!r}")
    return ends


def _position(label: Any, by_label: Mapping[Hashable, int], by_text: Mapping[str, int]) -> int:
    try:
        return by_label[label]
    except (KeyError, TypeError):
        if str(label) not in by_text:
            raise InputError(f"an edge has a node {label!r}, but the instance has none") from None
        return by_text[str(label)]
