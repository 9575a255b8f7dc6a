"""Write the package's table of best known weights from the outputs of the target `records`."""

import csv
from pathlib import Path

from bdmst.errors import InputError
from bdmst.formats.reading.trees import read_tree
from bdmst.formats.writing.atomic import write_atomically
from bdmst.problem import estein
from bdmst.problem.limits import Limits
from bdmst.study.published import tree_file_name


def write(folder: Path, output: Path) -> None:
    """Write a row for each problem in the folder's optima.csv, once its tree has been verified."""
    rows = csv.DictReader((folder / "optima.csv").read_text().splitlines())
    # Bounds above n - 1 are one problem, and so give one line.
    lines = dict(_line(row, folder / "trees") for row in rows)
    header = "instance,k,weight,lower_bound,fingerprint\n"
    write_atomically(output, header + "".join(lines.values()))


def _line(row: dict[str, str], trees: Path) -> tuple[tuple[str, Limits], str]:
    name, k = row["instance"], int(row["k"])
    if (size_and_number := estein.parse_name(name)) is None:
        raise InputError(f"{name} is not a built-in instance")
    instance, path = estein.estein(*size_and_number), trees / tree_file_name(name, k)
    limits = Limits(k).clipped(instance.n)
    weight = limits.verified(instance, read_tree(path, instance)).weight
    if weight != float(row["weight"]):
        raise InputError(f"{path} weighs {weight}, but optima.csv says {row['weight']}")
    line = f"{name},{limits.k},{weight},{row['lower_bound']},{instance.fingerprint}\n"
    return (name, limits), line
