"""Companion matrices, and polynomials in them. Overflow is caught in the results."""

import numpy as np

from .._errors import InputError
from .._input.arrays import require_vector
from .._input.polynomials import has_symbols, highest_first
from .._input.rationals import Array
from .._types import MatrixLike
from ._algebra import exact_polynomial, exact_polynomials, published
from ._numbers import identity, read
from ._solutions import require_finite

LIMIT = 41, 501  # coefficients, if exact and if not


def companion_of(coefficients: Array) -> Array:
    require_vector(coefficients, "coefficients")
    nonzero = np.flatnonzero(coefficients.ravel() != 0)
    if nonzero.size == 0:
        raise InputError("coefficients are all zero, and the zero polynomial has no degree")
    f = coefficients.ravel()[nonzero[0] :]
    matrix = np.roll(identity(len(f) - 1, f), 1, axis=1)
    matrix[-1:] = 0 - f[:0:-1] / f[0]
    require_finite(matrix)
    return matrix


def at_companion(lowest_first: Array, a: Array) -> Array:
    """A polynomial in the companion matrix `a`. Each row is the one before times `a`."""
    n = len(a)
    unit = identity(n, a + lowest_first[:1])
    if n == 0:
        return unit

    rows = [0 * unit[0]]
    for coefficient in lowest_first[::-1]:
        rows[0] = _times(rows[0], a) + unit[0] * coefficient
    while len(rows) < n:
        rows.append(_times(rows[-1], a))
    return np.array(rows)


def _times(row: Array, a: Array) -> Array:
    shifted: Array = np.concatenate([0 * row[:1], row[:-1]]) + row[-1] * a[-1]
    return shifted


def with_short_rows(polynomial_in_a: Array, a: Array) -> Array:
    """Adding multiples of earlier rows keeps the leading minors, and gives a Bezout matrix.

    Its entries are quadratic in the coefficients, where the given ones go up to the nth power.
    """
    rows = polynomial_in_a.copy()
    for k in range(1, len(a)):
        rows[k] = _times(rows[k - 1], a) - rows[0] * a[-1, -k]
    return rows


def _holds_symbols(value: MatrixLike, name: str) -> bool:
    items = highest_first(value, name)
    if isinstance(items, np.ndarray):
        return items.dtype == object and any(map(has_symbols, items.flat))
    return any(map(has_symbols, items if isinstance(items, list | tuple) else [items]))


@np.errstate(all="ignore")
def companion(coefficients: MatrixLike) -> Array:
    """The companion matrix (2.1): ones above the diagonal, and the coefficients in the last row.

    With symbols it holds exact expressions of sympy's, and the degree is at most 20.

    Examples
    --------
    >>> from polewright.classical import companion
    >>> companion([1.0, 3, 2])
    array([[ 0.,  1.],
           [-2., -3.]])
    """
    if _holds_symbols(coefficients, "coefficients"):
        return published(companion_of(exact_polynomial(coefficients)))
    return companion_of(*read(LIMIT, coefficients=coefficients))


@np.errstate(all="ignore")
def polynomial_of_companion(polynomial: MatrixLike, coefficients: MatrixLike) -> Array:
    """`polynomial` at the companion matrix of `coefficients`, by Barnett's row recursion."""
    if _holds_symbols(polynomial, "polynomial") or _holds_symbols(coefficients, "coefficients"):
        p, f = exact_polynomials(polynomial=polynomial, coefficients=coefficients)
        return published(at_companion(p[::-1], companion_of(f)))
    p, f = read(LIMIT, polynomial=polynomial, coefficients=coefficients)
    if p.size != max(p.shape, default=1) or p.size == 0:
        raise InputError(f"polynomial must be a vector of coefficients, but has shape {p.shape}")
    result = at_companion(p.ravel()[::-1], companion_of(f))
    require_finite(result)
    return result
