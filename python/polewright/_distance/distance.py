"""The distance to the nearest uncontrollable pair."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .. import _core
from .._errors import warn_if_doubtful
from .._input.arguments import flag, input_pair, optional_function, real_number, whole_number
from .._results import Result
from .._types import ComplexArray, MatrixLike, RealArray


@dataclass(frozen=True, eq=False, repr=False)
class Distance(Result):
    """Bounds on the distance to uncontrollability, and a change that attains the upper one.

    Attributes
    ----------
    lower, upper : float
        They hold whether or not the search converged. With ``real_axis=True`` they bracket the
        minimum over real z only: a complex pole may be fixed by a change smaller than `lower`.
    converged : bool
        Whether ``upper - lower <= rtol * upper``, or the distance is zero to rounding.
    point : complex
        The pole that feedback cannot move in (A + delta_A, B + delta_B). Its conjugate is as near.
    delta_A, delta_B : ndarray of complex
        Side by side they have the 2-norm `upper`. They are real with ``real=True``, and with
        ``real_axis=True`` so is `point`.
    evaluations : int
    """

    lower: float
    upper: float
    converged: bool
    point: complex
    delta_A: ComplexArray | RealArray
    delta_B: ComplexArray | RealArray
    evaluations: int


def distance_to_uncontrollability(
    A: MatrixLike,
    B: MatrixLike = None,
    *,
    real: bool = False,
    rtol: float = 1e-6,
    max_evaluations: int = 100_000,
    real_axis: bool = False,
    progress: Callable[[int, float, float], object] | None = None,
) -> Distance:
    """Bound, from both sides, the minimum over z of the least singular value of [A - zI, B].

    That is the 2-norm of the least change to [A B] that makes the pair uncontrollable. **The change
    may be complex** unless `real` is set. The distance depends on the units of the states and the
    inputs, which are taken as given.

    Parameters
    ----------
    A : array_like, shape (n, n), or a state-space system
    B : array_like, shape (n, m) or (n,)
    real : bool
        Find the nearest real pair instead, which can be farther away. It takes longer.
    rtol : float
        The relative width of the bracket at which to stop.
    max_evaluations : int
        The most points at which [A - zI, B] may be factored, at O(n^3) operations each.
    real_axis : bool
        Search real z only. The change is then real, so `upper` bounds the real distance too,
        but `lower` bounds only the changes that fix a real pole.
    progress : callable, optional
        Called as ``progress(evaluations, lower, upper)`` about every hundred evaluations, and at
        the end. An exception from it stops the search.

    Returns
    -------
    Distance

    Warns
    -----
    AccuracyWarning
        If `max_evaluations` ran out, or rounding kept the two bounds from meeting.

    Examples
    --------
    >>> import polewright as pw
    >>> found = pw.distance_to_uncontrollability([[0, 1], [0, 0]], [0, 1])
    >>> found.converged, round(found.upper**2, 6)
    (True, 0.75)
    """
    a, b = input_pair(A, B)
    found = _core.distance(
        a,
        b,
        real_number(rtol, "rtol"),
        whole_number(max_evaluations, "max_evaluations"),
        flag(real_axis, "real_axis"),
        flag(real, "real"),
        optional_function(progress, "progress"),
    )
    warn_if_doubtful(found.warning)
    change: tuple[Any, Any, Any] = found.point, found.delta_a, found.delta_b
    if real_axis or real:
        point = found.point.real if real_axis else found.point
        change = point, found.delta_a.real.copy(), found.delta_b.real.copy()
    return Distance(found.lower, found.upper, found.converged, *change, found.evaluations)
