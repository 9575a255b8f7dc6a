"""Check a certificate of a lower bound for the bounded-diameter minimum spanning tree problem.

This file needs only NumPy, and shares no code with the solver. It also runs alone, on a text file
with a square matrix of weights in which `inf` marks a missing edge:

    python certificate_checker.py MATRIX CERTIFICATE -k 10

A certificate scales the weights to whole costs, and claims that every tree costs more than a
cutoff. The checker starts from all centres and all arcs of the layered graph, which has a copy of
each node for each depth. Steps divide these candidates in two, or give dual values by which some
are removed. If an optimal tree costs at most the cutoff, it survives every step. So the claim holds
if no centre is left in any branch. docs/certificates.md has the format and the argument.

Nothing in the file is trusted: any steps are valid, and poor ones merely fail to prove the claim.
Costs and dual values are 64-bit integers, guarded against overflow, and weights are added exactly.
"""

import argparse
import json
import math
import sys
import zipfile
import zlib
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

import numpy as np

Array = np.typing.NDArray[Any]

FORMATS = (1,)
MOST_PROOF_BYTES = 50_000_000
DUAL_TYPES: dict[str, np.dtype[Any]] = {"float32": np.dtype("<f4"), "int64": np.dtype("<i8")}
# Unless the weights are whole, a tree is optimal if no other saves this share of its weight.
TOLERANCE = Fraction(1, 10**9)
# Every cutoff is below this. It is also the cost of an edge that is missing or dearer still.
HUGE = 2**52
# Each part of a bound is kept within this, so that a sum of a few parts fits in 64 bits.
MOST_TERM = 2**60
MOST_CENTRES_FOR_DOMINANCE = 200
# Dual values are gathered in chunks of this many, which fit in the processor's cache.
CHUNK = 2**15


class InvalidCertificate(Exception):
    """The certificate is damaged, or does not prove its claim for this instance and limits."""


class Verdict(NamedTuple):
    """What a valid certificate proves.

    `lower_bound` is infinite if there is no tree at all. `weight` is that of the certificate's
    tree, or None if it has none.
    """

    lower_bound: float
    weight: float | None
    optimal: bool


class Limits(NamedTuple):
    """The user's limits: `k`, or `hops` with `roots` or `gateways`, and perhaps a `max_degree`.

    `gateways` is the number of roots in all. `nodes` may have a row for each node, in place of
    `max_degree`: its most edges, its most edges as a root, its most hops, and 1 if it may be a
    gateway or else 0.
    """

    k: int | None = None
    roots: Sequence[int] = ()
    hops: int | None = None
    max_degree: int | None = None
    gateways: int | None = None
    nodes: Array | None = None


class Candidates(NamedTuple):
    """The centres and arcs that are left in one branch of the proof.

    `centres` has a row of nodes for each centre. `layers[h]` has two rows: the tails, at depth h,
    and the heads, at depth h + 1, of the arcs between those depths.
    """

    centres: Array
    layers: list[Array]


class Duals(NamedTuple):
    """Dual values. Node v at depth h has row `rows[h, v]` of the other two arrays."""

    rows: Array
    of_terminals: Array
    of_caps: Array


def check(weights: Array, path: str | Path, limits: Limits) -> Verdict:
    """Return what the certificate at `path` proves, or raise `InvalidCertificate`.

    `weights` is a symmetric matrix, none below 0, with infinity for a missing edge.
    """
    weights = np.where(np.eye(len(weights), dtype=bool), np.inf, weights)
    if Path(path).exists() and not Path(path).is_file():
        raise OSError(f"{path} is not a regular file, which a certificate must be")
    with Path(path).open("rb") as file:
        try:
            archive = zipfile.ZipFile(file)
            proof = _read_proof(archive, len(weights), _equivalent(limits, len(weights)))
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
            _refuse(f"the file is damaged, or is no certificate ({error})")
        except (ValueError, TypeError, KeyError) as error:
            _refuse(f"the file does not follow the format ({type(error).__name__}: {error})")
        weight = None if proof["tree"] is None else _tree_weight(weights, proof, limits)
        bound = _least_spanning_weight(weights, limits)
        if (claim := proof["claim"]) is not None:
            LayeredGraph(weights, limits, **claim).replay(proof["steps"], archive)
            bound = max(bound, (claim["cutoff"] + 1) / Fraction(2) ** claim["exponent"])
    # Every node but one root or more has an edge to its parent, so no tree weighs more than this.
    heaviest = np.sort(np.where(weights < np.inf, weights, 0).max(axis=1))[:-1]
    if weight is None and bound > sum(map(Fraction, heaviest.tolist())):
        return Verdict(math.inf, None, False)
    # Every double from 2^53 on is a whole number, so being whole says nothing.
    is_whole = weights.min() < 2**53 and np.array_equal(weights, np.floor(weights))
    bound = Fraction(math.ceil(bound)) if is_whole else bound
    if weight is None:
        return Verdict(_rounded_down(bound), None, False)
    is_optimal = bound >= (weight if is_whole else weight * (1 - TOLERANCE))
    return Verdict(_rounded_down(bound), float(weight), is_optimal)


