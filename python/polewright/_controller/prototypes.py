"""Poles for a settling time or a bandwidth."""

from typing import Literal, TypeAlias, get_args

from .. import _core
from .._errors import InputError
from .._input.arguments import choice, real_number, whole_number
from .._types import ComplexArray

# In the order of the C++ enumeration.
Prototype: TypeAlias = Literal["bessel", "butterworth", "binomial"]


def choose_poles(
    n: int,
    *,
    settling_time: float | None = None,
    bandwidth: float | None = None,
    prototype: Prototype = "bessel",
) -> ComplexArray:
    """Choose n poles in the s-plane: those of a standard low-pass filter of the wanted speed.

    A loop with these poles responds as the filter does only if it has no zeros nearby.

    Parameters
    ----------
    n : int
        From 1 to 100.
    settling_time : float, optional
        The time from which the filter's step response stays within 2% of its final value.
    bandwidth : float, optional
        Instead of `settling_time`: the frequency, in radians per unit of time, at which the
        filter's gain falls to 1/sqrt(2).
    prototype : {"bessel", "butterworth", "binomial"}
        "bessel" has hardly any overshoot. "butterworth" has the flattest gain, and overshoots.
        "binomial" is one repeated real pole, which never overshoots but is sensitive to errors.

    Examples
    --------
    >>> import polewright as pw
    >>> pw.choose_poles(2, bandwidth=10, prototype="butterworth").round(4)
    array([-7.0711+7.0711j, -7.0711-7.0711j])
    """
    if (settling_time is None) == (bandwidth is None):
        raise InputError("exactly one of settling_time and bandwidth must be given")
    is_time = bandwidth is None
    return _core.choose_poles(
        whole_number(n, "n"),
        real_number(settling_time, "settling_time")
        if is_time
        else real_number(bandwidth, "bandwidth"),
        is_time,
        choice(prototype, "prototype", get_args(Prototype)),
    )
