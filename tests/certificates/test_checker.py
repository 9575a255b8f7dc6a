"""The checker confirms true certificates, and nothing false however one is changed."""

import ast
import json
import subprocess
import sys
import zipfile
from contextlib import suppress
from functools import cache
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracles import KINDS, brute_force, small_instance
from proofs import SETTINGS, certificate_of, certified

import bdmst
from bdmst import certificate_checker
from bdmst.problem.limits import Limits

LIMITS = [
    *(Limits(k) for k in (2, 3, 4, 5)),
    Limits(4, max_degree=3),
    Limits(5, max_degree=3),
    Limits(None, (0,), 2),
    Limits(None, (3,), 4, 2),
    Limits(None, (1, 2), 2, 2),
]
EXAMPLES = [
    ("points", 5, Limits(5), "depths"),
    ("matrix", 1, Limits(4), "centres"),
    ("sparse", 2, Limits(4), "centres"),
    ("matrix", 0, Limits(None, (3,), 4, 2), "centres"),
    ("rounded", 5, Limits(5, max_degree=3), "centres"),
]


def optimum_of(instance, limits):
    return brute_force(instance, **vars(limits))


@cache
def example(number):
    kind, seed, limits, setting = EXAMPLES[number]
    instance = small_instance(kind, 7, seed)
    return instance, limits, certificate_of(instance, limits, None, setting)[2]


def unpacked(data):
    archive = zipfile.ZipFile(BytesIO(data))
    members = {name: archive.read(name) for name in archive.namelist()}
    return json.loads(members.pop("proof.json")), members


@pytest.fixture(scope="module")
def verify(tmp_path_factory):
    """Give a function that checks the bytes of a file, or a proof with its other members."""
    path = tmp_path_factory.mktemp("certificates") / "proof"

    def call(instance, limits, proof, members=None):
        if members is None:
            path.write_bytes(proof)
        else:
            with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
                for name, data in (members | {"proof.json": json.dumps(proof)}).items():
                    archive.writestr(name, data)
        return bdmst.verify(instance, path, **vars(limits) | {"roots": limits.roots or None})

    return call


def assert_nothing_false(verdict, instance, limits):
    if verdict.valid:
        optimum = optimum_of(instance, limits)
        assert verdict.lower_bound <= optimum * (1 + 1e-15) and verdict.weight >= optimum - 1e-12
        assert not verdict.optimal or verdict.weight <= optimum * (1 + 1e-9)


@settings(max_examples=35)
@given(
    st.sampled_from(KINDS),
    st.sampled_from(LIMITS),
    st.sampled_from(list(SETTINGS)),
    st.integers(0, 10**6),
)
def test_every_proof_is_confirmed(kind, limits, setting, seed):
    instance = small_instance(kind, 7, seed)
    assume((optimum := optimum_of(instance, limits)) < np.inf)
    verdict = certified(instance, limits, None, setting)[2]
    assert verdict.optimal and verdict.weight == pytest.approx(optimum, rel=1e-9)
    assert verdict.lower_bound <= optimum * (1 + 1e-15)


def test_the_examples_branch_and_have_both_types_of_dual_values():
    steps = [
        step for each in range(len(EXAMPLES)) for step in unpacked(example(each)[2])[0]["steps"]
    ]
    assert {step[0] for step in steps} >= {"duals", "depth", "centre", "close"}
    assert {step[-1] for step in steps if step[0] == "duals"} == {"float32", "int64"}


