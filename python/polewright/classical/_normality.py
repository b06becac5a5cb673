"""The polynomials of section 1.4.3 of Datta's thesis, and similarity to a normal matrix.

Polynomials are returned highest power first.
"""

from collections.abc import Callable, Iterable

import numpy as np

from .._errors import NoSolutionError, warn_if_doubtful
from .._input.rationals import Array, is_complex
from .._results import number_text
from .._structure.jordan import JordanStructure, jordan_structure
from .._types import ComplexArray, MatrixLike
from ._hankel import hankel_matrix, hankel_of, sums_of
from ._matrices import (
    NEGLIGIBLE,
    as_floats,
    evaluate,
    minimal_polynomial,
    null_vectors,
    powers,
    read_square,
    solved,
    warn_if_ill_conditioned,
)
from ._numbers import adjoint, identity, largest_part
from ._solutions import require_finite


def _eigenvalues(structure: JordanStructure) -> ComplexArray:
    return np.array([complex(item.eigenvalue) for item in structure], complex)


def _distinct(a: Array) -> int:
    if a.dtype != object:
        return len(jordan_structure(a))
    return len(a) - len(null_vectors(hankel_matrix(a, len(a))))


def _first_that_fits(
    candidates: Iterable[Array], miss: Callable[[Array], Array], size: float
) -> Array:
    """Of floating polynomials by rising degree; failing that the last, with a warning."""
    p, error = np.zeros(0), 0.0
    for p in candidates:
        require_finite(missed := miss(p))
        if (error := np.abs(missed).max(initial=0)) <= 1e-13 * size:
            break
    if error > 100 * NEGLIGIBLE * size:
        warn_if_doubtful(
            f"in floating point this method has lost accuracy: the polynomial misses by "
            f"{error / size:.0e} of the size of its values"
        )
    return p


def _taking(nodes: ComplexArray, values: ComplexArray, candidates: Iterable[Array]) -> Array:
    size = np.abs(values).max(initial=0)
    return _first_that_fits(candidates, lambda p: np.polyval(p, nodes) - values, size)


def _interpolate(a: Array, nodes: ComplexArray, values: ComplexArray) -> Array:
    fits = (solved(np.vander(nodes[:k]), values[:k]) for k in range(1, len(nodes) + 1))
    return _taking(nodes, values, fits if is_complex(a) else map(np.real, fits))


def _is_normal(a: Array) -> bool:
    unit = a / (largest_part(a) or 1)
    allowed = 0 if a.dtype == object else 1e-13
    return bool(largest_part(unit @ adjoint(unit) - adjoint(unit) @ unit) <= allowed)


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
    values = _eigenvalues(jordan_structure(a))
    n, r = len(a), _distinct(a) if a.dtype == object else len(values)
    has_real_spectrum = np.abs(values.imag).max() <= NEGLIGIBLE * np.abs(values).max()
    if r < n and (has_real_spectrum or not is_complex(a)):
        sums = sums_of(a, n + r)
        right_side = np.array([sums[k + 1] + sums[k + r : k + n].sum() for k in range(r)])
        low = solved(hankel_of(sums, r), right_side)
        p = np.append(-identity(n - r, a).diagonal(), low[::-1])
        return p if a.dtype == object else _taking(values, values, [p])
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
    if not _is_normal(a):
        raise NoSolutionError("A is not normal, so its adjoint is no polynomial in it")
    r = _distinct(a)
    traces = np.array([term.trace() for term in powers(adjoint(a), a, r)], a.dtype)
    hankel = hankel_matrix(a, r)
    if a.dtype == object:
        g = solved(hankel, traces)[::-1]
        return g[next((k for k, c in enumerate(g) if c), r - 1) :]
    fits = (solved(hankel[:k, :k], traces[:k])[::-1] for k in range(1, r + 1))
    return _first_that_fits(fits, lambda g: evaluate(g, a) - adjoint(a), largest_part(a))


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
            "no similarity makes it normal"
        )
    if _is_normal(a):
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
    return s if is_complex(a) else s.real
