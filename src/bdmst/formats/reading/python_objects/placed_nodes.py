"""The positions of a graph's nodes, which are among their attributes."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

from bdmst.errors import InputError
from bdmst.formats.reading.ambiguity import Alternative, Evidence, decide
from bdmst.formats.reading.context import Context, format_names
from bdmst.formats.reading.instance_building.points import read_points
from bdmst.formats.reading.layout_detection.by_headings import named_alternatives
from bdmst.formats.reading.layout_detection.by_values import points_layout, possible_axes
from bdmst.formats.reading.layout_detection.choice import choose_layout, columns_option
from bdmst.formats.reading.layout_detection.layout import Layout
from bdmst.formats.reading.python_objects.dictionaries import Attributes, table_of_dictionaries
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.problem.instance import Instance

Nodes = Mapping[Hashable, Attributes]


def read_nodes(nodes: Nodes, context: Context, has_own_names: bool = True) -> Instance:
    """Read the nodes as points. With `has_own_names`, an attribute may name them."""
    if (points := _listed_positions(nodes)) and not context.options.gives_layout():
        context.columns["position"] = "pos"
        return Instance.from_points(points, context.options.metric or "euclidean", labels=[*nodes])
    names = list(nodes)
    table = table_of_dictionaries(list(nodes.values()), "node", context, names)
    context.options = replace(context.options, format="points")
    columns = dict(_layout(table, context).columns)
    if not has_own_names:
        columns.pop("name", None)
        context.options = replace(context.options, columns={"name": None})
    instance = read_points(table, columns, context)
    if "name" in context.columns:
        return instance
    rows: Any = instance.labels
    return replace(instance, labels=tuple(names[row] for row in rows))


def read_sites(nodes: Nodes, context: Context) -> Instance:
    """Read the nodes as points under their names in the graph, to measure its edges."""
    roles = context.options.column_roles()
    positional = {role: roles[role] for role in roles.keys() - {"source", "target", "weight"}}
    options = replace(context.options, columns=positional or None)
    return read_nodes(nodes, replace(context, options=options), has_own_names=False)


def distance_option(nodes: Nodes, context: Context) -> str | None:
    """Return the option that weighs edges by their ends' distance, if the nodes have positions."""
    trial = Context(replace(context.options, drop_unplaced=True))
    try:
        sites = read_sites(nodes, trial)
    except InputError:
        return None
    assert sites.metric is not None
    lacks_some = sites.n < len(nodes) and not context.options.drop_unplaced
    return f"--metric {sites.metric.name}" + " --drop-unplaced" * lacks_some


def _listed_positions(nodes: Nodes) -> list[Any] | None:
    """Return each node's attribute pos, in which NetworkX keeps a list of coordinates."""
    points = [fields.get("pos") for fields in nodes.values()]
    return (
        None if any(each is None or isinstance(each, str | Mapping) for each in points) else points
    )


def _layout(table: Table, context: Context) -> Layout:
    """Return the columns of the positions. Attributes are often no coordinates, so names decide."""
    is_named = any(each.value.kind == "points" for each in named_alternatives(table))
    if is_named or context.options.gives_layout():
        return choose_layout(table, context)
    axes = [at for at in possible_axes(table) if not set(table.sampled(at)) <= {"0", "1"}]
    if len(axes) < 2:
        metric, names = context.options.metric, format_names(table.headings) or "none"
        need = f"the metric {metric} needs points, but " if metric else ""
        raise InputError(
            f"{need}its nodes have no coordinates such as x and y, or lat and lon "
            f"(their attributes: {names})"
        )
    layout = points_layout(table, axes)
    description = f"those in {' and '.join(map(table.heading, axes))}"
    option = columns_option(points_layout(table, axes[:3]), table, context.options)
    return decide(
        "the coordinates", [Alternative(layout, description, option, Evidence.GUESS, True)], context
    )
