"""The table of the built-in encodings, and the loading of a user's own from a folder."""

import os
import re
import sys
import zlib
from functools import cache
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from inspect import isabstract
from pathlib import Path

from bdmst.encoding.interface import Encoding
from bdmst.errors import InputError, unknown_name, wrong_type
from bdmst.problem.instance import Instance, not_an_instance
from bdmst.problem.mst import components

FOLDER_VARIABLE = "BDMST_ENCODINGS"
# The algorithm that runs the paper's EA with an encoding is named by this and the encoding's name.
ALGORITHM_PREFIX = "ea-"
# Raise this whenever a seed would give other genotypes, so that saved runs are recomputed.
BUILT_IN_VERSION = 1

BUILT_IN = {
    "node-depth": "_node_depth:NodeDepth",
    "node-depth-pruefer": "_node_depth:FromPruefer",
    "node-depth-pao": "_node_depth:PaoOnly",
    "node-depth-cao": "_node_depth:CaoOnly",
    "netdir": "_direct:NetDir",
    "edge-sets": "_direct:EdgeSets",
    "edge-sets-heuristic": "_direct:HeuristicEdgeSets",
    "pruefer": "_strings:Pruefer",
    "blob": "_strings:Blob",
    "determinant": "_strings:Determinant",
    "netkeys": "_biases:NetKeys",
    "lnb": "_biases:NodeBiased",
    "lnb-links": "_biases:LinkAndNodeBiased",
}


def encoding_names() -> list[str]:
    """List the names that `encoding_named` accepts.

    Returns:
        The names of the built-in encodings, and then those of the modules in the folder that the
        environment variable `BDMST_ENCODINGS` names, if it is set.

    Raises:
        InputError: If `BDMST_ENCODINGS` names no folder, or a module's name is malformed or taken.
    """
    return [*BUILT_IN, *_own_modules()]


def encoding_named(name: str, instance: Instance) -> Encoding:
    """Make an encoding of the spanning trees of an instance.

    Args:
        name: One of `encoding_names()`, such as "node-depth" or "blob".
        instance: An instance with a weight for every pair of nodes. The direct encodings, which
            are node-depth, NetDir and edge sets, also take a sparse graph.

    Returns:
        A new encoding object, which two threads must not use at once. The genotypes of a built-in
        encoding are NumPy arrays, and its methods raise `InputError` for an argument that is no
        genotype or no generator.

    Raises:
        InputError: If an argument has the wrong type, the name is unknown, a user's module cannot
            be loaded, or the encoding cannot take the instance. That must have at least 3 nodes
            and more than one spanning tree, and unless it is sparse at most `max_nodes`.
    """
    if not isinstance(name, str):
        raise wrong_type("the encoding", "a name such as 'node-depth'", name)
    if not isinstance(instance, Instance):
        raise not_an_instance(instance)
    kind = encoding_class(name)
    if instance.graph is not None and not kind.takes_sparse_graphs:
        raise InputError(
            f"{name} needs a weight for every pair of nodes, and cannot keep to a list of edges; "
            "use node-depth, netdir or edge-sets"
        )
    if instance.graph is None and not 3 <= instance.n <= kind.max_nodes:
        raise InputError(f"{name} takes 3 to {kind.max_nodes:,} nodes, not {instance.n:,}")
    if instance.graph is not None and (components(instance).any() or has_one_tree(instance)):
        raise InputError(f"{name} needs a connected graph that has a cycle")
    return kind(instance)


def has_one_tree(instance: Instance) -> bool:
    """Tell whether a connected instance has just one spanning tree, so that none can be mutated."""
    return (
        instance.n < 3 if instance.graph is None else len(instance.graph.columns) < 2 * instance.n
    )


def encoding_class(name: str) -> type[Encoding]:
    """Return the class of the named encoding, importing its module on first use."""
    if name not in BUILT_IN:
        return _class_in(own_module(name))
    module, attribute = BUILT_IN[name].split(":")
    kind: type[Encoding] = getattr(import_module(f"{__package__}.{module}"), attribute)
    return kind


def encoding_version(name: str) -> int:
    """Return the number by which saved results of an encoding are known to be current.

    For a user's module it is a checksum of the file, so that any edit makes them stale.
    """
    return BUILT_IN_VERSION if name in BUILT_IN else zlib.crc32(own_module(name).read_bytes())


def own_module(name: str) -> Path:
    """Return the file of a user's own encoding."""
    if name not in (modules := _own_modules()):
        raise unknown_name("encoding", name, encoding_names())
    return modules[name]


def _own_modules() -> dict[str, Path]:
    if not (folder := os.environ.get(FOLDER_VARIABLE)):
        return {}
    if not Path(folder).is_dir():
        raise InputError(f"{FOLDER_VARIABLE} names {folder}, which is not a folder")
    modules = {}
    for path in sorted(Path(folder).resolve().glob("[!_.]*.py")):
        name = path.stem.replace("_", "-")
        if not re.fullmatch("[a-z0-9-]+", name):
            raise InputError(f"{path}: name the file with small letters, digits and _ only")
        if name in BUILT_IN or name in modules:
            raise InputError(f"{path}: there is already an encoding called {name}")
        modules[name] = path
    return modules


@cache
def _class_in(path: Path) -> type[Encoding]:
    spec = spec_from_file_location(f"bdmst_encoding_{path.stem}", path)
    assert spec
    module = sys.modules[spec.name] = module_from_spec(spec)
    sys.path.append(str(path.parent))  # for the modules beside it
    try:
        # Python's cache of compiled files would miss an edit of the same size within a second.
        exec(compile(path.read_bytes(), path, "exec"), vars(module))
    except Exception as error:
        raise InputError(f"cannot import {path}: {type(error).__name__}: {error}") from error
    kinds = [
        value
        for value in vars(module).values()
        if isinstance(value, type) and issubclass(value, Encoding) and value.__module__ == spec.name
        if not isabstract(value)
    ]
    if len(kinds) != 1:
        raise InputError(
            f"{path} must define one subclass of bdmst.encoding.Encoding that has draw, decode "
            f"and mutate, but it defines {len(kinds)}"
        )
    return kinds[0]
