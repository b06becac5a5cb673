"""Matrix equations with a companion matrix, by the method of chapter II of Datta's thesis.

Polynomials are given by their coefficients, highest power first. On integers and fractions the
results are exact. On floats the method loses accuracy quickly as the degree grows, and warns.
NumPy is kept quiet about overflow, which is caught in the results.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._errors import InputError, warn_if_doubtful
from .._exact.locks import IMPORTING
from .._input.arguments import real_number
from .._input.rationals import Array
from .._types import MatrixLike
from ._algebra import unit_i
from ._companion import LIMIT, at_companion, companion_of
from ._numbers import adjoint, identity, read, square
from ._solutions import EquationSolution, Operator, require_finite, solve_through


@dataclass(frozen=True)
class _Recursion:
    """Rows y with y[k + 1] = y[k] M + offsets[k], closed by: sum of weights[k] y[k] = total.

    The sum runs to y[n] = y[n - 1] M, so y[0] solves one system in the matrix weights(M).
    """

    M: Array
    offsets: Array
    weights: Array
    total: Array

    def rows(self, first: Array) -> Array:
        rows = [first]
        for offset in self.offsets:
            rows.append(rows[-1] @ self.M + offset)
        return np.array(rows)

    def right_side(self) -> Array:
        known = self.rows(0 * self.total)
        side: Array = self.total - self.weights @ np.vstack([known, known[-1] @ self.M])
        return side

    def system(self) -> Array:
        """weights(M) transposed, by Horner's rule."""
        result: Array = 0 * self.M
        for weight in self.weights[::-1]:
            result = result @ self.M.T + identity(len(self.M), self.M) * weight
        return result


def _forward(a: Array, M: Array, c: Array) -> _Recursion:
    """For A X - X M = C: the rows of A X are those of X, moved up by one."""
    return _Recursion(M, c[:-1], np.append(a[-1], -1), c[-1])


def _half_plane_equation(a: Array, factor: Any, sign: int) -> EquationSolution:
    """factor A X + conj(factor) X A^H = sign I."""
    unit, other = identity(len(a), a), factor.conjugate()
    if len(a) == 0:
        return EquationSolution(a, a, a.ravel(), 0.0)
    turn = -other / factor
    recursion = _forward(a, adjoint(a) * turn, unit * (sign / factor))
    powers = np.cumprod(np.array([turn / turn] + [turn] * len(a)))
    system = at_companion(recursion.weights * powers, np.conjugate(a))
    operator = Operator(
        lambda X: factor * a @ X + other * X @ adjoint(a),
        a,
        a,
        lambda x, y: x - complex(turn) * y.conj(),
    )
    return solve_through(
        system * factor, recursion.right_side() * factor, recursion.rows, operator, unit * sign
    )


@np.errstate(all="ignore")
def hermite_equation(coefficients: MatrixLike) -> EquationSolution:
    """Solve (2.6), i A X - i X A^H = I, for the companion matrix A.

    X has as many negative eigenvalues as the polynomial has zeros in the upper half-plane. The
    equation is singular if a zero is the conjugate of another, and so for every real polynomial.
    """
    a = companion_of(*read(LIMIT, coefficients=coefficients))
    return _half_plane_equation(a, unit_i(a), 1)


@np.errstate(all="ignore")
def lyapunov_equation(coefficients: MatrixLike) -> EquationSolution:
    """Solve (2.9), A X + X A^H = -I, for the companion matrix A.

    X has as many positive eigenvalues as the polynomial has zeros in the left half-plane.

    Examples
    --------
    >>> from polewright.classical import lyapunov_equation
    >>> print(*lyapunov_equation([1, -3, 4, -2]).X[0])
    -9/4 -1/2 1
    """
    a = companion_of(*read(LIMIT, coefficients=coefficients))
    return _half_plane_equation(a, identity(1, a)[0, 0], -1)


