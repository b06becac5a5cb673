"""Two constructions that Miminis's thesis recalls: the steering control, and Luenberger's gain."""

from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np

from .. import _core
from .._controllability.fixed_modes import controllability
from .._errors import InputError, UncontrollableError, warn_if_doubtful
from .._input.arguments import choice, input_pair, is_discrete, real_number
from .._input.arrays import complex_vector, real_array, require_finite_entries
from .._realization.gramians import gramian
from .._results import Result, number_text
from .._types import MatrixLike, RealArray
from ._solutions import require_finite


@dataclass(frozen=True, eq=False, repr=False)
class SteeringControl(Result):
    """A control to call with a time, or an array of them. It gives one value for each input.

    Attributes
    ----------
    time : float
        When it reaches its target.
    energy : float
        The integral of `|u|^2`, which no other control that does so undercuts.
    """

    time: float
    energy: float
    _a: RealArray
    _b: RealArray
    _costate: RealArray

    def __call__(self, t: MatrixLike) -> RealArray:
        times = real_array(t, "t")
        require_finite_entries(times, "t")
        rest = (self.time - times)[..., None, None]
        control: RealArray = (
            self._costate @ import_module("scipy.linalg").expm(rest * self._a) @ self._b
        )
        return control

    def _summary(self) -> dict[str, object]:
        return {"time": f"{self.time:g}", "energy": f"{self.energy:.6g}"}


def _require_controllable(a: RealArray, b: RealArray) -> None:
    if not (reach := controllability(a, b)):
        poles = ", ".join(map(number_text, reach.uncontrollable_poles[:8]))
        message = (
            f"this method needs a controllable pair, but no input reaches the modes at {poles}"
        )
        raise UncontrollableError(message, reach.uncontrollable_poles)


@np.errstate(all="ignore")  # overflow is caught in the results
def steering_control(
    A: MatrixLike, B: MatrixLike, target: MatrixLike, time: float
) -> SteeringControl:
    """Formula (12): the control that takes x' = A x + B u from zero to `target` in that time.

    It is evaluated as B' exp(A' (time - t)) W^-1 target, with W the `gramian` over that time, which
    is the same function but does not overflow for a fast, stable mode.

    Examples
    --------
    >>> from polewright.classical import steering_control
    >>> u = steering_control([[0, 1], [0, 0]], [0, 1], [1, 0], 1)
    >>> u([0, 1]).round(9).tolist(), round(u.energy, 9)
    ([[6.0], [-6.0]], 12.0)
    """
    if is_discrete(A, None):
        raise InputError("A is a system in discrete time, and this control is for continuous time")
    a, b = input_pair(A, B)
    _core.require_pair(a, b)
    goal, end = real_array(target, "target"), real_number(time, "time")
    require_finite_entries(goal, "target")
    if goal.size != len(a) or goal.ndim > 2:
        raise InputError(f"target must have shape ({len(a)},), but has shape {goal.shape}")
    if not 0 < end < np.inf:
        raise InputError(f"time must be positive and finite, but is {time}")
    _require_controllable(a, b)
    factor = gramian(a, b, factor=True, horizon=end)
    units = abs(factor).max(axis=1, initial=1e-300)
    left, values, _ = np.linalg.svd(factor / units[:, None])
    along = left.T @ (goal.ravel() / units) / values
    costate = left @ (along / values) / units
    require_finite(costate, along @ along)
    if values.size and values[0] > 1e6 * values[-1]:
        warn_if_doubtful(
            f"the Gramian has a condition of {(values[0] / values[-1]) ** 2:.0e}, so rounding may "
            "make this control miss its target; try another time"
        )
    return SteeringControl(end, float(along @ along), a.copy(), b.copy(), costate)


@np.errstate(all="ignore")  # overflow is caught in the results
def luenberger_gain(
    A: MatrixLike, B: MatrixLike, poles: MatrixLike, *, precision: str = "double"
) -> RealArray:
    """The gain for one input, of shape (1, n), through the controllable canonical form.

    This is the method that the thesis improves on. It takes the polynomial of A from its
    eigenvalues and inverts a matrix of powers of A, so it loses digits quickly as n grows, and
    warns once the poles are missed. `precision` is "double" or "single".

    Examples
    --------
    >>> from polewright.classical import luenberger_gain
    >>> luenberger_gain([[0, 1], [100, 0]], [0, 1], [-20 + 10j, -20 - 10j]).round(9)
    array([[600.,  40.]])
    """
    kind: Any = (np.float64, np.float32)[choice(precision, "precision", ("double", "single"))]
    (a, b), request = input_pair(A, B), complex_vector(poles, "poles")
    _core.require_pair(a, b)
    require_finite_entries(request, "poles")
    _core.require_request(request, None)
    if b.shape[1] != 1:
        raise InputError(f"B must have one column for this method, but has {b.shape[1]}")
    if len(request) != (n := len(a)):
        raise InputError(
            f"poles must hold one value for each of {n} states, but holds {len(request)}"
        )
    if n == 0:
        return np.zeros((1, 0))
    _require_controllable(a, b)
    matrix, column = a.astype(kind), b[:, 0].astype(kind)
    require_finite(matrix, column)
    own, wanted = (np.poly(z).real.astype(kind) for z in (np.linalg.eigvals(matrix), request))
    # In this basis A has the polynomial's coefficients in its first row, and b is the first axis.
    basis = [column]
    for coefficient in own[1:-1]:
        basis.append(matrix @ basis[-1] + coefficient * column)
    require_finite(np.array(basis), wanted - own)
    try:
        gain = np.linalg.solve(np.array(basis), (wanted - own)[1:]).astype(float)[None]
    except np.linalg.LinAlgError:
        gain = np.full((1, n), np.inf)
    require_finite(gain)
    if (error := _core.diagnose(a, b, gain, None, request, False, None).pole_error) > 0.01:
        warn_if_doubtful(f"this gain misses a pole by {error:.0%}; `place` is more accurate")
    return gain
