"""Datta's criteria, which read a count from a companion matrix's equation or its linear system."""

from dataclasses import dataclass

from .._errors import SingularEquationError
from .._exact.locks import IMPORTING
from .._input.rationals import Array
from .._input.regions import RegionLike, Sector
from .._results import Result
from .._types import MatrixLike
from ._algebra import conjugate, leading_minors, published, rational_polynomial, unit_i
from ._companion import at_companion, companion_of, with_short_rows
from ._companion_equations import (
    hermite_equation,
    lyapunov_equation,
    rotated_equation,
    stein_equation,
)
from ._criteria import Criterion, by_inertia, by_minors, declined, powers_of, reversal_sign
from ._forms import all_or_nothing, lower_edge, mirrored_in_axis, named_region, unfit_for_sector
from ._problem import read_problem


@dataclass(frozen=True, eq=False, repr=False)
class MirroredZeros(Result):
    """The `matrix` of Theorem 3.1, and its `nullity`."""

    matrix: Array
    nullity: int


def _monic(f: Array) -> tuple[Array, Array]:
    """The polynomial and its companion matrix."""
    return f / f[0], companion_of(f)


def mirrored_zeros(coefficients: MatrixLike) -> MirroredZeros:
    """Theorem 3.1: the nullity of f(conj(A)) counts the zeros that are real or conjugates."""
    with IMPORTING:
        from .._exact.linear import null_space

    f, a = _monic(rational_polynomial(coefficients))
    matrix = published(at_companion(f[::-1], conjugate(a)))
    return MirroredZeros(matrix, len(null_space(matrix)))


def datta_criterion(coefficients: MatrixLike, region: RegionLike = "left") -> Criterion:
    """Theorems 3.2, 3.3 and 3.4, for "upper", "left" and "unit-disk".

    With A the companion matrix of the monic f, the matrix is i f(conj(A)) or conj(f)(-A), with its
    columns reversed, or conj(f) reversed, at A. By the rule that the thesis takes from
    Gantmacher, up to two minors in a row may be zero, but not the last.

    For "left", minor k is taken with the sign (-1)^(k (k - 1) / 2 + k (n - 1)). The thesis
    leaves out the second term, which only matters for an even degree.

    Examples
    --------
    >>> from polewright.classical import datta_criterion
    >>> found = datta_criterion([1, 6, 11, 6])
    >>> print(*found.minors, "and", found.inside, "inside")
    12 -1440 -172800 and 3 inside
    """
    name = named_region(region, "upper", "left", "unit-disk")
    problem = read_problem(coefficients, region)
    f, a = _monic(problem.f)
    n = len(a)
    signs = [1] * n
    order = slice(None, None, 1 if name == "unit-disk" else -1)
    if name == "upper":
        a = conjugate(a)
        matrix = at_companion(f[::-1] * unit_i(f), a)
    elif name == "left":
        matrix = at_companion(mirrored_in_axis(f)[::-1], a)
        signs = [reversal_sign(k) * (-1) ** (k * (n - 1)) for k in range(1, n + 1)]
    else:
        matrix = at_companion(conjugate(f), a)
    minors = leading_minors(with_short_rows(matrix, a)[:, order])
    return by_minors(problem, matrix[:, order], minors, signs, zeros=2)


def datta_schur_cohn(coefficients: MatrixLike) -> Criterion:
    """The appendix's theorem: the leading minors of minus f reversed, at conj(A).

    They are the Schur-Cohn determinants of the monic polynomial, from a matrix of half the order.
    """
    problem = read_problem(coefficients, "unit-disk")
    f, a = _monic(problem.f)
    matrix = -at_companion(f, conjugate(a))
    minors = leading_minors(with_short_rows(matrix, conjugate(a)))
    return by_minors(problem, matrix, minors, powers_of(-1, len(a)), zeros=2)


def equation_criterion(coefficients: MatrixLike, region: RegionLike = "left") -> Criterion:
    """The count from the inertia of X, for "upper", "left", "unit-disk" or a `Sector`.

    X solves `hermite_equation`, `lyapunov_equation`, `stein_equation` or `rotated_equation`, and
    there is no count if that is singular. A sector is treated as in `fujiwara_form`. The degree
    is at most 20.
    """
    equations = {
        "upper": (hermite_equation, -1),
        "left": (lyapunov_equation, 1),
        "unit-disk": (stein_equation, -1),
    }
    name = (
        "sector"
        if isinstance(region, Sector)
        else named_region(region, *equations, also=" or a Sector")
    )
    problem = read_problem(coefficients, region, 20, rational=True)
    f = problem.f
    try:
        if not isinstance(region, Sector):
            equation, sign = equations[name]
            return by_inertia(problem, equation(f).X, sign)
        if reason := unfit_for_sector(f, region):
            return declined(name, reason)
        X = rotated_equation(f, direction=lower_edge(region)).X
        return all_or_nothing(by_inertia(problem, X, -1))
    except SingularEquationError as error:
        return declined(name, str(error))