class LayeredGraph:
    """An instance with its limits and a claim, against which the steps of a proof are replayed."""

    def __init__(self, weights: Array, limits: Limits, exponent: int, cutoff: int) -> None:
        limits = _equivalent(limits, len(weights))
        self.k, self.roots, self.height = limits.k, limits.roots, _height(limits)
        self.has_central_edge = self.k is not None and self.k % 2 == 1
        degrees, root_degrees, self.max_depths, may_be_root = _by_node(limits, len(weights)).T
        # The most children of each node at each depth.
        self.children = np.array(
            [root_degrees - self.has_central_edge, *[degrees - 1] * self.height]
        )
        self.has_caps = min(degrees.min(), root_degrees.min()) < len(weights) - 1
        if limits.gateways is not None:
            weights = self._add_virtual_root(weights, may_be_root, limits.gateways)
        self.n, self.cutoff, self.gateways = len(weights), cutoff, limits.gateways
        # Scaling by a power of two is exact, so no cost exceeds its scaled weight.
        with np.errstate(over="ignore", under="ignore"):
            self.costs = np.minimum(np.floor(np.ldexp(weights, exponent)), HUGE).astype(np.int64)

    def _add_virtual_root(self, weights: Array, may_be_root: Array, gateways: int) -> Array:
        """Return the weights with a last node, whose children are the roots, at no cost."""
        self.roots, self.height, self.has_caps = [len(weights)], self.height + 1, True
        self.max_depths = np.append(self.max_depths + 1, 0)
        self.children = np.pad(self.children, ((1, 0), (0, 1)))
        self.children[0, -1] = gateways
        links = np.where(may_be_root, 0, np.inf)
        return np.block([[weights, links[:, None]], [links, np.inf]])

    def replay(self, steps: list[list[Any]], archive: zipfile.ZipFile) -> None:
        """Follow the steps, and refuse the proof if it closes a branch that still has a centre."""
        stack = [self._everything()]
        for number, (kind, *details) in enumerate(steps, 1):
            left = stack.pop()
            if kind == "close":
                if len(self._presolved(left).centres):
                    _refuse(f"step {number} does not follow for this instance and these limits")
            elif kind != "duals":
                stack += reversed(BRANCHINGS[kind](left, *details))
            elif len((left := self._presolved(left)).centres):
                stack.append(self._fixed(left, self._read_duals(archive, *details)))
            else:
                stack.append(left)

    def _everything(self) -> Candidates:
        arcs = np.array(np.nonzero(self.costs <= self.cutoff), np.int32)
        if self.k is None:
            centres = np.array([self.roots])
        else:
            centres = arcs.T[arcs[0] < arcs[1]] if self.k % 2 else np.arange(self.n)[:, None]
        return Candidates(centres, [arcs] * self.height)

    def _presolved(self, left: Candidates) -> Candidates:
        """Remove the arcs that are out of reach, break a limit, or are in no optimal tree."""
        centres, layers = left.centres, []
        dearest = np.full(self.n, HUGE)
        if not self.has_caps and 0 < len(centres) <= MOST_CENTRES_FOR_DOMINANCE:
            # A node could be linked straight to the centre instead, which makes no node deeper.
            links = self.costs[centres].min(axis=1)
            np.put_along_axis(links, centres, -1, axis=1)
            dearest = links.max(axis=0)
        dearest[np.bincount(centres.ravel(), minlength=self.n) == len(centres)] = -1
        is_reached, is_entered = self._marked(centres), np.zeros(self.n, bool)
        for depth, (tails, heads) in enumerate(left.layers):
            is_kept = (is_reached & (self.children[depth] > 0))[tails]
            is_kept &= (
                self.costs[tails, heads] <= np.where(depth < self.max_depths, dearest, -1)[heads]
            )
            layers.append(np.array([tails[is_kept], heads[is_kept]]))
            is_reached = self._marked(heads[is_kept])
            is_entered |= is_reached
        # A node that no arc enters must be in the centre.
        holds_all = (~is_entered[centres]).sum(axis=1) == (~is_entered).sum()
        return Candidates(centres[holds_all], layers)

    def _marked(self, nodes: Array) -> Array:
        return np.bincount(nodes.ravel(), minlength=self.n) > 0

    def _fixed(self, left: Candidates, duals: Duals) -> Candidates:
        """Remove the centres and arcs whose trees the dual values prove to exceed the cutoff."""
        reduced = [self._reduced_costs(duals, h, *arcs) for h, arcs in enumerate(left.layers)]
        least = np.full(self.n, 2 * MOST_TERM)
        for (_, heads), costs in zip(left.layers, reduced, strict=True):
            np.minimum.at(least, heads, costs)
        least[least == 2 * MOST_TERM] = 0
        if sum(map(abs, least.tolist())) > MOST_TERM:
            return left
        # A tree has exactly one arc into each node outside its centre.
        bounds = self._centre_values(duals, left.centres) + least.sum()
        bounds -= least[left.centres].sum(axis=1)
        is_open = bounds <= self.cutoff
        centres, layers = left.centres[is_open], []
        # It also pays what the arcs on any one of its paths cost beyond those least values.
        at_tails = self._least_at(centres.ravel(), np.repeat(bounds[is_open], centres.shape[1]))
        for arcs, costs in zip(left.layers, reduced, strict=True):
            through = at_tails[arcs[0]] + np.minimum(costs - least[arcs[1]], 4 * MOST_TERM)
            layers.append(arcs[:, through <= self.cutoff])
            at_tails = self._least_at(arcs[1], through)
        return Candidates(centres, layers)

    def _least_at(self, nodes: Array, bounds: Array) -> Array:
        least = np.full(self.n, HUGE)
        np.minimum.at(least, nodes, bounds)
        return least

    def _reduced_costs(self, duals: Duals, depth: int, tails: Array, heads: Array) -> Array:
        """Return each arc's cost, less how far the terminals' dual values drop along it."""
        above, below = duals.rows[depth, tails], duals.rows[depth + 1, heads]
        # A drop is max(0, a - b), which is a - min(a, b).
        at_depth = duals.of_terminals[duals.rows[depth]].sum(axis=1)
        loads = at_depth[tails] - _sums_of_minima(duals.of_terminals, np.array([above, below]))
        for_caps = duals.of_caps[above] - self.children[depth + 1, heads] * duals.of_caps[below]
        reduced: Array = self.costs[tails, heads] - loads + for_caps
        return reduced

    def _centre_values(self, duals: Duals, centres: Array) -> Array:
        """Return each centre's cost plus each terminal's least dual value at its nodes."""
        rows = duals.rows[0, centres.T]
        values: Array = np.minimum(_sums_of_minima(duals.of_terminals, rows), 2 * MOST_TERM)
        if self.has_central_edge:
            values += self.costs[centres[:, 0], centres[:, 1]]
        values -= (self.children[0, centres.T] * duals.of_caps[rows]).sum(axis=0)
        return values

    def _read_duals(self, archive: zipfile.ZipFile, name: str, count: int, kind: str) -> Duals:
        """Read dual values, and make them valid. Copies that are not listed get a row of zeros."""
        n, dtype = self.n, DUAL_TYPES[kind]
        with archive.open(name) as member:
            data = member.read(archive.getinfo(name).file_size)
        copies, of_caps = np.frombuffer(data, "<i8", 2 * count).reshape(2, count)
        if copies.min() < 0 or copies.max() >= (self.height + 1) * n:
            _refuse("it has dual values for other limits than these")
        planes = np.frombuffer(data, np.uint8, offset=16 * count).reshape(count, -1, n)
        stored = np.stack(list(planes.transpose(1, 0, 2)), axis=2).view(dtype)[..., 0]
        if not np.isfinite(stored).all():
            _refuse("it has a dual value that is not a number")
        of_terminals = np.zeros((count + 1, n), np.int64)
        of_terminals[:count] = np.clip(stored, 0, MOST_TERM)
        of_terminals[np.arange(count), copies % n] = 0
        # The virtual root has exactly its number of children, so its value may be negative.
        is_equation = (copies == n - 1) & (self.gateways is not None)
        of_caps = np.append(np.where(is_equation, of_caps, np.maximum(of_caps, 0)), 0)
        if (
            sum(of_terminals.max(axis=0).tolist()) > 4 * MOST_TERM
            or np.abs(of_caps[:-1], dtype=float) @ (self.children.ravel()[copies] + 1) > MOST_TERM
        ):
            _refuse("its dual values are too large to add up")
        rows = np.full((self.height + 1) * n, count)
        rows[copies] = np.arange(count)
        return Duals(rows.reshape(-1, n), of_terminals, of_caps)


