"""A picture of a tree: on its points if it has any, else in rings around its centre."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.ticker import Formatter, MaxNLocator

from bdmst.formats.writing.earth import best_west, longitudes_and_latitudes, short_way
from bdmst.formats.writing.escaping import on_one_line
from bdmst.formats.writing.figures import GREY, RED
from bdmst.problem.arrays import Floats, Ints
from bdmst.problem.instance import Instance
from bdmst.problem.tree import Tree, rooted_at_centre

SIZE_INCHES = 7.5, 6.6
MOST_NAMES = 80
LONGEST_NAME = 24
BUILT_STYLE: dict[str, Any] = {"color": "black", "linestyle": (0, (2, 1.5)), "linewidth": 1.8}


def draw_tree(panel: Axes, instance: Instance, tree: Tree) -> None:
    """Draw a tree, with its edges coloured by their hops from the centre or the roots."""
    parents, depths = rooted_at_centre(instance.n, tree)
    panel.grid(visible=False)
    places = _map(panel, instance.placed)
    if places is None:
        places = _rings(parents, depths)
        panel.set(aspect="equal")
        panel.set_axis_off()
    levels = depths[tree.edges].max(axis=1, initial=0)
    deepest = max(1, depths.max())
    thickness = min(1.0, 6 / instance.n**0.28) * (3.0 - 2.1 * levels / deepest)
    is_new = np.ones(len(levels), bool) if tree.built is None else ~tree.built
    segments, edges = _segments(instance.placed, places[tree.edges[is_new]])
    lines = LineCollection(
        segments, linewidths=thickness[is_new][edges], array=levels[is_new][edges]
    )
    lines.set_clim(0, 1.15 * deepest)  # the palette's last yellow is faint on white
    panel.add_collection(lines)
    x, y = places.T
    panel.scatter(
        x[depths >= 0], y[depths >= 0], s=min(14, 2500 / instance.n), color="black", lw=0, zorder=3
    )
    panel.scatter(x[depths == 0], y[depths == 0], s=70, color=RED, zorder=4)
    _draw_built_and_dropped(panel, instance, tree, places, places[tree.edges[~is_new]])
    origin = "a root (large dot)" if tree.roots else "the centre (large dot)"
    bar = panel.figure.colorbar(lines, ax=panel, shrink=0.6, label=f"Hops from {origin}")
    bar.ax.set_ylim(0, deepest)
    bar.ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    _name_nodes(panel, instance, places)
    panel.margins(0.07)
    reach = f"{tree.depth} hops" if tree.roots else f"diameter {tree.diameter}"
    panel.set_title(f"{on_one_line(instance.name)}: weight {tree.weight:,.7g}, {reach}")


def _draw_built_and_dropped(
    panel: Axes, instance: Instance, tree: Tree, places: Floats, built: Floats
) -> None:
    """Draw the built links and the dropped nodes, with a legend if there are any."""
    handles = []
    if len(built):
        panel.add_collection(LineCollection(_segments(instance.placed, built)[0], **BUILT_STYLE))
        handles.append(Line2D([], [], label="Built link", **BUILT_STYLE))
    if tree.dropped:
        x, y = places[list(tree.dropped)].T
        handles += panel.plot(x, y, "x", color=GREY, label="Dropped: out of reach")
    if handles:
        label = "Gateway" if tree.roots else "Centre"
        handles.insert(0, Line2D([], [], color=RED, marker="o", ms=8, ls="", label=label))
        below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.08), "ncols": 3}
        # Rings have no axis to stand below, but empty corners.
        panel.legend(handles=handles, **(below if panel.axison else {"loc": "lower left"}))


def _map(panel: Axes, instance: Instance) -> Floats | None:
    points = instance.points
    if points is None or points.shape[1] < 2:
        return None
    if instance.is_on_earth:
        places = longitudes_and_latitudes(instance, best_west(instance))
        stretch = 1 / max(0.2, np.cos(np.radians(places[:, 1].mean())))
        panel.set(xlabel="Longitude", ylabel="Latitude")
        panel.xaxis.set_major_formatter(lambda degrees, _: _longitude(degrees))
        is_wide = np.ptp(places[:, 0]) > 90  # filling the frame would invent latitudes past 90
        panel.set_aspect(stretch, adjustable="box" if is_wide else "datalim")
        return places
    panel.set(xlabel="x", ylabel="y")
    panel.ticklabel_format(scilimits=(-5, 9), useOffset=False)  # Northings are in the millions.
    panel.set_aspect("equal", adjustable="datalim")
    return points[:, :2]


def _longitude(degrees: float) -> str:
    return Formatter.fix_minus(f"{180 - (180 - degrees) % 360:.8g}")


def _segments(instance: Instance, ends: Floats) -> tuple[list[Any], list[int]]:
    """Return the lines to draw and the edge of each. An edge that leaves the map needs two."""
    if not instance.is_on_earth:
        return list(ends), list(range(len(ends)))
    west = best_west(instance)
    parts = [short_way(first, second, west) for first, second in ends.tolist()]
    edges = [edge for edge, lines in enumerate(parts) for _ in lines]
    return [line for lines in parts for line in lines], edges


def _rings(parents: Ints, depths: Ints) -> Floats:
    """Place the nodes in rings by depth, giving each subtree a sector that fits its leaves."""
    depths = np.where(depths < 0, depths.max() + 1, depths)  # Dropped nodes lie outermost.
    top_down = np.lexsort((parents >= 0, depths))
    leaves = np.zeros(len(parents))
    for node in top_down[::-1]:
        leaves[node] = max(leaves[node], 1)
        if parents[node] >= 0:
            leaves[parents[node]] += leaves[node]
    starts, used = np.zeros(len(parents)), np.zeros(len(parents) + 1)
    for node in top_down:
        # Roots share the whole circle, whose used part is the last entry.
        starts[node] = used[parents[node]] + (starts[parents[node]] if parents[node] >= 0 else 0)
        used[parents[node]] += leaves[node]
    angles = 2 * np.pi * (starts + leaves / 2) / used[-1]
    radii = depths + 0.5 * (np.count_nonzero(depths == 0) > 1)
    if ((depths == 0) & (parents >= 0)).any():
        angles[top_down[0]] = angles[top_down[1]] + np.pi
    return np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])


def _name_nodes(panel: Axes, instance: Instance, places: Floats) -> None:
    has_own_names = not isinstance(instance.labels, range) or instance.points is None
    if has_own_names and instance.n <= MOST_NAMES:
        for label, (x, y) in zip(instance.labels, places, strict=True):
            name = on_one_line(str(label))[:LONGEST_NAME]
            panel.annotate(name, (x, y), (4, 3), textcoords="offset points", fontsize=7.5, zorder=5)
