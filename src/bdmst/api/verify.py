"""`bdmst.verify`, which gives a certificate to the independent checker."""

import os
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from bdmst import certificate_checker
from bdmst.api.given_rules import checked_arguments
from bdmst.arguments import of_type
from bdmst.errors import InputError
from bdmst.formats.writing.destinations import FileName
from bdmst.formats.writing.escaping import on_one_line
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.node_limits import NodeLimits
from bdmst.problem.request import Request
from bdmst.problem.validation import MAX_MATRIX_NODES


@dataclass(frozen=True)
class Verification:
    """The verdict of `verify`. It is true if the certificate is valid, and prints as one line.

    Attributes:
        lower_bound: A weight that no tree within the limits is below, with no allowance for
            rounding; or None if the certificate is not valid. It is infinite if the certificate
            proves that there is no tree.
        weight: The weight of the certificate's tree, or None if it has none or is not valid.
        optimal: Whether no tree is lighter. Unless all weights are whole numbers, it means that no
            tree is lighter by more than one part in 10^9.
        fault: Why the certificate is not valid, or None if it is.
    """

    lower_bound: float | None = None
    weight: float | None = None
    optimal: bool = False
    fault: str | None = None

    @property
    def valid(self) -> bool:
        """Whether the certificate proves its claim, and its tree keeps to the limits."""
        return self.fault is None

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        if self.lower_bound is None:
            return on_one_line(f"invalid: {self.fault}")
        if self.lower_bound == inf:
            return "valid: no tree keeps to these limits"
        line = f"valid: lower bound {self.lower_bound:.15g}"
        if self.weight is None:
            return line
        gap = (
            "optimal" if self.optimal else f"gap {100 * (1 - self.lower_bound / self.weight):.3g}%"
        )
        return f"{line}, weight {self.weight:.15g} ({gap})"


def verify(
    instance: Instance | Any,
    certificate: FileName,
    k: int | None = None,
    *,
    roots: Any = None,
    hops: int | None = None,
    max_degree: int | None = None,
    **rules: Any,
) -> Verification:
    """Check a certificate that `solve` saved, in exact arithmetic and without the solver.

    The instance and the limits are taken from your arguments, never from the certificate.

    Args:
        instance: An `Instance`, or anything that `load` takes, with its nodes in the same order as
            when it was solved.
        certificate: The name of the file.
        k: The most edges on any path.
        roots: In place of `k`: one label or several, or positions where nodes have no labels.
        hops: With `roots`: the most edges between a node and its root.
        max_degree: The most edges at any node.
        **rules: The arguments of `solve` from `max_length` to `drop_unreachable`.

    Returns:
        The verdict. A damaged or false certificate raises nothing, so test the verdict:
            `assert verify(...)`.

    Raises:
        InputError: If the instance or the limits cannot be understood, or there are more than
            10,000 nodes.
        OSError: If the file cannot be opened.
    """
    request = Request(*checked_arguments(instance, k, roots, hops, max_degree, **rules))
    network, limits = request.network, _for_the_checker(request.network_limits)
    path = os.fspath(of_type("certificate", certificate, str | os.PathLike, "text or a path"))
    check_certifiable(network)
    try:
        return Verification(*certificate_checker.check(network.dense(), path, limits))
    except certificate_checker.InvalidCertificate as fault:
        return Verification(fault=str(fault))


def _for_the_checker(limits: Limits) -> certificate_checker.Limits:
    if not isinstance(limits, NodeLimits):
        return certificate_checker.Limits(**vars(limits))
    own, gateways = limits.own, limits.centres if limits.chooses_roots else None
    columns = own.max_degrees, own.max_centre_children, own.max_depths, own.may_be_centre
    nodes = np.column_stack(columns)
    return certificate_checker.Limits(limits.k, limits.roots, limits.hops, None, gateways, nodes)


def check_certifiable(instance: Instance) -> None:
    """Raise `InputError` if the instance is too large for the checker's matrix of weights."""
    if instance.n > MAX_MATRIX_NODES:
        raise InputError(
            f"a certificate takes at most {MAX_MATRIX_NODES:,} nodes, not {instance.n:,}"
        )
