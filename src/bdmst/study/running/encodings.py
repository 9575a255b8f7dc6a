"""Sample one encoding for the target `encodings`: its initial trees, walks and locality."""

from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from bdmst.encoding.catalogue import encoding_class
from bdmst.study.running import mpi
from bdmst.study.running.bias import RandomInstance
from bdmst.study.storing.tidy import write_csv

SAMPLES = ("initializers", "walks", "locality")


class SampleTask(NamedTuple):
    """One rank's task: one of `SAMPLES`, on the random instance with this size and number."""

    sample: str
    n: int
    number: int


def sample(name: str, settings: Mapping[str, Any], seed: int, ranks: int, folder: Path) -> None:
    """Write a CSV for each of `SAMPLES`, leaving out the sizes above the encoding's limit."""
    work = partial(_measure, name, settings, seed)
    with mpi.rank_pool(ranks) as pool:
        if not pool.is_leader:
            pool.serve(work)
            return
        tables = {task: table for _, task, table in pool.distribute(_tasks(name, settings), work)}
    for kind in SAMPLES:
        own = [tables[task] for task in sorted(tables) if task.sample == kind]
        table = pd.concat(own) if own else pd.DataFrame(columns=["encoding"])
        write_csv(table, folder / f"{kind}.csv")


def _tasks(name: str, settings: Mapping[str, Any]) -> Iterator[SampleTask]:
    for kind in SAMPLES:
        for n in [settings["walk_nodes"]] if kind == "walks" else settings["sizes"]:
            if n <= encoding_class(name).max_nodes:
                yield from (SampleTask(kind, n, i + 1) for i in range(settings["instances"]))


def _measure(name: str, settings: Mapping[str, Any], seed: int, task: SampleTask) -> pd.DataFrame:
    instance = RandomInstance(task.n, task.number, seed)
    if task.sample == "initializers":
        columns = instance.moments(name, settings["trees"])
    elif task.sample == "walks":
        columns = instance.walk(name, settings)
    else:
        columns = instance.changes(name, settings["trees"])
    return pd.DataFrame({"encoding": name, "n": task.n, "number": task.number} | columns)
