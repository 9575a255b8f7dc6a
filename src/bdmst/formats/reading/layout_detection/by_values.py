"""The layouts that a table's shape and values allow, where no heading names their roles."""

from collections.abc import Iterator
from dataclasses import replace

from bdmst.formats.reading.ambiguity import Alternative, Evidence
from bdmst.formats.reading.layout_detection.edge_evidence import links_nodes, links_numbered_nodes
from bdmst.formats.reading.layout_detection.layout import BY_COLUMNS, Layout
from bdmst.formats.reading.options import Options
from bdmst.formats.reading.site_columns import rule_of
from bdmst.formats.reading.table_parsing.headings import hinted_role, is_identifier
from bdmst.formats.reading.table_parsing.matrix_names import is_zero, name_column, split_names
from bdmst.formats.reading.table_parsing.node_names import edge_ends
from bdmst.formats.reading.table_parsing.number_syntax import is_whole
from bdmst.formats.reading.table_parsing.sheet import cell
from bdmst.formats.reading.table_parsing.table import Table

# Up to this size, a square table may also be a few points or edges.
SMALL = 4
MATRIX = Layout("matrix")
EDGES = Layout("edges", {"source": 0, "target": 1})

Alternatives = Iterator[Alternative[Layout]]


def matrix_alternatives(table: Table, is_named: bool) -> Alternatives:
    """Yield the layout of a weight matrix, if the table can be one.

    `is_named` says that the headings name points or edges. The table is then a matrix only if the
    names of its rows are headings too.
    """
    if name_column(table) is not None:
        yield Alternative(MATRIX, "a matrix", "--format matrix", Evidence.NAMED)
        return
    if is_named or table.width < len(table) - 1:
        return
    sheet = split_names(table)[1]
    if (n := len(sheet)) < 2 or sheet.widths.max() != n:
        return
    rows = sheet.rows() if n <= SMALL else []
    if not all(is_zero(cell(row, at)) for at, row in enumerate(rows)):
        return
    halves = [(cell(rows[a], b), cell(rows[b], a)) for a in range(len(rows)) for b in range(a)]
    is_clear = n >= SMALL or all(forth == back or "" in (forth, back) for forth, back in halves)
    evidence = Evidence.NAMED if is_clear else Evidence.SHAPE
    yield Alternative(MATRIX, "a matrix", "--format matrix", evidence, is_default=not is_clear)


def unnamed_alternatives(table: Table, options: Options, nodes: int | None) -> Alternatives:
    """Yield the layouts of points and of edges that fit the values and the option `format`.

    `nodes` is the number of nodes that the file announces, if it does.
    """
    if options.format == "edges":
        yield Alternative(_stated_edges(table), "edges", "--format edges", Evidence.SHAPE)
        return
    numeric = table.numeric_columns
    if options.format == "points":
        yield from _points(table, is_stated=True)
    elif table.width == 3 and numeric == [2]:
        yield Alternative(EDGES, "edges", "--format edges", Evidence.SHAPE)
    elif table.width == 3 and 2 in numeric and _starts_with_whole_pairs(table):
        yield from _edges_or_points(table, nodes)
    elif _links_nodes_spelt_as_floats(table):
        is_sure = links_numbered_nodes(table)
        yield from (
            replace(each, is_default=not is_sure) for each in _points(table, is_stated=True)
        )
        yield Alternative(EDGES, "edges", "--format edges", Evidence.SHAPE, is_default=is_sure)
    else:
        yield from _points(table, is_stated=False)
        yield from _possible_edges(table, nodes)


def _stated_edges(table: Table) -> Layout:
    """Return edges between the first two columns, or else the first two of text if those link."""
    texts = _text_columns(table)[:2]
    if (
        len(texts) == 2
        and texts != [0, 1]
        and not links_nodes(table)
        and links_nodes(table, *texts)
    ):
        return Layout("edges", {"source": texts[0], "target": texts[1]})
    return EDGES


def _text_columns(table: Table) -> list[int]:
    return [at for at in range(table.width) if at not in table.kinds and table.sampled(at)]


def _links_nodes_spelt_as_floats(table: Table) -> bool:
    """Tell whether three columns may be edges that a program wrote from one array of floats."""
    if table.headings or table.width != 3 or len(table.numeric_columns) != 3 or len(table) < 3:
        return False
    return all(table.whole_values(at) is not None for at in (0, 1)) and links_nodes(table)


def _starts_with_whole_pairs(table: Table) -> bool:
    return all(table.whole_numbers(column) is not None for column in (0, 1))


def _edges_or_points(table: Table, nodes: int | None) -> Alternatives:
    """Yield the layouts for three columns of numbers, of which the first two are whole."""
    has_counter, is_linked = table.counts_rows(0), links_numbered_nodes(table)
    if (nodes is not None and len(table) > nodes) or (is_linked and not has_counter):
        yield Alternative(EDGES, "edges", "--format edges", Evidence.SHAPE)
    elif has_counter and not is_linked:
        yield from _points(table, is_stated=False)
    else:
        yield Alternative(EDGES, "edges", "--format edges", Evidence.GUESS)
        yield Alternative(
            points_layout(table, [0, 1, 2]), "points", "--format points", Evidence.GUESS
        )


