"""Every combination of rules, against the enumeration of all forests."""

from contextlib import suppress
from math import inf

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from proofs import SETTINGS, certificate_of
from rule_oracles import N, edges_as_key, random_request, valid_forests

import bdmst
from bdmst.api import remedies
from bdmst.api.given_rules import checked_arguments
from bdmst.problem.feasibility import check_feasible
from bdmst.problem.request import Request

QUICK = {"parameters": {"effort": 0.2}}
requests = given(st.integers(0, 10**6))


@pytest.fixture(autouse=True)
def no_remedies(monkeypatch):
    monkeypatch.setattr(remedies, "SECONDS_IN_ALL", 0)


def assert_among(forests, result):
    assert result.weight == pytest.approx(forests[edges_as_key(result.edges)])


@settings(max_examples=100)
@requests
def test_anneal_and_its_bound_meet_at_the_optimum_and_deny_no_tree_that_exists(seed):
    instance, rules = random_request(seed)
    forests = valid_forests(instance, rules)
    try:
        result = bdmst.solve(instance, **rules, **QUICK, bound=True)
    except bdmst.NoTreeExists:
        assert not forests
        return
    assert result.feasible == bool(forests)
    if forests:
        assert_among(forests, result)
        assert result.lower_bound <= min(forests.values()) * (1 + 1e-12)
        assert result.weight == pytest.approx(min(forests.values()))


@settings(max_examples=30)
@requests
def test_exact_is_optimal_and_refuses_just_where_there_is_no_tree(tmp_path_factory, seed):
    instance, rules = random_request(seed)
    path = tmp_path_factory.mktemp("proof") / "proof.zip"
    if not (forests := valid_forests(instance, rules)):
        with pytest.raises(bdmst.NoTreeExists):
            bdmst.solve(instance, **rules, algorithm="exact", certificate=path)
        assert not path.exists() or bdmst.verify(instance, path, **rules).lower_bound == inf
        return
    result = bdmst.solve(instance, **rules, algorithm="exact", certificate=path)
    assert_among(forests, result)
    assert result.optimal and result.weight == pytest.approx(min(forests.values()))
    assert bdmst.verify(instance, path, **rules).optimal


@pytest.mark.parametrize("setting", SETTINGS)
@settings(max_examples=15)
@requests
def test_a_proof_from_no_tree_is_right_and_is_certified(tmp_path_factory, setting, seed):
    instance, rules = random_request(seed)
    optimum = min(valid_forests(instance, rules).values(), default=inf)
    network, limits = assumed_searchable(instance, rules)
    tree, bound, data = certificate_of(network, limits, None, setting)
    assert bound == pytest.approx(optimum) and (tree.weight if tree else inf) == bound
    (path := tmp_path_factory.mktemp("proof") / "proof.zip").write_bytes(data)
    assert bdmst.verify(instance, path, **rules).lower_bound == pytest.approx(optimum, rel=1e-8)
    # Whatever other rules it is held to, a certificate proves nothing false.
    for name in set(rules) - {"k", "hops", "roots", "gateways"}:
        looser = {other: value for other, value in rules.items() if other != name}
        with suppress(bdmst.NoTreeExists):
            proven = bdmst.verify(instance, path, **looser).lower_bound or 0
            assert proven <= min(valid_forests(instance, looser).values(), default=inf) + 1e-12


def assumed_searchable(instance, rules):
    arguments = dict.fromkeys(("k", "roots", "hops", "max_degree")) | rules
    try:
        request = Request(*checked_arguments(instance, **arguments))
        check_feasible(request.network, request.network_limits)
    except bdmst.NoTreeExists:
        assume(False)
    return request.network, request.network_limits.simplified(N)


@settings(max_examples=40)
@requests
def test_check_accepts_just_the_valid_forests(seed):
    instance, rules = random_request(seed)
    forests = valid_forests(instance, rules)
    assume(forests)
    shape = {name: rules[name] for name in ("roots", "gateways") if name in rules}
    loose = list(valid_forests(instance, shape | {"hops": N} if shape else {"k": N}))
    random = np.random.default_rng(seed)
    for edges in (each[random.integers(len(each))] for each in [list(forests), loose] * 10):
        verdict = bdmst.check(instance, edges, **rules)
        assert verdict.valid == (edges in forests)
        assert not verdict or verdict.weight == pytest.approx(forests[edges])


@settings(max_examples=40)
@requests
def test_only_nodes_that_no_tree_could_hold_are_dropped(seed):
    instance, rules = random_request(seed)
    rules["max_length"] = max(np.quantile(instance.dense(), 0.4, method="lower"), 0.1)
    assume(rules["max_length"] < inf)
    try:
        result = bdmst.solve(instance, **rules, **QUICK, drop_unreachable=True, bound=True)
    except bdmst.NoTreeExists:
        assert not valid_forests(instance, rules)
        return
    assert not (valid_forests(instance, rules) and (result.dropped or not result.feasible))
    if result.feasible:
        forests = valid_forests(instance, rules, sorted(set(range(N)) - set(result.dropped)))
        assert_among(forests, result)
        assert result.weight == pytest.approx(min(forests.values()))
        assert bdmst.check(instance, result, **rules, drop_unreachable=True)