def _sums_of_minima(values: Array, rows: Array) -> Array:
    """For each column of `rows`, add up the elementwise minimum of those rows of `values`."""
    sums, step = np.empty(rows.shape[1], np.int64), 1 + CHUNK // values.shape[1]
    for start in range(0, len(sums), step):
        least = values.take(rows[0, start : start + step], axis=0)
        for others in rows[1:, start : start + step]:
            np.minimum(least, values.take(others, axis=0), out=least)
        least.sum(axis=1, out=sums[start : start + step])
    return sums


def _by_depth(left: Candidates, node: int, depth: int) -> list[Candidates]:
    """Divide the trees into those with the node at most at this depth, and those with it deeper."""
    shallow, deep = [], []
    for head_depth, arcs in enumerate(left.layers, 1):
        others = arcs[:, arcs[1] != node]
        shallow.append(arcs if head_depth <= depth else others)
        deep.append(others if head_depth <= depth else arcs)
    holds = (left.centres == node).any(axis=1)
    return [
        Candidates(left.centres[holds | (depth > 0)], shallow),
        Candidates(left.centres[~holds], deep),
    ]


def _by_centre(left: Candidates, *nodes: int) -> list[Candidates]:
    """Divide the trees into those whose centre lies within these nodes, and the others."""
    is_chosen = np.isin(left.centres, nodes).all(axis=1)
    return [Candidates(left.centres[own], left.layers) for own in (is_chosen, ~is_chosen)]


