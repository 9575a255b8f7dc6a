"""Tree encodings: ways to write a spanning tree as a genotype that an algorithm can mutate.

`Genotype`, `encode`, `decode`, `pao`, `cao` and the two `random_` functions are the node-depth
encoding of de Lima, Rothlauf and Delbem (GECCO 2008), section 2. `Encoding` is the interface that
it shares with the other encodings that the paper names, and `encoding_named` gives any of them.
"""

from bdmst.encoding.catalogue import encoding_named, encoding_names
from bdmst.encoding.genotype import (
    Genotype,
    cao,
    decode,
    encode,
    pao,
    random_node_depth,
    random_pruefer,
)
from bdmst.encoding.interface import Encoding

__all__ = [
    "Encoding",
    "Genotype",
    "cao",
    "decode",
    "encode",
    "encoding_named",
    "encoding_names",
    "pao",
    "random_node_depth",
    "random_pruefer",
]
