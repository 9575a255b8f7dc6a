"""A run as it is stored: a JSON object with its figures, its tree and its trace."""

import json
from datetime import UTC, datetime
from typing import Any

import numpy as np

from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.tree import Tree, edges_of_parents
from bdmst.result import Run
from bdmst.study.planning.computations import Search

# A trace keeps this many significant digits of each weight.
TRACE_DIGITS = 7

StoredRun = dict[str, Any]


def stored_run(run: Run) -> StoredRun:
    """Return a run as it is stored, with its tree as each node's parent."""
    tree = run.tree
    return {
        "run": run.number,
        "outcome": "feasible" if tree else "infeasible",
        "weight": run.weight,
        "diameter": run.diameter,
        "evaluations": run.evaluations,
        "seconds": run.seconds,
        "stop_reason": run.stop_reason,
        "lower_bound": run.lower_bound,
        "details": dict(run.details),
        "parents": _parents(tree) if tree else None,
        "trace": [
            [steps, round(seconds, 5), float(f"{weight:.{TRACE_DIGITS}g}")]
            for steps, seconds, weight in run.trace
        ],
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
    }


def _parents(tree: Tree) -> list[int]:
    """Return each node's parent, which is -1 for a root and for a node that is dropped."""
    roots = tree.roots or (tree.first_node,)
    n = len(tree.edges) + len(roots) + len(tree.dropped)
    return list(breadth_first_search(n, tree.edges, roots)[0].tolist())


def stored_tree(search: Search, run: StoredRun) -> Tree:
    """Return the tree of a feasible stored run, verified against the instance and the bound."""
    return search.request().verified(edges_of_parents(np.array(run["parents"], dtype=np.int32)))


def lacks_tree(run: StoredRun) -> bool:
    """Return whether a run was to give a tree, and gave no valid one."""
    return bool(run.get("outcome", "feasible") != "feasible")


def as_json(value: object) -> bytes:
    """Return a value as one line of JSON without spaces."""
    return json.dumps(value, separators=(",", ":")).encode()