def _by_arc(left: Candidates, node: int, depth: int, parent: int) -> list[Candidates]:
    """Divide the trees into those that enter the node by no other arc, and those that avoid it."""
    using, avoiding = [], []
    for head_depth, arcs in enumerate(left.layers, 1):
        is_chosen = (arcs[0] == parent) & (arcs[1] == node) & (head_depth == depth)
        using.append(arcs[:, is_chosen | (arcs[1] != node)])
        avoiding.append(arcs[:, ~is_chosen])
    return [Candidates(left.centres, using), Candidates(left.centres, avoiding)]


BRANCHINGS: dict[str, Any] = {"depth": _by_depth, "centre": _by_centre, "arc": _by_arc}


def _equivalent(limits: Limits, n: int) -> Limits:
    """Return limits that the same trees meet, without what cannot bind on n nodes."""
    k, roots, hops, cap, gateways, nodes = limits
    cap = None if cap is None or cap >= n - 1 else cap
    if k is None:
        hops = min(_height(limits), n - (gateways or len(roots)))
        return Limits(None, roots, hops, cap, None if gateways == len(roots) else gateways, nodes)
    if k >= n - 1 and cap is not None:
        return Limits(None, (0,), n - 1, cap)
    return Limits(min(k, n - 1), (), hops, cap, None, nodes)


def _by_node(limits: Limits, n: int) -> Array:
    """Return the table that `Limits.nodes` describes, with all that the other limits imply."""
    cap = min(limits.max_degree or n + 1, n + 1)
    table = np.tile([cap, cap, n, 1], (n, 1)) if limits.nodes is None else limits.nodes
    if limits.k is not None:  # Without roots, only the first column means anything.
        table = np.column_stack([table[:, [0, 0]], np.tile([n, 1], (n, 1))])
    clipped: Array = np.minimum(table, [n + 1, n + 1, min(_height(limits), n), 1]).astype(np.int64)
    clipped[list(limits.roots), 2:] = 0, 1
    return clipped


def _height(limits: Limits) -> int:
    return (limits.hops or 0) if limits.k is None else limits.k // 2


