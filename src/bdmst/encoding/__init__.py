"""The node-depth encoding of de Lima, Rothlauf and Delbem (GECCO 2008), section 2."""

from bdmst.encoding.genotype import (
    Genotype,
    cao,
    decode,
    encode,
    pao,
    random_node_depth,
    random_pruefer,
)

__all__ = ["Genotype", "cao", "decode", "encode", "pao", "random_node_depth", "random_pruefer"]
