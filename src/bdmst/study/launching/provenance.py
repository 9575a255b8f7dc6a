"""The resolved configuration that a study leaves with its results, and the commits behind it."""

import json
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from bdmst._version import __version__
from bdmst.formats.writing.atomic import write_atomically
from bdmst.study.planning.names import RESULTS

CHECKOUT = Path(__file__).parents[4]


def write_configuration(config: Mapping[str, Any]) -> None:
    """Write every setting to results/config.yaml, which --configfile takes."""
    # An installed package may lie inside some other project's repository.
    ours = _commit(CHECKOUT) if (CHECKOUT / "Snakefile").exists() else "unknown"
    heading = (
        "# The settings of the last study in this folder, with all defaults.\n"
        f"# bdmst {__version__}, commit {ours}\n"
        f"# The study's folder: commit {_commit(Path.cwd())}\n"
    )
    plain = json.loads(json.dumps(config))  # from a JSON file, Snakemake gives ordered dictionaries
    text = yaml.safe_dump(plain, sort_keys=False, allow_unicode=True, default_flow_style=None)
    write_atomically(RESULTS / "config.yaml", heading + text)


def _commit(folder: Path) -> str:
    command = ["git", "describe", "--always", "--abbrev=40", "--exclude=*", "--dirty= with changes"]
    try:
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=10)
    except (OSError, subprocess.TimeoutExpired):
        return "unknown"
    return done.stdout.strip() or "unknown"
