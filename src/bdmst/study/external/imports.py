"""Find the modules of a user's own that some Python files import, without running them.

A module is the user's own unless it belongs to Python, to an installed package or to bdmst.
"""

import ast
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from importlib.machinery import PathFinder
from importlib.util import cache_from_source
from pathlib import Path

NOT_THE_USERS = [
    Path(str(folder)).resolve()
    for folder in (
        *map(sysconfig.get_path, ("stdlib", "platstdlib", "purelib", "platlib")),
        *site.getsitepackages(),
        site.getusersitepackages(),
        Path(__file__).parents[2],
    )
]


def is_users(path: Path) -> bool:
    """Return whether a resolved path lies outside Python, its installed packages and bdmst."""
    return not any(map(path.is_relative_to, NOT_THE_USERS))


def loaded_files() -> list[Path]:
    """Return the files of the user's own modules that this process has imported."""
    names = (
        getattr(module, "__dict__", {}).get("__file__") for module in list(sys.modules.values())
    )
    paths = (Path(name).resolve() for name in names if isinstance(name, str))
    return [path for path in paths if is_users(path) and path.is_file()]


def with_imports(files: Iterable[Path]) -> list[Path]:
    """Return these files, and all of the user's own that their import statements can reach.

    Statements inside functions count too. Modules are sought beside the files, on `sys.path` and in
    the current folder.
    """
    waiting = [path.resolve() for path in files]
    folders = [*dict.fromkeys(str(path.parent) for path in waiting), *sys.path, str(Path.cwd())]
    found = set()
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += filter(is_users, _imported_by(path, folders))
    return sorted(found)


def _imported_by(path: Path, folders: Sequence[str]) -> Iterator[Path]:
    try:
        code = ast.parse(path.read_bytes() if path.suffix == ".py" else "")
    except (SyntaxError, ValueError):
        return  # importing it will say so, if that ever happens
    for node in ast.walk(code):
        if isinstance(node, ast.Import):
            for alias in node.names:
                yield from _files_of(alias.name.split("."), folders)
        elif isinstance(node, ast.ImportFrom):
            above = [str(path.joinpath(*[".."] * node.level).resolve())] if node.level else folders
            package = node.module.split(".") if node.module else []
            for alias in node.names:
                yield from _files_of([*package, alias.name], above)
            if node.level:
                yield from _files_of(["__init__"], above)


def _files_of(names: Sequence[str], folders: Sequence[str]) -> Iterator[Path]:
    """Yield the file of each module along a dotted name, as far as they exist."""
    for name in names:
        if (spec := PathFinder.find_spec(name, folders)) is None:
            return
        if spec.origin:
            yield Path(spec.origin).resolve()
        # A package without __init__.py would look for its folders on sys.path if it were asked.
        folders = (
            [str(Path(spec.origin).parent)] if spec.origin else [f"{at}/{name}" for at in folders]
        )
        if spec.origin and spec.submodule_search_locations is None:
            return


def remove_stale_bytecode(files: Iterable[Path]) -> None:
    """Remove bytecode that is older than its source.

    Python itself misses an edit that keeps the file's size and falls within the same second.
    """
    for source in files:
        with suppress(OSError):
            if (
                cached := Path(cache_from_source(source))
            ).stat().st_mtime <= source.stat().st_ctime:
                cached.unlink()
