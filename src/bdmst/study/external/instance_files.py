"""The plain text files in which a program gets its instance, with the nodes in their order."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from bdmst.errors import InputError
from bdmst.problem.instance import Instance
from bdmst.problem.links import edge_list
from bdmst.problem.validation import MAX_MATRIX_NODES

Rows = Iterator[Iterable[float]]


def chosen_format(instance: Instance, wanted: str | None) -> str:
    """Return the format of the instance's file, or raise `InputError` if it cannot be written so.

    The default is points only where a program that takes them for Euclidean would be right.
    """
    points, metric = instance.points, instance.metric
    is_plane = points is not None and points.shape[1] == 2 and metric and metric.name == "euclidean"
    kind = wanted or ("points" if is_plane else "matrix")
    if kind == "points" and points is None:
        raise InputError("instance_format is points, but this instance has only weights")
    is_dense = kind == "matrix" or (kind == "edges" and instance.graph is None)
    if is_dense and instance.n > MAX_MATRIX_NODES:
        raise InputError(
            f"a weight for every pair is written for at most {MAX_MATRIX_NODES:,} nodes; "
            f"set instance_format to {'edges' if points is None else 'points'}"
        )
    return kind


def write_instance(path: Path, instance: Instance, wanted: str | None) -> None:
    """Write the instance so that its numbers read back exactly. Whole ones have no decimals."""
    with path.open("w") as file:
        for row in FORMATS[chosen_format(instance, wanted)](instance):
            print(*(repr(value).removesuffix(".0") for value in row), file=file)


def _points(instance: Instance) -> Rows:
    assert instance.points is not None
    yield [instance.n]
    yield from instance.points.tolist()


def _matrix(instance: Instance) -> Rows:
    yield [instance.n]
    yield from (row.tolist() for row in instance.dense())


def _edges(instance: Instance) -> Rows:
    edges = edge_list(instance)
    yield [instance.n, len(edges)]
    for edge, weight in zip(edges, instance.edge_weights(edges), strict=True):
        yield [*edge.tolist(), float(weight)]


FORMATS: dict[str, Callable[[Instance], Rows]] = {
    "points": _points,
    "matrix": _matrix,
    "edges": _edges,
}