def _read_proof(archive: zipfile.ZipFile, n: int, limits: Limits) -> dict[str, Any]:
    """Read proof.json, and check every size and shape before any long work starts."""
    if any(each.compress_type != zipfile.ZIP_DEFLATED for each in archive.infolist()):
        _refuse("the file is no certificate: its members are not compressed by deflate")
    if archive.getinfo("proof.json").file_size > MOST_PROOF_BYTES:
        _refuse(f"its proof.json has more than {MOST_PROOF_BYTES:,} bytes")
    with archive.open("proof.json") as member:
        proof: dict[str, Any] = json.loads(member.read(MOST_PROOF_BYTES))
    if proof["format"] not in FORMATS:
        _refuse(f"it has format {proof['format']!r:.20}, which this checker does not know")
    if proof["nodes"] != n:
        _refuse(f"it is for {proof['nodes']!r:.20} nodes, and the instance has {n}")
    edges = [] if proof["tree"] is None else proof["tree"]
    if not all(len(edge) == 2 and _are_within(edge, 0, n) for edge in edges):
        _refuse("its tree has an edge that is not a pair of nodes")
    if not _are_within(proof.setdefault("roots", []), 0, n):
        _refuse("its tree has a root that is not a node")
    if (claim := proof["claim"]) is not None:
        proof["claim"] = {"exponent": claim["exponent"], "cutoff": claim["cutoff"]}
        if not (
            _are_within([claim["exponent"]], -2000, 2000)
            and _are_within([claim["cutoff"]], -HUGE, HUGE)
        ):
            _refuse("its claim is out of range")
        virtual = limits.gateways is not None
        copies = (_height(limits) + 1 + virtual) * (n + virtual)
        _check_steps(proof["steps"], archive, n + virtual, copies)
    return proof


def _check_steps(steps: list[list[Any]], archive: zipfile.ZipFile, n: int, copies: int) -> None:
    open_branches, names = 1, set()
    for number, (kind, *details) in enumerate(steps, 1):
        if kind == "duals":
            name, count, dtype = details
            size = (
                count * (16 + n * DUAL_TYPES[dtype].itemsize)
                if _are_within([count], 1, copies + 1)
                else None
            )
            if archive.getinfo(name).file_size != size or name in names:
                _refuse(
                    f"the dual values of step {number} do not fit this instance and these limits"
                )
            names.add(name)
        elif len(details) != {"close": 0, "depth": 2, "arc": 3, "centre": len(details)}[
            kind
        ] or not _are_within(details, 0, n):
            _refuse(f"step {number} is malformed")
        if not open_branches:
            _refuse(f"step {number} comes after the end of the proof")
        open_branches += (kind in BRANCHINGS) - (kind == "close")
    if open_branches:
        _refuse("the proof leaves a branch open")
    for name in names:
        with archive.open(name) as member:
            while member.read(2**20):  # reading to the end tests the checksum
                pass


def _are_within(values: Sequence[Any], least: int, stop: int) -> bool:
    return all(type(value) is int and least <= value < stop for value in values)


def _tree_weight(weights: Array, proof: dict[str, Any], limits: Limits) -> Fraction:
    """Return the exact weight of the certificate's tree, unless it is none within the limits."""
    n, edges, roots = len(weights), proof["tree"], list(limits.roots or (0,))
    caps, root_caps, max_depths, may_be_root = _by_node(limits, n).T
    if limits.gateways is not None:
        roots = sorted({*limits.roots, *proof["roots"]})
        if len(roots) != limits.gateways or not may_be_root[roots].all():
            _refuse("its tree has other gateways than the limits allow")
    neighbours: list[list[int]] = [[] for _ in range(n)]
    for a, b in edges:
        neighbours[a].append(b)
        neighbours[b].append(a)
    depths = _depths(neighbours, roots)
    if len(edges) != n - len(roots) or len(depths) < n:
        _refuse("its tree does not span the instance")
    if any(weights[a, b] == np.inf for a, b in edges):
        _refuse("its tree has an edge that the instance lacks")
    if limits.k is None:
        caps[roots] = root_caps[roots]
    else:
        depths = _depths(neighbours, [max(depths, key=depths.__getitem__)])
        max_depths[:] = min(limits.k, n)
    if any(depth > max_depths[node] for node, depth in depths.items()):
        _refuse("its tree has a longer path than the limits allow")
    if any(len(own) > cap for own, cap in zip(neighbours, caps, strict=True)):
        _refuse("its tree has a higher degree than the limits allow")
    return sum((Fraction(weights[a, b]) for a, b in edges), Fraction())