@pytest.mark.parametrize(
    ("cutoff", "everywhere", "is_valid"), [(3, 0, True), (4, 0, False), (4, 100, False)]
)
def test_the_manuals_example_written_by_its_format(verify, cutoff, everywhere, is_valid):
    """The optimum is 4. Adding to all dual values would prove more, if that were allowed."""
    by_terminal = [[0] * 7, [1, 0, 1, 1, 0, 1, 1], [1, 1, 0, 1, 1, 0, 1], [2, 2, 1, 0, 2, 2, 0]]
    rows = (np.array(by_terminal).T + everywhere).astype("<i8", order="C")
    planes = b"".join(row.tobytes()[byte::8] for row in rows for byte in range(8))
    member = np.array([0, 5, 6, 7, 9, 10, 11, *[0] * 7], "<i8").tobytes() + planes
    page = (Path(__file__).parents[2] / "docs/certificates.md").read_text()
    proof = json.loads(page.partition("```json")[2].partition("```")[0])
    proof["claim"]["cutoff"] = cutoff
    line = bdmst.Instance.from_points([[0], [1], [2], [3]])
    verdict = verify(line, Limits(None, (0,), 2), proof, {"duals-0": member})
    assert (verdict.valid, verdict.optimal) == (is_valid, is_valid)


examples = st.integers(0, len(EXAMPLES) - 1)


def claim_too_much(proof, instance, limits):
    """Raise the claim until an optimal tree contradicts it, so that no steps can prove it."""
    optimum = np.ldexp(optimum_of(instance, limits), proof["claim"]["exponent"])
    proof["claim"]["cutoff"] = int(optimum)


@settings(max_examples=150)
@given(examples, st.integers(0, 10**6), st.sampled_from([0, 0.01, 0.3]))
def test_no_change_of_values_or_branchings_proves_a_false_claim(verify, number, seed, share):
    (instance, limits, data), random = example(number), np.random.default_rng(seed)
    proof, members = unpacked(data)
    claim_too_much(proof, instance, limits)
    for name, content in members.items():
        changed = np.frombuffer(content, np.uint8).copy()
        is_hit = random.random(len(changed)) < share
        is_hit[: 8 * next(step[2] for step in [*proof["steps"], [0, name, 0]] if name in step)] = (
            False
        )
        changed[is_hit] = random.integers(random.choice([2, 90, 256]), size=is_hit.sum())
        members[name] = changed.tobytes()
    # A branching whose second child is closed at once would hide a tree if it lost any.
    for _ in range(random.integers(3)):
        node, depth, parent = random.integers([7, 5, 7]).tolist()
        branching = [["depth", node, depth], ["arc", node, depth, parent], ["centre", node, parent]]
        at = random.integers(len(proof["steps"]))
        proof["steps"][at:at] = [branching[random.integers(3)], ["close"]]
    assert not verify(instance, limits, proof, members).valid


@settings(max_examples=30)
@given(examples, st.integers(0, 6), st.integers(0, 4), st.integers(0, 6))
def test_each_branching_keeps_the_optimum_in_a_child(verify, number, node, depth, parent):
    instance, limits, data = example(number)
    for branching in (
        ["depth", node, depth],
        ["arc", node, depth, parent],
        ["centre", node, parent],
    ):
        proof, members = unpacked(data)
        again = [
            [step[0], f"again-{step[1]}", *step[2:]] if step[0] == "duals" else step
            for step in proof["steps"]
        ]
        members |= {f"again-{name}": content for name, content in members.items()}
        proof["steps"] = [branching, *proof["steps"], *again]
        assert verify(instance, limits, proof, members).optimal
        claim_too_much(proof, instance, limits)
        assert not verify(instance, limits, proof, members).valid


@settings(max_examples=150)
@given(examples, st.sampled_from(LIMITS), st.integers(0, 10**6), st.sampled_from([1, 0.999, 0.5]))
def test_another_instance_or_other_limits_get_nothing_false(verify, number, limits, seed, factor):
    instance, own_limits, data = example(number)
    weights, random = instance.dense().copy(), np.random.default_rng(seed)
    a, b = random.choice(7, 2, replace=False)
    weights[a, b] = weights[b, a] = factor * min(weights[a, b], 20)
    instance = bdmst.Instance.from_matrix(weights)
    for each in (limits, own_limits):
        assert_nothing_false(verify(instance, each, data), instance, each)


