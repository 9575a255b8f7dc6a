"""Draw genotype.png for concepts.md: a tree, its genotype, and both after PAO and CAO.

Every edge and every number comes from `bdmst.encoding`. Run it as `python docs/draw_genotype.py`.
"""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from bdmst.encoding import Genotype, cao, decode, encode, pao

EDGES = [(1, 2), (2, 3), (1, 4), (4, 5), (5, 6), (5, 7), (7, 8), (4, 9)]
P, R, A = 5, 8, 3
SUBTREE_COLOUR, EXCHANGED_COLOUR = "#bfe0f5", "#d55e00"
NODE_ROW, DEPTH_ROW = 7.1, 7.9  # below the deepest node of any panel


def draw(axes: Axes, genotype: Genotype, original: Genotype, roles: dict[int, str]) -> None:
    """Draw a tree with each node above its column of the genotype, at the height of its depth."""
    places = {node: (column, genotype.depths[column]) for column, node in enumerate(genotype.nodes)}
    moved = original.subtree(P)
    for parent, child in decode(genotype):
        exchanged = parent not in moved and child in moved
        axes.plot(
            *zip(places[parent], places[child], strict=True),
            color=EXCHANGED_COLOUR if exchanged else "0.3",
            linewidth=3 if exchanged else 1.2,
        )
    for node, (column, depth) in places.items():
        colour = SUBTREE_COLOUR if node in moved else "white"
        axes.scatter(column, depth, s=330, facecolor=colour, edgecolor="0.3", zorder=3)
        axes.text(column, depth, str(node), ha="center", va="center_baseline")
        if node in roles:
            axes.text(column - 0.5, depth + 0.5, roles[node], ha="center", style="italic", size=13)
        for row, value in (NODE_ROW, node), (DEPTH_ROW, depth):
            axes.add_patch(Rectangle((column - 0.5, row - 0.4), 1, 0.8, fc=colour, ec="0.3"))
            axes.text(column, row, str(value), ha="center", va="center_baseline")
    axes.set(xlim=(-0.6, len(places) - 0.4), ylim=(DEPTH_ROW + 0.5, -0.5), xticks=[])
    axes.set_yticks([NODE_ROW, DEPTH_ROW], ["node", "depth"])
    axes.tick_params(length=0)
    axes.set_frame_on(False)


def main() -> None:
    """Save the three panels beside this script."""
    tree = encode(EDGES, root=1)
    panels = {
        "A tree and its genotype": (tree, {P: "p", R: "r", A: "a"}),
        f"After PAO with p = {P}, a = {A}": (pao(tree, P, A), {P: "p", A: "a"}),
        f"After CAO with p = {P}, r = {R}, a = {A}": (cao(tree, P, R, A), {P: "p", R: "r", A: "a"}),
    }
    figure = Figure(figsize=(9.6, 3.6), layout="constrained")
    row = figure.subplots(1, len(panels), sharey=True)
    for axes, (title, (genotype, roles)) in zip(row, panels.items(), strict=True):
        draw(axes, genotype, tree, roles)
        axes.set_title(title)
    figure.savefig(Path(__file__).with_name("genotype.png"), dpi=150)


if __name__ == "__main__":
    main()