def _possible_edges(table: Table, nodes: int | None) -> Alternatives:
    """Yield edges if the first two columns of text, or of the table, form a connected graph."""
    texts = _text_columns(table)
    ends = texts[:2] if len(texts) > 1 else [0, 1]
    is_numbered = len(texts) < 2
    if min(len(table), table.sheet.widths.min()) < 2 or (
        is_numbered and not _starts_with_whole_pairs(table)
    ):
        return
    if (is_numbered and table.counts_rows(0) and table.width > 2) or not links_nodes(table, *ends):
        return
    if (
        not is_numbered
        and table.kinds
        and not set(table.sampled(ends[0])) & set(table.sampled(ends[1]))
    ):
        return  # The columns share no name, so one may hold names and the other a category.
    has_keyword = table.width > 2 and len(set(table.sampled(0))) == 1 and ends[0] == 0
    if has_keyword and not table.kinds and table.sheet.separator is None:
        return  # Every line begins with the same command, which would be the centre of a star.
    if nodes is not None and len(edge_ends(table, *ends)[0]) != nodes:
        return
    columns = {"source": ends[0], "target": ends[1]}
    option = "--format edges" if ends == [0, 1] else BY_COLUMNS
    evidence = Evidence.GUESS if table.headings and table.kinds else Evidence.SHAPE
    yield Alternative(Layout("edges", columns), "edges", option, evidence)


def possible_axes(table: Table) -> list[int]:
    """Return the columns of numbers or angles, except those headed as identifiers or as rules."""
    numeric = [at for at, kind in table.kinds.items() if kind in ("number", "angle")]
    numeric = [at for at in numeric if not rule_of(cell(table.headings, at))]
    return [at for at in numeric if not _is_headed_as_identifier(table, at)]


def _is_headed_as_identifier(table: Table, column: int) -> bool:
    heading = cell(table.headings, column)
    return is_identifier(heading) and all(map(is_whole, table.sampled(column)))


def _named_counter(table: Table) -> int | None:
    """Return the first column of numbers if it is an identifier that counts the rows."""
    first = table.numeric_columns[:1]
    return next(
        (at for at in first if at not in possible_axes(table) and table.counts_rows(at)), None
    )


def _points(table: Table, is_stated: bool) -> Alternatives:
    """Yield the layouts of points. `is_stated` means that the user said that these are points."""
    axes = possible_axes(table)
    has_counter = len(axes) > 2 and table.counts_rows(axes[0])
    counter, axes = (axes[0], axes[1:]) if has_counter else (_named_counter(table), axes)
    if is_stated and len(axes) > 2:
        axes = [at for at in axes if hinted_role(cell(table.headings, at)) != "name"] or axes
    layout = points_layout(table, axes, counter)
    description = f"points in {' and '.join(map(table.heading, axes))}"
    if is_stated and axes:
        yield Alternative(layout, description, "--format points", Evidence.SHAPE)
    elif len(axes) == 2:
        # Unknown headings may as well be those of a population and a height.
        is_unknown = any(not is_whole(text) for at in axes if (text := cell(table.headings, at)))
        evidence = Evidence.GUESS if is_unknown else Evidence.SHAPE
        yield Alternative(layout, description, BY_COLUMNS, evidence, is_default=True)
    elif len(axes) == 3 and all(is_whole(text) for text in filter(None, table.headings)):
        yield Alternative(
            layout, "points in 3-D", "--format points", Evidence.SHAPE, is_default=True
        )
        yield from _points_in_two_of_three(table, axes, has_counter)


def _points_in_two_of_three(table: Table, axes: list[int], has_counter: bool) -> Alternatives:
    """Yield points in the plane if one of three numeric columns may be a name or a demand.

    Three columns of fractions, with no row numbers before them, are taken to be coordinates only.
    """
    whole = [at for at in axes if table.whole_numbers(at) is not None]
    spare = whole[0] if len(whole) == 1 else axes[-1]
    if (whole or has_counter) and not all(map(is_zero, table.sampled(spare))):
        layout = points_layout(table, [at for at in axes if at != spare])
        yield Alternative(layout, "points in 2-D", BY_COLUMNS, Evidence.SHAPE)


def points_layout(table: Table, axes: list[int], name: int | None = None) -> Layout:
    """Return the layout of points with these columns as their coordinates, in order."""
    is_in_degrees = len(axes) == 2 and all(table.kinds.get(at) == "angle" for at in axes)
    roles = ["lat", "lon"] if is_in_degrees else ["x", "y", "z"]
    roles += [f"axis {number}" for number in range(4, len(axes) + 1)]
    columns = dict(zip(roles, axes, strict=False))
    return Layout("points", columns if name is None else columns | {"name": name})
