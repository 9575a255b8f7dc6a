"""What every encoding promises, and what happens to one that a researcher adds."""

from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from oracles import assert_valid, edge_set, small_instance

import bdmst
from bdmst.algorithms import algorithm_named
from bdmst.encoding import encoding_named, encoding_names

EXAMPLE = (Path(__file__).parents[2] / "examples/encodings/two_levels.py").read_text()
every_encoding = pytest.mark.parametrize("name", encoding_names())


@every_encoding
@pytest.mark.parametrize("n", [3, 4, 17, 70])
def test_mutation_gives_new_trees_and_leaves_the_parent_unchanged(name, n):
    encoding, random = encoding_named(name, small_instance("ties", n, n)), np.random.default_rng(n)
    genotype, changes = encoding.draw(random), 0
    for _ in range(40):
        before = genotype.copy()
        child = encoding.mutate(genotype, random)
        tree = nx.Graph(encoding.decode(child).tolist())
        assert nx.is_tree(tree) and set(tree) == set(range(n)) and np.array_equal(genotype, before)
        changes += not np.array_equal(child, genotype)
        genotype = child
    assert changes >= 10


@pytest.mark.parametrize("name", ["netkeys", "lnb", "lnb-links"])
def test_a_mutation_redraws_one_bias_and_can_reach_each(name):
    encoding, random = encoding_named(name, small_instance("ties", 3, 0)), np.random.default_rng(1)
    parent = encoding.draw(random)
    changed = np.array([encoding.mutate(parent, random) != parent for _ in range(100)])
    # A link's bias is stored twice, and the diagonal of the links holds zeros.
    assert np.array_equal(changed.any(axis=0), parent != 0)
    assert all(len(set(parent[where])) == 1 for where in changed)


@every_encoding
def test_what_is_no_genotype_is_refused(name):
    encoding = encoding_named(name, small_instance("points", 6, 0))
    good = encoding.draw(np.random.default_rng(1))
    wrapping = good.astype(np.int64) + 2**32
    for bad in (good[..., 1:], good + 7, good - 7, good * np.nan, wrapping, "text", None):
        with pytest.raises(bdmst.InputError, match="genotype"):
            encoding.decode(bad)


@pytest.mark.parametrize("parents", [[-1, 2, 1, 0], [-1, 0, -1, 2], [1, 2, 3, 0], [-1, 1, 0, 0]])
def test_parents_that_are_no_tree_are_refused(parents):
    encoding = encoding_named("netdir", small_instance("points", 4, 0))
    with pytest.raises(bdmst.InputError, match="one tree"):
        encoding.mutate(parents, np.random.default_rng(1))


@pytest.mark.parametrize(
    ("name", "weights", "links", "nodes"),
    [("netkeys", 0, 1, 0), ("lnb", 1, 0, 1), ("lnb-links", 1, 1, 1)],
)
def test_biases_decode_to_kruskals_tree(name, weights, links, nodes):
    instance = small_instance("points", 37, 0)
    encoding, dense = encoding_named(name, instance), instance.dense()
    biases = encoding.draw(np.random.default_rng(1))
    costs = weights * dense / dense.max() + links * biases[-37:]
    costs = costs + nodes * (biases[0] + biases[0][:, None])
    expected = nx.minimum_spanning_tree(nx.from_numpy_array(np.triu(costs, 1)))
    assert edge_set(encoding.decode(biases).tolist()) == edge_set(expected.edges)


def test_sizes_past_the_limit_are_refused():
    with pytest.raises(bdmst.InputError, match="ea-netkeys takes at most 250 nodes, not 500"):
        bdmst.solve("estein500-1", 20, algorithm="ea-netkeys")
    with pytest.raises(bdmst.InputError, match="lnb takes 3 to 250 nodes, not 500"):
        encoding_named("lnb", bdmst.load("estein500-1"))


@pytest.fixture
def add_module(tmp_path, monkeypatch):
    monkeypatch.setenv("BDMST_ENCODINGS", str(tmp_path))
    return lambda text, name="my_own.py": (tmp_path / name).write_text(text)


def solve_with_own():
    return bdmst.solve("estein20-1", 4, algorithm="ea-my-own", parameters={"evaluations": 300})


def test_a_module_in_the_folder_becomes_an_encoding_and_an_algorithm(add_module):
    add_module(EXAMPLE)
    result, version = solve_with_own(), algorithm_named("ea-my-own").version
    assert_valid(result, 4)
    assert encoding_names()[-1] == "my-own" and result.edges == solve_with_own().edges
    # Its mutation works in place, which must not reach the members.
    assert result.runs[0].trace[-1][2] == pytest.approx(result.weight)
    add_module(EXAMPLE.replace("0.2", "0.3"))
    assert algorithm_named("ea-my-own").version != version


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("range(1, self.n)]", "range(2, self.n)]", "TwoLevels.decode: its 18 edges are no tree"),
        ("[(0 if", "[(99 if", "TwoLevels.decode: an edge names node 99"),
        ("        return is_hub\n", "", "TwoLevels.mutate must return a genotype"),
        ("def mutate", "def mutation", "must define one subclass .* but it defines 0"),
        ("import numpy", "import nonesuch", "cannot import .*my_own.py: ModuleNotFoundError"),
    ],
)
def test_a_faulty_module_is_named(add_module, old, new, message):
    add_module(EXAMPLE.replace(old, new))
    with pytest.raises(bdmst.InputError, match=message):
        solve_with_own()


@pytest.mark.parametrize(("file", "message"), [("blob.py", "already"), ("My Own.py", "small")])
def test_a_module_needs_a_new_and_plain_name(add_module, file, message):
    add_module(EXAMPLE, file)
    with pytest.raises(bdmst.InputError, match=message):
        encoding_names()
