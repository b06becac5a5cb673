"""Datta's letter "On the similarity between a matrix and its Routh canonical form"."""

import math
import random
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from .._errors import InputError, NoSolutionError
from .._input.rationals import Array, is_complex
from .._results import Result
from .._types import MatrixLike
from ._algebra import leading_minors
from ._criteria import Criterion, inertia
from ._determinants import hurwitz_determinants
from ._matrices import (
    LIMIT,
    as_floats,
    companion_basis,
    null_vectors,
    powers,
    read_square,
    warn_if_ill_conditioned,
)
from ._numbers import adjoint, exact_hermitian, exact_square


@dataclass(frozen=True, eq=False, repr=False)
class CanonicalForm(Result):
    """A `form` equal to T A T^-1, where T is the `transformation`.

    Attributes
    ----------
    form, transformation : ndarray
    parameters : ndarray
        The s_1, ..., s_n of the Schwarz form. In the Routh form b_1 = -s_1 and b_k^2 = s_k.
    """

    form: Array
    transformation: Array
    parameters: Array

    def _summary(self) -> dict[str, object]:
        return dict(vars(self))


def _schwarz_parameters(upper: list[Any], row: list[Any], rng: random.Random) -> list[Any] | None:
    """The ratios down the first column of Routh's table, from two rows; `upper` is monic."""
    if not row:
        return []
    if row[0] == 0 and any(row):
        return None
    while True:
        # Below a zero row the form is not unique, and almost any row will do.
        lower = (
            [x / row[0] for x in row]
            if row[0]
            else [1, *(Fraction(rng.randint(1, 99)) for _ in row[1:])]
        )
        following = [x - y for x, y in zip(upper[1:], [*lower[1:], 0], strict=False)]
        rest = _schwarz_parameters(lower, following, rng)
        if rest is not None or row[0]:
            return None if rest is None else [row[0], *rest]


def _real_companion_basis(A: MatrixLike, name: str) -> tuple[Array, Array, Array]:
    a = exact_square(A, "A", LIMIT[0])
    if is_complex(a):
        raise InputError(f"A is complex, but the {name} is for real matrices")
    return a, *companion_basis(a, name)


def _vanishing(f: Array, name: str) -> NoSolutionError:
    k = list(hurwitz_determinants(f)[1]).index(0) + 1
    return NoSolutionError(f"Hurwitz determinant {k} of A is zero, so it has no {name}")


def _schwarz(a: Array, basis: Array, f: Array, name: str) -> CanonicalForm:
    n, found = len(a), _schwarz_parameters(list(f[::2]), list(f[1::2]), random.Random(0))
    if found is None:
        raise _vanishing(f, name)
    s = np.array([Fraction(x) for x in found], object)
    form, rows = np.eye(n, k=1, dtype=int) * np.array(Fraction(1), object), basis.copy()
    form[range(1, n), range(n - 1)] = -s[:0:-1]
    form[-1:, -1:] = -s[:1]
    for k in range(2, n):
        rows[k] = rows[k - 1] @ a + rows[k - 2] * s[n - k + 1]
    return CanonicalForm(form, rows, s)


def _rounded(found: CanonicalForm, parameters_too: bool) -> CanonicalForm:
    rows = as_floats(found.transformation)
    warn_if_ill_conditioned(rows / np.abs(rows).max(axis=1, initial=1e-300, keepdims=True))
    parameters = as_floats(found.parameters) if parameters_too else found.parameters
    return CanonicalForm(as_floats(found.form), rows, parameters)


def schwarz_form(A: MatrixLike) -> CanonicalForm:
    """The form with ones above the diagonal, -s_n, ..., -s_2 below it, and -s_1 in the last corner.

    It is found exactly, and rounded if A has floats.

    Raises
    ------
    NoSolutionError
        If A is derogatory, or a vanishing Hurwitz determinant rules the form out.
    """
    found = _schwarz(*_real_companion_basis(A, "Schwarz form"), "Schwarz form")
    return found if read_square(A).dtype == object else _rounded(found, True)


def _square_root(x: Fraction) -> Fraction | float:
    root = Fraction(math.isqrt(x.numerator), math.isqrt(x.denominator))
    return root if root * root == x else math.sqrt(as_floats(np.array(x)))


def routh_form(A: MatrixLike) -> CanonicalForm:
    """The form with b_1 in the first corner, and a skew tridiagonal of b_2, ..., b_n.

    It exists just when A is nonderogatory and its eigenvalues are all on one side of the imaginary
    axis. The parameters are exact if A is; the matrices too if the square roots are rational.

    Raises
    ------
    NoSolutionError
        If A is derogatory, a Hurwitz determinant vanishes, or the eigenvalues are on both sides.

    Examples
    --------
    >>> from polewright.classical import companion, routh_form
    >>> print(*routh_form(companion([1, 10, 35, 50, 24])).parameters)
    10 30 21/5 4/5
    """
    a, basis, f = _real_companion_basis(A, "Routh form")
    schwarz = _schwarz(a, basis, f, "Routh form")
    s = schwarz.parameters
    if not all(s):
        raise _vanishing(f, "Routh form")
    if (s[1:] < 0).any():
        right, _, left = inertia(a)
        raise NoSolutionError(
            f"the eigenvalues of A are not all on one side, so it has no Routh form: {left} are on "
            f"the left and {right} on the right"
        )
    b = np.array([_square_root(x) for x in s[1:]], object)
    form = (np.diag(b, 1) - np.diag(b, -1))[: len(a), : len(a)] * Fraction(1)
    form[:1, :1] = -s[:1]
    # As fractions, so that nothing overflows before the result is rounded.
    scales = np.cumprod(np.array([Fraction(x) for x in (1, *-b)], object))[: len(a)]
    found = CanonicalForm(form, schwarz.transformation[::-1] * scales[:, None], s)
    has_floats = read_square(A).dtype != object
    return _rounded(found, has_floats) if has_floats or float in map(type, b) else found


def chen_wimmer(A: MatrixLike, H: MatrixLike) -> Criterion:
    """The inertia theorem of Chen and Wimmer, as an exact check on a Hermitian H.

    If N = A H + H A^H is positive semidefinite and (A, N) is controllable, A has as many
    eigenvalues in the right half-plane as H has positive ones, and none on the axis. The result's
    matrix is N.
    """
    a, h = exact_square(A, "A", LIMIT[0]), exact_hermitian(H, "H", LIMIT[0])
    if h.shape != a.shape:
        raise InputError(f"H must have shape {a.shape}, but has shape {h.shape}")
    n, matrix = len(a), a @ h + h @ adjoint(a)
    shown = "right", matrix, leading_minors(matrix)
    if inertia(matrix)[2]:
        return Criterion(*shown, reason="A H + H A^H is not positive semidefinite")
    if null_vectors(powers(matrix, adjoint(a), n).reshape(n * n, n)):
        return Criterion(*shown, reason="A and A H + H A^H are not a controllable pair")
    return Criterion(*shown, *inertia(h))
