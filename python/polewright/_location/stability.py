"""Stability, strict or marginal."""

from collections.abc import Callable
from functools import partial

import numpy as np

from .._errors import warn_if_doubtful
from .._exact.locks import IMPORTING
from .._input import transfer
from .._input.arguments import flag, is_discrete, is_factored, split_descriptor, state_matrix
from .._input.arrays import any_matrix, numbers, real_matrix
from .._input.float_mode import in_default_mode
from .._input.polynomials import read_polynomial
from .._input.rationals import Array, given_items, rationals
from .._input.regions import Algebraic, stable_region
from .._structure.jordan import jordan_structure
from .._types import MatrixLike
from .count import MAX_EXACT_ORDER, Count, count_listed, count_of_matrix, count_polynomial


@in_default_mode
def is_stable(
    A: MatrixLike, *, E: MatrixLike = None, discrete: bool | None = None, marginal: bool = False
) -> bool:
    """Whether every eigenvalue is in the open left half-plane or, if `discrete`, the unit disk.

    An eigenvalue on the boundary, as of an undamped system, is not stable. The answer is that of
    `count_eigenvalues`, with its warnings. A system's `dt` sets `discrete`. A transfer function
    is tested by its denominators, with nothing cancelled. With a real, nonsingular `E`, the
    eigenvalues are those of the pencil A - s E.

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
    A, E = split_descriptor(A, E)

    def passes(found: Count, has_chain_on_boundary: Callable[[], bool]) -> bool:
        if found.outside or not marginal:
            return found.boundary == found.outside == 0
        return found.boundary <= 1 or not has_chain_on_boundary()

    if is_factored(A):
        return passes(count_listed(A.poles, shape, "A"), partial(_repeats_pole, A.poles, shape))
    if E is None and (dens := transfer.denominators(A)) is not None:
        return all(
            passes(count_polynomial(den, shape, "A"), partial(_repeats_zero, den, shape))
            for den in dens
        )
    found = count_of_matrix(A, E, shape, stops_early=True)
    return passes(found, partial(_has_chain, state_matrix(A), E, shape))


def _repeats_pole(poles: MatrixLike, shape: Algebraic) -> bool:
    """A repeated pole of a transfer function is a chain, as in its companion matrix."""
    values, copies = np.unique(numbers(poles, "A"), return_counts=True)
    return count_listed(values[copies > 1], shape, "A").boundary > 0


def _repeats_zero(den: MatrixLike, shape: Algebraic) -> bool:
    f = rationals(read_polynomial(den, "A").items)
    companion = np.vstack([-f[1:] / f[0], np.eye(len(f) - 2, len(f) - 1, dtype=int)])
    return _is_defective(companion, None, shape)


def _is_defective(a: Array, e: Array | None, shape: Algebraic) -> bool:
    with IMPORTING:
        from . import exact

    return exact.count_defective(rationals(a), shape, None if e is None else rationals(e))[1] > 0


def _has_chain(A: MatrixLike, E: MatrixLike, shape: Algebraic) -> bool:
    a = any_matrix(A, "A")
    if len(a) <= MAX_EXACT_ORDER:
        e = None if E is None else given_items(E, a.shape)
        return _is_defective(given_items(A, a.shape), e, shape)
    warn_if_doubtful(
        f"the order is above {MAX_EXACT_ORDER}, the limit for exact arithmetic, so the Jordan "
        "blocks on the boundary are those of a matrix within rounding of A"
    )
    if E is not None:
        a = np.linalg.solve(real_matrix(E, "E"), a)
    depth, uncertainty = shape._in_core().depth, 1e-9 * abs(a).max()
    chains = (item for item in jordan_structure(a) if item.block_sizes[0] > 1)
    return any(depth(complex(item.eigenvalue)) <= uncertainty for item in chains)
