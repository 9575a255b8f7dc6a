"""The table of algorithms. To add one, write a module and name it here."""

from importlib import import_module
from typing import Any

from bdmst.algorithms.base import Algorithm
from bdmst.errors import unknown_name

DEFAULT_ALGORITHM = "anneal"

# Modules are imported on first use, so that a job loads only what it runs.
ALGORITHMS = {
    "anneal": "anneal:ANNEAL",
    "exact": "exact:EXACT",
    "eanr": "node_depth:EANR",
    "eanp": "node_depth:EANP",
    "ottc": "rivals.constructions:OTTC",
    "ir": "rivals.refinement:IR",
    "cbtc": "rivals.constructions:CBTC",
    "cbtc-i": "rivals.constructions:CBTC_I",
    "rgh": "rivals.constructions:RGH",
    "rgh-i": "rivals.constructions:RGH_I",
    "jr-esea": "rivals.evolutionary:JR_ESEA",
    "jr-pea": "rivals.evolutionary:JR_PEA",
    "pea-i": "rivals.evolutionary:PEA_I",
    "j-pea": "rivals.evolutionary:J_PEA",
    "j-rkea": "rivals.evolutionary:J_RKEA",
}


def algorithm_named(name: str) -> Algorithm[Any]:
    if name not in ALGORITHMS:
        raise unknown_name("algorithm", name, ALGORITHMS)
    module, attribute = ALGORITHMS[name].split(":")
    algorithm: Algorithm[Any] = getattr(import_module(f"{__name__}.{module}"), attribute)
    return algorithm
