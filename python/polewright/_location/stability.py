"""Stability, strict or marginal."""

import numpy as np

from .._errors import warn_if_doubtful
from .._exact.locks import IMPORTING
from .._input import transfer
from .._input.arguments import flag, is_discrete, state_matrix
from .._input.arrays import any_matrix, numbers
from .._input.float_mode import in_default_mode
from .._input.polynomials import read_polynomial
from .._input.rationals import given_items, rationals
from .._input.regions import Shape, stable_region
from .._structure.jordan import jordan_structure
from .._types import MatrixLike
from .count import MAX_EXACT_ORDER, count_listed, count_of_matrix, count_polynomial


@in_default_mode
def is_stable(A: MatrixLike, *, discrete: bool | None = None, marginal: bool = False) -> bool:
    """Whether every eigenvalue is in the open left half-plane or, if `discrete`, the unit disk.

    An eigenvalue on the boundary, as of an undamped system, is not stable. The verdict is that of
    `count_eigenvalues`, with its warnings. A system's `dt` sets `discrete`. A transfer function
    with one input and one output is judged by its denominator, with nothing cancelled.

    With `marginal`, an eigenvalue may be on the boundary if all its Jordan blocks have size one, so
    that every solution stays bounded. That is decided exactly up to order 200.

    Examples
    --------
    >>> import polewright as pw
    >>> pw.is_stable([[0, 1], [-1, 0]]), pw.is_stable([[0, 1], [-1, -1e-9]])
    (False, True)
    >>> [pw.is_stable([[0, 1], [k, 0]], marginal=True) for k in (-1, 0)]
    [True, False]
    """
    shape, marginal = stable_region(is_discrete(A, discrete)), flag(marginal, "marginal")
    if transfer.is_factored(A):
        found = count_listed(transfer.part_of(A, "poles", "A"), shape, "A")
    elif transfer.is_transfer_function(A):
        found = count_polynomial(transfer.part_of(A, "den", "A"), shape, "A")
    elif transfer.is_table(A):
        found = count_polynomial(A, shape, "A")
    else:
        found = count_of_matrix(A, shape, verdict_only=True)
    if found.outside or not marginal:
        return found.boundary == found.outside == 0
    return found.boundary <= 1 or not _has_chain_on_boundary(A, shape)


def _has_chain_on_boundary(A: MatrixLike, shape: Shape) -> bool:
    """A repeated pole of a transfer function is a chain, as in its companion matrix."""
    with IMPORTING:
        from . import exact

    if transfer.is_factored(A):
        poles, copies = np.unique(
            numbers(transfer.part_of(A, "poles", "A"), "A"), return_counts=True
        )
        return count_listed(poles[copies > 1], shape, "A").boundary > 0
    if transfer.is_transfer_function(A) or transfer.is_table(A):
        given = transfer.part_of(A, "den", "A") if transfer.is_transfer_function(A) else A
        f = rationals(read_polynomial(given, "A").items)
        companion = np.vstack([-f[1:] / f[0], np.eye(len(f) - 2, len(f) - 1, dtype=int)])
        return exact.count_defective(rationals(companion), shape)[1] > 0
    a = any_matrix(state_matrix(A), "A")
    if len(a) <= MAX_EXACT_ORDER:
        return exact.count_defective(rationals(given_items(state_matrix(A), a.shape)), shape)[1] > 0
    warn_if_doubtful(
        f"the order is above {MAX_EXACT_ORDER}, the limit for exact arithmetic, so the Jordan "
        "blocks on the boundary are those of a matrix within rounding of A"
    )
    depth, blur = shape._in_core().depth, 1e-9 * abs(a).max()
    chains = (item for item in jordan_structure(a) if item.block_sizes[0] > 1)
    return any(depth(complex(item.eigenvalue)) <= blur for item in chains)
