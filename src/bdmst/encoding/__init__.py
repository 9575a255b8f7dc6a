"""The node-depth encoding of de Lima, Rothlauf and Delbem (GECCO 2008), and its rivals."""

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