def _depths(neighbours: list[list[int]], sources: Sequence[int]) -> dict[int, int]:
    depths, queue = dict.fromkeys(sources, 0), list(sources)
    for node in queue:
        for other in neighbours[node]:
            if other not in depths:
                depths[other] = depths[node] + 1
                queue.append(other)
    return depths


def _least_spanning_weight(weights: Array, limits: Limits) -> Fraction:
    """Return the exact weight of the minimum spanning tree or forest, by Prim's algorithm.

    Each gateway that is chosen saves at most one of its heaviest edges, or of its missing ones.
    """
    is_outside, taken = np.ones(len(weights), bool), []
    is_outside[list(limits.roots or (0,))] = False
    links, wanted = weights[~is_outside].min(axis=0), len(weights) - (limits.gateways or 0)
    while is_outside.any():
        node = np.flatnonzero(is_outside)[links[is_outside].argmin()]
        taken.append(links[node])
        is_outside[node], links = False, np.minimum(links, weights[node])
    if np.inf in (taken := sorted(taken)[:wanted]):
        _refuse("the instance is not connected, so no weight can be proven")
    return sum(map(Fraction, taken), Fraction())


def _rounded_down(value: Fraction) -> float:
    nearest = float(min(value, Fraction(sys.float_info.max)))
    return nearest if nearest <= value else math.nextafter(nearest, 0)


def _refuse(reason: str) -> NoReturn:
    raise InvalidCertificate(reason) from None


def _table(path: Path) -> Array:
    return np.loadtxt(path.read_text().replace(",", " ").splitlines(), ndmin=2)


def main() -> None:
    """Check the certificate that the command line names, and exit with 1 if it is not valid."""
    parser = argparse.ArgumentParser(description="Check a certificate of bdmst.")
    parser.add_argument("matrix", type=Path, help="rows of weights, split by spaces or commas")
    parser.add_argument("certificate", type=Path)
    parser.add_argument("-k", type=int, help="the most edges on any path")
    parser.add_argument("--root", type=int, action="append", default=[], help="a node, from 0")
    parser.add_argument("--hops", type=int, help="the most edges between a node and its root")
    parser.add_argument("--max-degree", type=int, help="the most edges at any node")
    parser.add_argument("--gateways", type=int, help="the number of roots, counting any --root")
    parser.add_argument("--nodes", type=Path, help="a row of four limits for each node")
    given = parser.parse_args()
    roots = tuple(dict.fromkeys(given.root))
    try:
        weights, nodes = _table(given.matrix), given.nodes and _table(given.nodes)
        limits = Limits(given.k, roots, given.hops, given.max_degree, given.gateways, nodes)
        if not np.array_equal(weights, weights.T) or weights.min() < 0:
            parser.error("the matrix must be square and symmetric, with no weight below 0")
        is_rooted = bool(roots) or limits.gateways is not None
        if (limits.k is None) != is_rooted or (limits.hops is None) == is_rooted:
            parser.error("give either -k, or --root with --hops, or --gateways with --hops")
        if limits.gateways is not None and not max(1, len(roots)) <= limits.gateways <= len(
            weights
        ):
            parser.error("--gateways must count the roots, and be from 1 to the number of nodes")
        if nodes is not None and (
            nodes.shape != (len(weights), 4)
            or not (nodes >= [1, 1, 0, 0]).all()
            or limits.max_degree
        ):
            parser.error("--nodes replaces --max-degree, and needs four limits for each node")
        if not _are_within(limits.roots, 0, len(weights)):
            parser.error(f"a root must be a number from 0 to {len(weights) - 1}")
        if min(limits.k or 0, limits.hops or 0) < 0 or (
            limits.max_degree is not None and limits.max_degree < 1
        ):
            parser.error("-k and --hops must be at least 0, and --max-degree at least 1")
        print(json.dumps(check(weights, given.certificate, limits)._asdict()))
    except (OSError, ValueError) as error:
        parser.error(str(error))
    except InvalidCertificate as fault:
        sys.exit(f"invalid: {fault}")


if __name__ == "__main__":
    main()