@settings(max_examples=150)
@given(examples, st.integers(0, 4), st.integers(0, 1), st.integers(-1, 7))
def test_a_changed_tree_is_weighed_anew_or_refused(verify, number, edge, end, node):
    instance, limits, data = example(number)
    proof, members = unpacked(data)
    proof["tree"][edge][end] = node
    verdict, expected = verify(instance, limits, proof, members), None
    with suppress(bdmst.InputError):
        expected = limits.verified(instance, proof["tree"]).weight
    assert verdict.weight == expected
    assert_nothing_false(verdict, instance, limits)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda proof: proof.update(format=2), "format 2"),
        (lambda proof: proof.update(nodes=8), "for 8 nodes"),
        (lambda proof: proof.update(tree=0), "does not follow the format"),
        (lambda proof: proof.pop("claim"), "does not follow the format"),
        (lambda proof: proof["claim"].update(cutoff=2**70), "out of range"),
        (lambda proof: proof["claim"].update(cutoff=1.5), "out of range"),
        (lambda proof: proof["claim"].update(exponent=0), "does not follow for"),
        (lambda proof: proof.update(steps=[]), "leaves a branch open"),
        (lambda proof: proof.update(steps=[["close"]]), "step 1 does not follow"),
        (lambda proof: proof["steps"].pop(), "leaves a branch open"),
        (lambda proof: proof["steps"].append(["close"]), "after the end"),
        (lambda proof: proof["steps"].insert(0, ["depth", -1, 0]), "step 1 is malformed"),
        (lambda proof: proof["steps"].insert(0, ["depth", 1]), "step 1 is malformed"),
        (lambda proof: proof["steps"].insert(0, ["eval", "1"]), "does not follow the format"),
        (lambda proof: proof["steps"].insert(0, proof["steps"][0]), "step 2 do not fit"),
        (lambda proof: proof["steps"][0].__setitem__(2, 10**9), "step 1 do not fit"),
        (lambda proof: proof.update(padding=" " * 51_000_000), "more than 50,000,000 bytes"),
    ],
)
def test_a_malformed_proof_is_refused_with_its_cause(verify, change, cause):
    instance, limits, data = example(0)
    proof, members = unpacked(data)
    change(proof)
    assert cause in verify(instance, limits, proof, members).fault


def test_a_damaged_file_is_refused_or_still_true(verify):
    (instance, limits, data), random = example(4), np.random.default_rng(0)
    whole, refused = verify(instance, limits, data), 0
    for at in random.choice(len(data), 300).tolist():
        flipped = data[:at] + bytes([data[at] ^ 1 << at % 8]) + data[at + 1 :]
        verdict = verify(instance, limits, flipped)
        assert verdict == whole or not verdict.valid
        assert not verify(instance, limits, data[:at]).valid
        refused += not verdict.valid
    assert whole.optimal and refused > 100


def test_a_certificate_of_format_1_is_still_read():
    instance, limits = small_instance("matrix", 7, 0), {"roots": [3], "hops": 4, "max_degree": 2}
    verdict = bdmst.verify(instance, Path(__file__).with_name("format-1.zip"), **limits)
    assert verdict.optimal and verdict.weight == pytest.approx(brute_force(instance, **limits))


def test_the_checker_runs_alone_on_a_plain_matrix(tmp_path):
    instance, _, data = example(3)
    source = Path(certificate_checker.__file__).read_text()
    imported = {
        (getattr(node, "module", None) or node.names[0].name).split(".")[0]
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Import | ast.ImportFrom)
    }
    assert imported - sys.stdlib_module_names == {"numpy"}
    (tmp_path / "checker.py").write_text(source)
    (tmp_path / "proof").write_bytes(data)
    np.savetxt(tmp_path / "matrix.csv", instance.dense(), delimiter=",")

    def run(limits):
        command = [sys.executable, "checker.py", "matrix.csv", "proof", *limits.split()]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    assert json.loads(run("--root 3 --hops 4 --max-degree 2").stdout)["optimal"]
    refused = run("--root 3 --hops 4")
    assert refused.returncode == 1 and refused.stderr.startswith("invalid: step")
    assert run("--root 7 --hops 4").returncode == 2
