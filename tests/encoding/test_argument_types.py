"""An argument of a wrong type gives an `InputError`, in everything `bdmst.encoding` exports."""

import numpy as np
import pytest
from oracles import assert_no_other_errors, small_instance

from bdmst import InputError
from bdmst.encoding import (
    Encoding,
    Genotype,
    cao,
    decode,
    encode,
    encoding_named,
    pao,
    random_node_depth,
    random_pruefer,
)

TREE = Genotype([0, 1, 2, 3], [0, 1, 2, 1])
INSTANCE = small_instance("points", 4, 0)
BLOB = encoding_named("blob", INSTANCE)
RANDOM = np.random.default_rng(1)


class Own(Encoding):
    draw = decode = mutate = None


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (Genotype, {"nodes": [0, 1], "depths": [0, 1]}),
        (TREE.subtree, {"node": 1}),
        (encode, {"edges": [(0, 1)], "root": 0}),
        (decode, {"genotype": TREE}),
        (pao, {"genotype": TREE, "p": 1, "a": 3}),
        (cao, {"genotype": TREE, "p": 1, "r": 2, "a": 3}),
        (random_node_depth, {"n": 4, "seed": 1}),
        (random_pruefer, {"n": 4, "seed": 1}),
        (encoding_named, {"name": "blob", "instance": INSTANCE}),
        (Own, {"instance": INSTANCE}),
        (BLOB.draw, {"random": RANDOM}),
        (BLOB.decode, {"genotype": [0, 1]}),
        (BLOB.mutate, {"genotype": [0, 1], "random": RANDOM}),
    ],
)
def test_no_odd_value_raises_anything_but_an_input_error(function, arguments):
    assert_no_other_errors(function, arguments)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Genotype("ab", None), "nodes must be a sequence of integers, not 'ab'"),
        (lambda: Genotype([0, 1], None), "depths must be a sequence of integers, not None"),
        (lambda: decode([1, 2]), r"genotype must be a Genotype, .* not \[1, 2\]"),
        (lambda: pao(None, 1, 3), "genotype must be a Genotype"),
        (lambda: encoding_named([], 5), r"encoding must be a name .*, not \[\]"),
        (lambda: encoding_named("blob", "estein10-1"), "instance must be an Instance"),
        (lambda: Own(5), "instance must be an Instance"),
        (lambda: BLOB.draw(1), "random must be a numpy.random.Generator, not 1"),
        (lambda: BLOB.decode([0, [1]]), "genotype must be an array of whole numbers"),
    ],
)
def test_the_error_names_the_argument(call, message):
    with pytest.raises(InputError, match=message):
        call()
