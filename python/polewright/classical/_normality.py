"""The polynomials of section 1.4.3 of Datta's thesis, and similarity to a normal matrix.

Polynomials are returned highest power first.
"""

import numpy as np

from .._errors import NoSolutionError
from .._rationals import Array
from .._results import number_text
from .._structure import JordanStructure, jordan_structure
from .._types import ComplexArray, MatrixLike
from ._hankel import hankel_matrix, hankel_of, sums_of
from ._matrices import (
    NEGLIGIBLE,
    as_floats,
    minimal_polynomial,
    null_vectors,
    powers,
    read_square,
    solved,
    warn_if_ill_conditioned,
)
from ._numbers import adjoint, identity


def _eigenvalues(structure: JordanStructure) -> ComplexArray:
    return np.array([complex(item.eigenvalue) for item in structure], complex)


def _distinct(a: Array) -> int:
    if a.dtype != object:
        return len(jordan_structure(a))
    return len(a) - len(null_vectors(hankel_matrix(a, len(a))))


def _interpolate(a: Array, nodes: ComplexArray, values: ComplexArray) -> Array:
    coefficients = solved(np.vander(nodes), values)
    return coefficients if any(z.imag for z in a.flat) else coefficients.real


@np.errstate(all="ignore")  # overflow is caught in the results
def conjugating_polynomial(A: MatrixLike) -> Array:
    """The P of least degree that takes each eigenvalue to its conjugate, as in (1.19).

    It needs the eigenvalues, so its coefficients are floats.
    """
    a = read_square(A)
    values = _eigenvalues(jordan_structure(a))
    return _interpolate(a, values, values.conj())


@np.errstate(all="ignore")
def isospectral_polynomial(A: MatrixLike) -> Array:
    """Theorem 1.15: a P other than x for which P(A) has the characteristic polynomial of A^H.

    For a real A with a repeated eigenvalue it comes from Newton sums, and is exact if A is.
    Otherwise it conjugates the eigenvalues or, if all are real and distinct, permutes them.

    Examples
    --------
    >>> from polewright.classical import companion, isospectral_polynomial
    >>> print(*isospectral_polynomial(companion([1, -4, 5, -2])))
    -1 4 -2
    """
    a = read_square(A)
    if not (a != a[:1, :1] * identity(len(a), a)).any():
        raise NoSolutionError(
            "A is a multiple of the identity, for which the theorem does not hold"
        )
    n, r, values = len(a), _distinct(a), _eigenvalues(jordan_structure(a))
    has_real_spectrum = np.abs(values.imag).max() <= NEGLIGIBLE * np.abs(values).max()
    if r < n and (has_real_spectrum or not any(z.imag for z in a.flat)):
        sums = sums_of(a, n + r)
        right_side = np.array([sums[k + 1] + sums[k + r : k + n].sum() for k in range(r)])
        low = solved(hankel_of(sums, r), right_side)
        return np.append(-identity(n - r, a).diagonal(), low[::-1])
    return _interpolate(a, values, np.roll(values, 1) if has_real_spectrum else values.conj())


@np.errstate(all="ignore")
def adjoint_polynomial(A: MatrixLike) -> Array:
    """Lemma 1.1: the g of least degree with g(A) = A^H, for a normal A, from traces alone.

    Examples
    --------
    >>> from polewright.classical import adjoint_polynomial
    >>> print(*adjoint_polynomial([[1, 2], [-2, 1]]))
    -1 2
    """
    a = read_square(A)
    square = a @ adjoint(a)
    allowed = 0 if a.dtype == object else NEGLIGIBLE * abs(square).max(initial=0)
    if any(abs(x.real) + abs(x.imag) > allowed for x in (square - adjoint(a) @ a).flat):
        raise NoSolutionError("A is not normal, so its adjoint is no polynomial in it")
    r = _distinct(a)
    traces = np.array([term.trace() for term in powers(adjoint(a), a, r)], a.dtype)
    return solved(hankel_matrix(a, r), traces)[::-1]


@np.errstate(all="ignore")
def normalizing_solution(A: MatrixLike) -> Array:
    """A positive definite solution S of (1.6), under which A commutes with S^-1 A^H S.

    With S = L L^H, the matrix L^H A L^-H is normal. S is a weighted sum of P^H P over the spectral
    projectors P. It is exact if A is, and has real eigenvalues or is normal already.

    Raises
    ------
    NoSolutionError
        If A is not diagonalizable.
    """
    a = read_square(A)
    n, structure = len(a), jordan_structure(a)
    is_exact = a.dtype == object
    if not (
        len(minimal_polynomial(a)) - 1 == _distinct(a) if is_exact else structure.is_diagonalizable
    ):
        worst = max(structure, key=lambda item: item.block_sizes).eigenvalue
        raise NoSolutionError(
            f"A is not diagonalizable, at its eigenvalue {number_text(complex(worst))}, so "
            "(1.6) has no definite solution"
        )
    if (a @ adjoint(a) == adjoint(a) @ a).all():
        return identity(n, a)
    r, values = len(structure), _eigenvalues(structure)
    if structure.tol is None and not values.imag.any():
        # The inverse Hankel matrix is the sum of the squares of Lagrange's polynomials.
        stack = powers(identity(n, a), a, r).reshape(r, n * n)
        weighted = solved(hankel_matrix(a, r), stack)
        exact: Array = stack.reshape(r * n, n).T @ weighted.reshape(r * n, n)
        return exact

    shifted = (as_floats(a) - z * np.eye(n) for z in values)
    left = np.hstack(
        [
            np.linalg.svd(m)[0][:, -len(item.block_sizes) :]
            for m, item in zip(shifted, structure, strict=True)
        ]
    )
    s: Array = left @ adjoint(left)
    warn_if_ill_conditioned(s)
    return s if any(z.imag for z in a.flat) else s.real
