"""The criteria of chapter II of Datta's thesis that go by the signs of determinants."""

import numpy as np

from .._input.rationals import Array
from .._types import MatrixLike
from ._algebra import conjugate, leading_minors, parts
from ._companion import at_companion, companion_of, with_short_rows
from ._criteria import Criterion, by_minors, declined, powers_of, reversal_sign
from ._problem import read_problem


def _shifted_rows(sequence: Array, shifts: list[int], width: int) -> Array:
    """Each row is the sequence moved right by its shift, among zeros."""
    padded = np.append(sequence, 0 * sequence[0])
    places = np.arange(width) - np.array(shifts, dtype=int)[:, None]
    rows: Array = padded[np.where((places >= 0) & (places < len(sequence)), places, -1)]
    return rows


def hurwitz_determinants(f: Array) -> tuple[Array, Array]:
    """The Hurwitz matrix, and its leading minors."""
    n = len(f) - 1
    matrix = _shifted_rows(f, [i - 1 for i in range(n)], 2 * n)[:, ::2]
    return matrix, leading_minors(matrix)


def hurwitz_criterion(coefficients: MatrixLike) -> Criterion:
    """The Hurwitz matrix and determinants of a real polynomial, for the left half-plane.

    Theorem 2.4 gives the count if no determinant is zero.

    Examples
    --------
    >>> from polewright.classical import hurwitz_criterion
    >>> found = hurwitz_criterion([1, 6, 11, 6])
    >>> print(*found.minors, "and", found.inside, "inside")
    6 60 360 and 3 inside
    """
    problem = read_problem(coefficients, "left")
    f, imaginary = parts(problem.f)
    if any(imaginary):
        return declined("left", "the criterion is for real coefficients; use fujiwara_form")
    matrix, minors = hurwitz_determinants(f)
    if problem.has_symbols or not all(minors):
        signs = [f[0] ** (k % 2) for k in range(1, len(f))]  # all positive just when it is stable
    else:  # the theorem's sequence over a0, which keeps its variations
        signs = [1 / (before * f[0]) for before in [1, *minors][:-1]]
    return by_minors(problem, matrix, minors, signs)


def schur_cohn_criterion(coefficients: MatrixLike) -> Criterion:
    """The Schur-Cohn determinants of Theorem 2.8, for the unit disk.

    The matrix is that of the last, of order 2n. If none is zero, each variation of sign in
    1, D1, ..., Dn is a zero inside.
    """
    problem = read_problem(coefficients, "unit-disk")
    f = problem.f
    n = len(f) - 1
    lower, upper = (_shifted_rows(g, list(range(n)), n) for g in (f[::-1], f))
    blocks = [[lower.T, upper], [conjugate(upper).T, conjugate(lower)]]
    # The blocks of the first column commute, which halves the order of each determinant.
    minors = leading_minors(blocks[0][0] @ blocks[1][1] - blocks[1][0] @ blocks[0][1])
    return by_minors(problem, np.block(blocks), minors, powers_of(-1, n))


def bigradient_criterion(coefficients: MatrixLike) -> Criterion:
    """Householder's bigradients (2.5) of the monic polynomial, for the upper half-plane.

    The matrix is that of the last, of order 2n - 1. Each variation of sign is a zero inside, if
    neither the last nor two neighbours are zero.
    """
    problem = read_problem(coefficients, "upper")
    f = problem.f
    real, imaginary = parts(f / f[0])
    n = len(f) - 1
    if n == 0:
        return by_minors(problem, np.empty((0, 0), object), f[:0], [])
    upper = _shifted_rows(real, list(range(n - 1)), 2 * n - 1)
    lower = _shifted_rows(imaginary[1:], list(range(n)), 2 * n - 1)
    # With the rows taken in turn, the bigradients are every other leading minor.
    in_turn = np.empty((2 * n - 1, 2 * n - 1), object)
    in_turn[::2], in_turn[1::2] = lower, upper
    minors = leading_minors(in_turn)[::2]
    matrix = np.vstack([upper, lower[::-1]])
    return by_minors(problem, matrix, minors, powers_of(-1, n), zeros=1)


def barnett_criterion(coefficients: MatrixLike) -> Criterion:
    """Barnett's Theorem 2.3, for the upper half-plane.

    For the monic polynomial f0 + i f1, the matrix is f1 at the companion matrix of f0. Its minors
    are those of the first k rows and the last k columns, and none may be zero.
    """
    problem = read_problem(coefficients, "upper")
    f = problem.f
    real, imaginary = parts(f / f[0])
    a = companion_of(real)
    matrix = at_companion(imaginary[::-1], a)
    orders = range(1, len(f))
    minors = leading_minors(with_short_rows(matrix, a)[:, ::-1])
    minors *= np.array(list(map(reversal_sign, orders)), object)
    return by_minors(problem, matrix, minors, [(-1) ** k * reversal_sign(k) for k in orders])
