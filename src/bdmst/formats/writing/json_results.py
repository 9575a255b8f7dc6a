"""Results as JSON. docs/usage.md lists the fields, which are part of the public interface."""

import json
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from bdmst.result import Result

RUN_FIELDS = ("weight", "diameter", "evaluations", "seconds", "stop_reason", "feasible")
NUMERIC_RULES = ("max_length", "root_degree", "gateways")


def result_as_json(result: "Result") -> str:
    """Write a result as one JSON object on one line."""
    return json.dumps(_fields(result), default=_plain_label)


def results_as_json(results: Iterable["Result"]) -> str:
    """Write several results as a JSON list on one line."""
    return f"[{', '.join(map(result_as_json, results))}]"


def _plain_label(label: object) -> object:
    # A label from Python may be any hashable object, such as a NumPy integer or a date.
    return label.item() if isinstance(label, np.integer | np.floating) else str(label)


def _fields(result: "Result") -> dict[str, Any]:
    limits, tree = result.limits, result.best.tree
    fields: dict[str, Any] = {
        "instance": result.instance.name,
        "k": result.k,
        "algorithm": result.algorithm,
        "seed": result.seed,
        "weight": result.weight,
        "diameter": result.diameter,
    }
    if limits.k is None:
        fields |= {"roots": (tree or limits).roots, "hops": limits.hops, "depth": result.depth}
    if limits.max_degree is not None:
        fields |= {"max_degree": limits.max_degree, "degree": result.degree}
    given = result.rules.given()
    fields |= {name: given[name] for name in NUMERIC_RULES if name in given}
    if tree and "drop_unreachable" in given:
        fields["dropped"] = tree.dropped
    if tree and tree.built is not None:
        fields["built"] = tree.built.tolist()
    if result.time_note:
        fields["time_note"] = result.time_note
    if result.lower_bound is not None:
        fields |= {name: getattr(result, name) for name in ("lower_bound", "gap", "optimal")}
    if result.bound_note:
        fields["bound_note"] = result.bound_note
    if origin := result.instance.origin:
        fields["reading"] = origin._asdict()
    return fields | {
        "runs": [{name: getattr(run, name) for name in RUN_FIELDS} for run in result.runs],
        "edges": result.edges,
        "edge_weights": tree and tree.edge_weights(result.instance).tolist(),
        "nodes": list(result.instance.labels),
    }
