"""The optional libraries for maps, which the extra bdmst[gis] installs."""

from importlib.util import find_spec

from bdmst.errors import InputError

LIBRARIES = ("pyogrio", "pyproj", "shapely")
ADVICE = "the extra bdmst[gis]; in bdmst's folder, run: pip install '.[gis]'"


def is_installed() -> bool:
    """Tell whether the libraries are there, without the time that importing them takes."""
    return all(map(find_spec, LIBRARIES))


def require(task: str) -> None:
    """Raise `InputError` if the libraries that a task such as "reading KML" needs are missing."""
    if not is_installed():
        raise InputError(f"{task} needs {ADVICE}")
