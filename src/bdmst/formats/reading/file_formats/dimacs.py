"""The reader of DIMACS graphs and SteinLib's STP files, whose lines begin with a keyword."""

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context, format_count
from bdmst.formats.reading.instance_building.edges import edge_weights
from bdmst.formats.reading.instance_building.weights import by_distance, from_edge_list
from bdmst.formats.reading.layout_detection.weight_column import note_unit_weights
from bdmst.formats.reading.options import means_no_column
from bdmst.formats.reading.table_parsing.node_names import numbered_nodes
from bdmst.formats.reading.table_parsing.number_syntax import is_whole
from bdmst.formats.reading.table_parsing.sheet import Sheet
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.formats.reading.unsupported_formats import AS_GRAPH, unsupported_format
from bdmst.problem.instance import Instance
from bdmst.problem.validation import check_size

EDGE_WORDS = ("e", "a")
POINT_WORDS = ("dd", "ddd", "v")
# The numbers in these DIMACS problems are capacities, flows or clauses, and not weights.
OTHER_PROBLEMS = ("max", "min", "cnf", "wcnf")
SIZE_WORDS = {"nodes": "nodes", "edges": "edges", "arcs": "edges"}


def read(data: bytes, context: Context) -> Instance:
    """Read a graph whose nodes are numbered from 1.

    The nodes' coordinates are read instead if the file has them and either lists no edges or is
    read with the format "points".
    """
    sheet = Sheet.from_text(data, None)
    sizes = _sizes(sheet)
    if terminals := len(_lines_of(sheet, ("t",))):
        context.note(
            f"its {format_count(terminals, 'terminal')} played no role: a tree spans all nodes"
        )
    edges, points = _lines_of(sheet, EDGE_WORDS), _lines_of(sheet, POINT_WORDS)
    if len(points) and (context.options.format == "points" or not len(edges)):
        return _read_points(Table([], points), sizes["nodes"], context)
    # Some files count each edge in both directions.
    if sizes.get("edges", len(edges)) not in (len(edges), 2 * len(edges)) or not len(edges):
        raise InputError(
            f"it announces {sizes.get('edges', 0):,} edges, but has {len(edges):,}: "
            "it is truncated or damaged"
        )
    table = Table([], edges)
    table.check_widths()
    roles, labels = context.options.column_roles(), range(1, sizes["nodes"] + 1)
    is_declined = "weight" in roles and means_no_column(roles["weight"], ())
    is_weighted = table.width > 3 and not is_declined
    pairs = numbered_nodes(table.numbers((1, 2)), len(labels), edges)
    if len(points) and context.options.metric and not is_weighted:
        sites = _read_points(Table([], points), len(labels), context)
        return by_distance(
            sites, np.argsort(np.array(sites.labels)).astype(np.int32)[pairs], context
        )
    context.ignore(["the coordinates"] if len(points) else [])
    if not is_weighted and not is_declined:
        note_unit_weights(context, "--metric euclidean" if len(points) else None)
    weights = edge_weights(table, 3 if is_weighted else None, context)
    return from_edge_list(labels, pairs, weights, context, bool(edges.starting_with("aA").any()))


def tree_ends(data: bytes) -> list[tuple[str, str]]:
    """Return the location and the name of both ends of every edge, for reading a tree."""
    edges = _lines_of(Sheet.from_text(data, None), EDGE_WORDS)
    pairs = enumerate(zip(edges.texts(1), edges.texts(2), strict=True))
    return [(edges.location(row), name) for row, pair in pairs for name in pair]


def _lines_of(sheet: Sheet, words: tuple[str, ...]) -> Sheet:
    initials = "".join(word[0] for word in words)
    by_initial = sheet[sheet.starting_with(initials + initials.upper())]
    return by_initial[np.array([text.lower() in words for text in by_initial.texts(0)], dtype=bool)]


def _sizes(sheet: Sheet) -> dict[str, int]:
    """Return the counts of nodes and edges, from "p edge 6 8" or from "Nodes 6" and "Edges 8"."""
    sizes: dict[str, int] = {}
    for word, *rest in _lines_of(sheet[:1000], ("p", *SIZE_WORDS)).rows():
        numbers = [int(text) for text in rest if is_whole(text)]
        if word.lower() != "p":
            sizes |= {SIZE_WORDS[word.lower()]: number for number in numbers}
        elif rest[:1] and rest[0].lower() in OTHER_PROBLEMS:
            raise unsupported_format(f"a DIMACS {rest[0]} problem", AS_GRAPH)
        else:
            sizes |= dict(zip(("nodes", "edges"), numbers, strict=False))
    if "nodes" not in sizes:
        raise InputError("it does not give its number of nodes")
    check_size(sizes["nodes"])
    return sizes


def _read_points(table: Table, nodes: int, context: Context) -> Instance:
    if len(table) != nodes:
        raise InputError(f"it announces {nodes:,} nodes, but has coordinates for {len(table):,}")
    table.check_widths()
    labels = (numbered_nodes(table.numbers([1]), nodes, table.sheet)[:, 0] + 1).tolist()
    if context.options.metric is None:
        context.note("it gives no metric, so distances are Euclidean; --metric changes that")
    points = table.numbers(range(2, max(table.width, 4)))
    return Instance.from_points(points, context.options.metric or "euclidean", labels=labels)
