"""The recursions of sections 1.4.2 and 1.4.3 of Datta's thesis, for S P(A) = A^H S."""

import numpy as np

from .._errors import InputError, NoSolutionError, warn_if_doubtful
from .._input.arrays import require_vector
from .._input.rationals import Array, rationals
from .._types import MatrixLike
from ._algebra import exact_polynomial, is_symbolic, published, rational_polynomial, unit_i
from ._companion import companion_of
from ._hankel import hankel_matrix
from ._matrices import (
    LIMIT,
    NEGLIGIBLE,
    as_floats,
    companion_basis,
    evaluate,
    lower_hessenberg_order,
    null_vectors,
    solved,
    warn_if_ill_conditioned,
)
from ._numbers import adjoint, exact_square, identity, largest_part, read, square
from ._solutions import require_finite


def _rows_upwards(left: Array, right: Array, last_row: Array) -> Array:
    """The S with S right = left' S in all rows but the first, for a lower Hessenberg `left`."""
    s = np.outer(np.zeros(len(left), int), last_row)
    s[-1:] = last_row
    for i in range(len(left) - 1, 0, -1):
        s[i - 1] = (s[i] @ right - left[i:, i] @ s[i:]) / left[i - 1, i]
    require_finite(s)
    return s


def _require_row(row: Array, n: int, name: str) -> Array:
    require_vector(row, name)
    if row.size != n:
        raise InputError(f"{name} must be a vector of {n} numbers, but has shape {row.shape}")
    return row.ravel()


def companion_symmetrizer(coefficients: MatrixLike, last_row: MatrixLike = None) -> Array:
    """The symmetric S with this last row and S A = A' S, for the companion matrix A.

    The default, (1, 0, ..., 0), makes S nonsingular. It is exact, and the coefficients may hold
    symbols.

    Examples
    --------
    >>> from polewright.classical import companion_symmetrizer
    >>> companion_symmetrizer([1, 3, 2]).astype(int)
    array([[3, 1],
           [1, 0]])
    """
    f = exact_polynomial(coefficients)
    a = companion_of(f)
    given = np.eye(1, len(a), dtype=int) if last_row is None else last_row
    row = rationals(_require_row(read((40, 40), last_row=given)[0], len(a), "last_row"))
    if is_symbolic(f[0]):
        row = np.array([z.real + z.imag * unit_i(f) for z in row], object)
    return published(_rows_upwards(a, a, row))


@np.errstate(all="ignore")  # overflow is caught in the results
def howland_symmetrizer(A: MatrixLike, row: MatrixLike = None) -> Array:
    """The symmetric S with S A = A' S for an unreduced Hessenberg matrix, by Howland's recursion.

    `row` is the first row of S if A is upper Hessenberg or tridiagonal, and the last if it is
    lower. By default it has a single 1 at the far end, which makes S nonsingular. On floats the
    recursion loses accuracy as the order grows, and warns.
    """
    given, *rest = read(LIMIT, A=A, **({} if row is None else {"row": row}))
    given = square(given, "A")
    order = lower_hessenberg_order(given, -1)
    a = given[order, order]
    last = _require_row(rest[0], len(a), "row")[order] if rest else identity(len(a), a)[:1].ravel()
    s = _rows_upwards(a, a, last + 0 * a.diagonal())[order, order]
    if s.dtype != object and np.abs(s - s.T).max(initial=0) > NEGLIGIBLE * np.abs(s).max(initial=0):
        warn_if_doubtful("in floating point the recursion has lost accuracy: S is not symmetric")
    return s


def hankel_symmetrizer(coefficients: MatrixLike) -> Array:
    """Theorem 1.12: the inverse Hankel matrix of Newton sums symmetrizes the companion matrix.

    It is exact. For a real polynomial it is positive definite just when every zero is real.

    Raises
    ------
    NoSolutionError
        If a zero is repeated.
    """
    a = companion_of(rational_polynomial(coefficients, LIMIT[0]))
    hankel = hankel_matrix(a, len(a))
    if null_vectors(hankel):
        raise NoSolutionError("the Hankel matrix has no inverse, because a zero is repeated")
    return solved(hankel, identity(len(a), a))


class _Equation:
    """S P(A) = A^H S, as S1 P(C) = C^H S1 for the companion C = T A T^-1 and S = T^H S1 T."""

    def __init__(self, A: MatrixLike, polynomial: MatrixLike, **row: MatrixLike) -> None:
        _, p, *self.given_row = read(LIMIT, A=A, polynomial=polynomial, **row)
        self.basis, f = companion_basis(exact_square(A, "A"), "companion form for this method")
        if p.dtype != object:
            self.basis, f = as_floats(self.basis), as_floats(f)
            warn_if_ill_conditioned(self.basis)
        self.companion = companion_of(f)
        self.value = evaluate(_require_row(p, p.size, "polynomial"), self.companion)
        # Theorem 1.14: the last row of S1 is a left null vector of this.
        self.system = evaluate(np.conjugate(f), self.value)
        self.terms = 0.0 if p.dtype == object else evaluate(abs(f), abs(self.value)).max(initial=0)

    def solution(self, last_row: Array) -> Array:
        rows = _rows_upwards(
            np.conjugate(self.companion), self.value, last_row + 0 * self.value.diagonal()
        )
        s: Array = adjoint(self.basis) @ rows @ self.basis
        require_finite(s)
        return s


@np.errstate(all="ignore")
def polynomial_solutions(A: MatrixLike, polynomial: MatrixLike = (1, 0)) -> list[Array]:
    """A basis of the solutions of S P(A) = A^H S for a nonderogatory A, by Theorem 1.14.

    With the default, P(x) = x, it is Theorem 1.11. On floats the rank is decided to ten digits.
    """
    equation = _Equation(A, polynomial)
    return [equation.solution(row) for row in null_vectors(equation.system.T, equation.terms)]


@np.errstate(all="ignore")
def polynomial_solution(A: MatrixLike, polynomial: MatrixLike, last_row: MatrixLike) -> Array:
    """The solution of S P(A) = A^H S that has this last row when A is in companion form.

    Raises
    ------
    NoSolutionError
        If there is none, or A is derogatory.
    """
    equation = _Equation(A, polynomial, last_row=last_row)
    row = _require_row(equation.given_row[0], len(equation.basis), "last_row")
    allowed = 0 if row.dtype == object else NEGLIGIBLE * equation.terms * abs(row).sum()
    if largest_part(row @ equation.system) > allowed:
        raise NoSolutionError("no solution has that last_row; polynomial_solutions gives them all")
    return equation.solution(row)
