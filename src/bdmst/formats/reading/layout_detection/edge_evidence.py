"""Tests of whether two columns are the ends of edges, rather than coordinates or attributes."""

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.table_parsing.node_names import edge_ends
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.problem.arrays import Edges
from bdmst.problem.validation import parts_of


def node_count(table: Table) -> int | None:
    """Count the nodes that the first two columns name, or return None if a number is not whole."""
    if any(table.whole_numbers(at) is None for at in (0, 1) if at in table.numeric_columns):
        return None
    return len(edge_ends(table, 0, 1)[0])


def links_nodes(table: Table, first: int = 0, second: int = 1) -> bool:
    """Tell whether two columns, read as edges, form a connected graph with few loops."""
    try:
        labels, pairs = edge_ends(table, first, second)
    except InputError:  # There are more names than an instance may have nodes.
        return False
    return joins_all(pairs, len(labels))


def joins_all(pairs: Edges, n: int) -> bool:
    """Tell whether the pairs connect all `n` nodes, and at most one pair in 20 is a loop."""
    loops = np.count_nonzero(pairs[:, 0] == pairs[:, 1])
    return bool(n <= len(pairs) + 1 and 20 * loops <= len(pairs) and parts_of(pairs, n)[0] == 1)


def links_numbered_nodes(table: Table) -> bool:
    """Tell whether the first two columns are distinct edges between consecutively numbered nodes.

    The numbers must start at 0 or 1, and no edge may be a loop.
    """
    first, second = (table.whole_values(column) for column in (0, 1))
    if first is None or second is None or (first == second).any():
        return False
    nodes = np.union1d(first, second)
    if nodes[0] > 1 or nodes[-1] - nodes[0] + 1 != len(nodes):
        return False
    return len(np.unique(first * (nodes[-1] + 1) + second)) == len(table)