@np.errstate(all="ignore")
def rotated_equation(
    coefficients: MatrixLike, angle: float | None = None, *, direction: MatrixLike = None
) -> EquationSolution:
    """Solve (2.21), i conj(w) A X - i w X A^H = I, for the companion matrix A and w = e^(i angle).

    X has as many positive eigenvalues as there are zeros z with Im(z / w) < 0. That is a
    half-plane, not the sector that the thesis claims. For a real polynomial and an angle up to 90
    degrees, X is positive definite exactly when every zero is within `angle` of the positive axis.

    For an exact result give w as a complex rational `direction` instead; its length only scales X.
    """
    if (angle is None) == (direction is None):
        raise InputError("angle or direction must be given, but not both")
    if direction is None:
        f, turn = read(LIMIT, coefficients=coefficients, angle=real_number(angle, "angle"))
        w = np.exp(1j * turn)
    else:
        f, w = read(LIMIT, coefficients=coefficients, direction=direction)
    if w.size != 1 or w.item() == 0:
        raise InputError("direction must be one number, and not zero")
    return _half_plane_equation(companion_of(f), unit_i(f) * w.item().conjugate(), 1)


@np.errstate(all="ignore")
def stein_equation(coefficients: MatrixLike) -> EquationSolution:
    """Solve (2.18), A X A^H - X = I, for the companion matrix A. The recursion runs upwards.

    X has as many negative eigenvalues as the polynomial has zeros inside the unit circle.
    """
    a = companion_of(*read(LIMIT, coefficients=coefficients))
    if len(a) == 0:
        return EquationSolution(a, a, a.ravel(), 0.0)
    unit = identity(len(a), a)
    weights = np.append(-1, a[-1, ::-1])
    recursion = _Recursion(adjoint(a), -unit[-2::-1], weights, unit[-1] - np.append(a[-1, 1:], 0))
    operator = Operator(lambda X: a @ X @ adjoint(a) - X, a, a, lambda x, y: x * y.conj() - 1)
    system = at_companion(weights, np.conjugate(a))
    return solve_through(
        system, recursion.right_side(), lambda last: recursion.rows(last)[::-1], operator, unit
    )


@np.errstate(all="ignore")
def sylvester_equation(coefficients: MatrixLike, B: MatrixLike, C: MatrixLike) -> EquationSolution:
    """Solve (2.13), A X + X B = -C, for the companion matrix A and any square B."""
    f, b, c = read(LIMIT, coefficients=coefficients, B=B, C=C)
    a, b = companion_of(f), square(b, "B")
    if c.shape != (len(a), len(b)):
        raise InputError(f"C must have shape {(len(a), len(b))}, but has shape {c.shape}")
    if c.size == 0:
        return EquationSolution(c.copy(), b[:0, :0].copy(), c.flatten(), 0.0)
    recursion = _forward(a, -b, -c)
    operator = Operator(lambda X: a @ X + X @ b, a, b, np.add)
    return solve_through(recursion.system(), recursion.right_side(), recursion.rows, operator, -c)


@np.errstate(all="ignore")
def lappo_danilevsky(coefficients: MatrixLike, shift: MatrixLike) -> list[Array]:
    """A basis of the solutions of (2.16), A X - X A = shift X, for the companion matrix A.

    It is empty unless `shift` is the difference of two zeros. On floats that holds to rounding.
    """
    f, value = read(LIMIT, coefficients=coefficients, shift=shift)
    if value.size != 1:
        raise InputError(f"shift must be one number, but has shape {value.shape}")
    a = companion_of(f)
    if len(a) == 0:
        return []
    M = a + identity(len(a), a) * value.item()
    recursion = _forward(a, M, 0 * M)
    system = recursion.system()
    if system.dtype == object:
        with IMPORTING:
            from .._exact.linear import null_space

        return [recursion.rows(first) for first in null_space(system)]

    terms = _Recursion(np.abs(M), M, np.abs(recursion.weights), M).system()
    require_finite(system, terms)
    _, values, right = np.linalg.svd(system)
    is_null = values <= 8 * len(a) * np.finfo(float).eps * np.linalg.norm(terms)
    solutions = [recursion.rows(first.conj()) for first in right[is_null]]
    require_finite(*solutions)
    worst = max((np.abs(a @ X - X @ M).max() / np.abs(X).max() for X in solutions), default=0)
    if worst > 1e-8 * np.abs(np.linalg.eigvals(a)).max():
        warn_if_doubtful(
            f"in floating point this method may have lost accuracy: a residual is {worst:.0e} "
            "times its solution; pass integers or fractions"
        )
    return solutions
