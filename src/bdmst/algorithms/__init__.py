"""The table of algorithms, by the names that users give. docs/algorithms.md describes them.

To add one, write a module that defines a `base.Algorithm`, and name it in `ALGORITHMS`.
"""

from importlib import import_module
from typing import Any

from bdmst.algorithms.base import Algorithm
from bdmst.encoding.catalogue import ALGORITHM_PREFIX, BUILT_IN, encoding_names
from bdmst.errors import unknown_name

DEFAULT_ALGORITHM = "anneal"
WITH_ENCODING = "node_depth.encoded:with_encoding"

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
    "gruber-vns": "rivals.gruber:VNS",
    "gruber-ea": "rivals.gruber:EA",
    "gruber-aco": "rivals.gruber:ACO",
    **{ALGORITHM_PREFIX + name: WITH_ENCODING for name in BUILT_IN},
}


def algorithm_names() -> list[str]:
    """Return the names in the table, and one for each encoding that a researcher has added."""
    return list(dict.fromkeys([*ALGORITHMS, *(ALGORITHM_PREFIX + e for e in encoding_names())]))


def algorithm_named(name: str) -> Algorithm[Any]:
    """Import and return the algorithm of this name, or raise `InputError` if there is none."""
    if name not in ALGORITHMS and name not in algorithm_names():
        raise unknown_name("algorithm", name, algorithm_names())
    module, attribute = ALGORITHMS.get(name, WITH_ENCODING).split(":")
    found = getattr(import_module(f"{__name__}.{module}"), attribute)
    algorithm: Algorithm[Any] = found(name) if callable(found) else found
    return algorithm
