"""What the thesis's methods for matrix equations share: one linear system, and a residual."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._errors import ResultOverflowError, SingularEquationError, warn_if_doubtful
from .._exact.locks import IMPORTING
from .._input.rationals import Array
from .._results import Result, number_text

_EPS = float(np.finfo(float).eps)


@dataclass(frozen=True, eq=False, repr=False)
class EquationSolution(Result):
    """The solution `X` of a matrix equation, and the linear system that the method solved for it.

    For exact input the arrays hold `Fraction` and `ComplexFraction` objects.

    Attributes
    ----------
    X, system, right_side : ndarray
    residual : float
        The largest entry of the equation's residual over that of its constant term; zero if exact.
    """

    X: Array
    system: Array
    right_side: Array
    residual: float

    def _summary(self) -> dict[str, object]:
        return {"X": self.X, "residual": f"{self.residual:.2g}"}


@dataclass(frozen=True)
class Operator:
    """The left side of an equation, and its eigenvalues in terms of those of its two matrices."""

    apply: Callable[[Array], Array]
    left: Array
    right: Array
    symbol: Callable[[Array, Array], Array]

    def nearest_collision(self) -> tuple[list[complex], float]:
        """The two eigenvalues, and how small their symbol is beside the largest."""
        x, y = (np.linalg.eigvals(m.astype(complex)) for m in (self.left, self.right))
        sizes = np.abs(self.symbol(x[:, None], y[None, :]))
        i, j = np.unravel_index(sizes.argmin(), sizes.shape)
        return [x[i], y[j]], float(sizes.min() / sizes.max()) if sizes.any() else 0.0


def solve_through(
    system: Array,
    right_side: Array,
    complete: Callable[[Array], Array],
    operator: Operator,
    constant: Array,
) -> EquationSolution:
    """Solve the system, `complete` its solution to X, and check that against the equation."""
    if system.size == 0 or constant.size == 0:
        return EquationSolution(constant.copy(), system, right_side, 0.0)
    if system.dtype == object:
        with IMPORTING:
            from .._exact.linear import solve

        if (unknowns := solve(system, right_side)) is None:
            raise _singular(operator)
        return EquationSolution(complete(unknowns), system, right_side, 0.0)

    require_finite(system, right_side)
    if operator.nearest_collision()[1] <= 16 * len(system) * _EPS:
        raise _singular(operator)
    try:
        X = complete(np.linalg.solve(system, right_side))
    except np.linalg.LinAlgError:
        raise _singular(operator) from None
    error = operator.apply(X) - constant
    require_finite(X, error)
    residual = float(np.abs(error).max() / (np.abs(constant).max() or 1))
    condition = np.linalg.cond(system)
    if residual > 1e-8 or condition * _EPS > 1:
        warn_if_doubtful(
            f"in floating point this method may have lost accuracy: the relative residual is "
            f"{residual:.0e}, and its linear system has the condition {condition:.0e}; "
            "pass integers or fractions, or use the solve_ functions of polewright"
        )
    return EquationSolution(X, system, right_side, residual)


def require_finite(*arrays: Array) -> None:
    if not all(array.dtype == object or np.isfinite(array).all() for array in arrays):
        raise ResultOverflowError("the method's numbers grow too large for double precision")


def _singular(operator: Operator) -> SingularEquationError:
    try:
        pair = operator.nearest_collision()[0]
    except OverflowError:
        return SingularEquationError(
            "the equation is singular, and its eigenvalues cannot be found in double precision", []
        )
    names = " and ".join(number_text(complex(np.real_if_close(z))) for z in pair)
    return SingularEquationError(f"the equation is singular: the eigenvalues {names} collide", pair)
