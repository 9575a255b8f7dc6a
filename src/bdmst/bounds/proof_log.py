"""Proof logging: the steps of branch and bound, written as a certificate.

A step is either a set of dual values that removed something, or a branching. The log holds no
conclusion of the solver's, because `bdmst.certificate_checker` derives them all again.
docs/certificates.md specifies the file.
"""

import json
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from threading import Lock
from typing import IO, Any, NamedTuple

import numpy as np

from bdmst.problem.arrays import Ints
from bdmst.problem.tree import Tree

FORMAT = 1
# Higher levels take several times as long, and save only a few percent.
COMPRESSION_LEVEL = 1

Array = np.typing.NDArray[Any]
Step = list[Any]


class LoggedDuals(NamedTuple):
    """Dual values as a certificate stores them. Copies that are not listed have the value 0.

    Attributes:
        copies: The copies that are listed, in ascending order.
        blocks: A row for each of them with a column for each terminal, a few rows at a time.
            They are whole numbers, as float32 or int64.
        of_caps: The dual value of the degree cap at each of them, or None if all are 0.
    """

    copies: Ints
    blocks: Iterable[Array]
    of_caps: Array | None = None


class ProofLog:
    """A certificate that is being written. Dual values go to the file as they come.

    A failure to write is kept until `finish`, so that a full disk does not end the search.
    """

    def __init__(self, file: IO[bytes], n: int) -> None:
        self._archive = zipfile.ZipFile(
            file, "w", zipfile.ZIP_DEFLATED, compresslevel=COMPRESSION_LEVEL
        )
        self._n, self._lock = n, Lock()
        self._root = Derivation()
        self._claim: dict[str, int] | None = None
        self._failure: OSError | None = None

    def start(self) -> "Derivation":
        """Begin the proof, or begin it anew, and return the derivation of its root node."""
        self._root, self._claim = Derivation(self), None
        return self._root

    def claim(self, exponent: int, cutoff: int) -> None:
        """State what the steps so far prove: every tree costs more than `cutoff` at this scale."""
        self._claim = {"exponent": exponent, "cutoff": cutoff}

    def write_duals(self, duals: LoggedDuals) -> Step:
        """Store dual values, and return the step that refers to them. Any thread may call this."""
        with self._lock:
            try:
                return [] if self._failure else self._write_member(duals)
            except OSError as error:
                self._failure = error
                return []

    def _write_member(self, duals: LoggedDuals) -> Step:
        count = len(duals.copies)
        name = f"duals-{len(self._archive.filelist)}"
        of_caps = np.zeros(count) if duals.of_caps is None else duals.of_caps
        with self._archive.open(name, "w", force_zip64=True) as member:
            member.write(
                np.concatenate([duals.copies, of_caps], dtype="<i8", casting="unsafe").data
            )
            for block in duals.blocks:
                member.write(_by_significance(block))
        return ["duals", name, count, block.dtype.name]

    def finish(self, tree: Tree | None) -> None:
        """Write the claim, the steps and the tree, which completes the file, or raise OSError."""
        if self._failure:
            raise self._failure
        proof = {
            "format": FORMAT,
            "nodes": self._n,
            "tree": None if tree is None else tree.edges.tolist(),
            "claim": self._claim,
            "steps": list(self._root.in_preorder()) if self._claim else [],
        }
        if tree and tree.roots:
            proof["roots"] = tree.roots
        self._archive.writestr("proof.json", json.dumps(proof))
        self._archive.close()

    def close(self) -> None:
        """Stop writing to the file. Without `finish`, it is no certificate."""
        with suppress(OSError, ValueError):
            self._archive.close()


class Derivation:
    """The steps of one subproblem since its branching. Without a log, it records nothing."""

    def __init__(self, log: ProofLog | None = None) -> None:
        self._log = log
        self._steps: list[Step] = []
        self._children: list[Derivation] = []

    def add_duals(self, make_duals: Callable[[], LoggedDuals]) -> None:
        """Record dual values, which are made only if there is a log."""
        if self._log is not None:
            self._steps.append(self._log.write_duals(make_duals()))

    def branch(self, *step: Any) -> list["Derivation"]:
        """Record a branching, and return the derivations of its two children."""
        if self._log is None:
            return [self, self]
        self._steps.append(list(step))
        self._children = [Derivation(self._log), Derivation(self._log)]
        return self._children

    def in_preorder(self) -> Iterator[Step]:
        """Yield these steps, then those of the first child, and then those of the second."""
        stack = [self]
        while stack:
            derivation = stack.pop()
            yield from derivation._steps
            if not derivation._children:
                yield ["close"]
            stack += reversed(derivation._children)


def _by_significance(rows: Array) -> bytes:
    """Put the lowest bytes of a row's numbers first, and so on, which compresses better."""
    little_endian = np.ascontiguousarray(rows, rows.dtype.newbyteorder("<"))
    return little_endian.view(np.uint8).reshape(*rows.shape, -1).transpose(0, 2, 1).tobytes()
